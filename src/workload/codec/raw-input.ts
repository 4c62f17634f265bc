import { closeSync, openSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../../base/errors.js';
import { FfmpegInstance } from '../../guest/ffmpeg/instance.js';
import { EmptyInput } from '../start.js';
import type { RawMedia } from './media.js';
import { titleOf, undecodable } from './undecodable.js';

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
  /** The coding format, for messages. */
  readonly format?: string;
}

/** Runs FFmpeg, untraced, on the right stream of a user's file. */
async function readInput(
  media: RawMedia,
  { inputPath, startS, format }: Excerpt,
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
  if (errors.some((line) => /^Decoder \(codec .*\) not found/.test(line)))
    throw undecodable(inputPath, media.streamKind, format);
  if (!succeeded) {
    const reason = errors.at(-1)?.replace(`${name}: `, '') ?? 'no reason given';
    const advice = format
      ? `its ${titleOf(format)} ${media.streamKind} is cut short, or uses a feature that the bundled FFmpeg 5.1 lacks; convert it with a newer one`
      : 'give an audio or video file, such as WAV or MP4';
    throw new InputError(`FFmpeg cannot read ${inputPath} (${reason}); ${advice}`);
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

/** The times of the packets that `copyStream` would copy, in coded order. There are none if the file has none. */
export async function packetTimes(
  media: RawMedia,
  packets: number,
  excerpt: Excerpt,
  listPath: string,
): Promise<{ timesS: number[]; tickS: number }> {
  await readInput(media, excerpt, ['-c', 'copy', '-copytb', '1', '-frames', `${packets}`, '-f', 'framecrc'], listPath);
  const list = readFileSync(listPath, 'utf8');
  const [, numerator, denominator] = /^#tb 0: (\d+)\/(\d+)/m.exec(list) ?? [];
  const tickS = Number(numerator) / Number(denominator);
  const rows = [...list.matchAll(/^0, *(?<dts>-?\d+), *(?<pts>-?\d+),/gm)];
  // AVI has only decoding times. A missing time is printed as the least 64-bit number.
  const columns = ['pts', 'dts'].map((column) => rows.map(({ groups }) => Number(groups?.[column])));
  const ticks = columns.find((column) => column.every(Number.isSafeInteger)) ?? [];
  return { timesS: ticks.map((tick) => tick * tickS), tickS };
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
