import { closeSync, openSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../../base/errors.js';
import { FfmpegInstance } from '../../guest/ffmpeg/instance.js';
import { EmptyInput } from '../start.js';
import type { RawMedia } from './media.js';

export function generateRaw(media: RawMedia, frames: number, seed: number, rawPath: string, skippedFrames = 0): void {
  const clip = media.generate(seed);
  for (let frame = 0; frame < skippedFrames; frame++) clip.next();
  const descriptor = openSync(rawPath, 'w');
  try {
    for (let frame = 0; frame < frames; frame++) writeFileSync(descriptor, clip.next().value);
  } finally {
    closeSync(descriptor);
  }
}

/** The user's name never reaches the command line. Its extension does, since some formats have no header. */
export function guestNameOf(inputPath: string): string {
  return `input${/^\.[A-Za-z0-9]{1,8}$/.exec(extname(inputPath)) ?? ''}`;
}

/** A user's file, from some time on. A copied stream starts at the key frame before that. */
export interface Excerpt {
  readonly inputPath: string;
  readonly startS: number;
}

/** Runs FFmpeg, untraced, on the right stream of a user's file. */
async function readInput(
  media: RawMedia,
  { inputPath, startS }: Excerpt,
  outputArgs: readonly string[],
  outputPath: string,
): Promise<void> {
  const name = guestNameOf(inputPath);
  const ffmpeg = await FfmpegInstance.start();
  const { succeeded, errors } = ffmpeg.ffmpeg(
    [
      ...(startS > 0 ? ['-ss', startS.toFixed(6)] : []),
      '-i',
      name,
      '-map',
      `0:${media.streamSpecifier}`,
      ...outputArgs,
      'output',
    ],
    {
      inputs: { [name]: inputPath },
      outputs: { output: outputPath },
    },
  );
  if (errors.some((line) => line.includes('matches no streams'))) {
    const other = media.streamKind === 'video' ? 'audio' : 'video';
    throw new InputError(
      `${inputPath} has no ${media.streamKind}; give a file that has, or choose ${other} workloads with --workload`,
    );
  }
  if (!succeeded) {
    const reason = errors.at(-1)?.replace(`${name}: `, '') ?? 'no reason given';
    throw new InputError(
      `FFmpeg cannot read ${inputPath} (${reason}); give an audio or video file, such as WAV or MP4`,
    );
  }
}

/** Copies the first packets of a user's file into another container, unchanged. */
export function copyStream(
  media: RawMedia,
  packets: number,
  excerpt: Excerpt,
  container: string,
  streamPath: string,
): Promise<void> {
  // A bare video stream may have no timestamps, and the container needs some.
  const numbered = media.streamKind === 'video' ? ['-bsf', 'setts=ts=N'] : [];
  const args = [
    '-c',
    'copy',
    ...numbered,
    '-frames',
    `${packets}`,
    '-map_metadata',
    '-1',
    '-map_chapters',
    '-1',
    '-f',
    container,
  ];
  return readInput(media, excerpt, args, streamPath);
}

/** Converts the start of a user's file. Returns how many whole frames it held, up to `frames`. */
export async function convertToRaw(
  media: RawMedia,
  frames: number,
  excerpt: Excerpt,
  rawPath: string,
): Promise<number> {
  await readInput(media, excerpt, [...media.convertArgs(frames), ...media.writeArgs], rawPath);
  const wholeFrames = Math.floor(statSync(rawPath).size / media.frameBytes);
  if (wholeFrames === 0)
    throw new EmptyInput(`${excerpt.inputPath} holds less than one frame of ${media.streamKind}; give a longer file`);
  truncateSync(rawPath, wholeFrames * media.frameBytes);
  return wholeFrames;
}
