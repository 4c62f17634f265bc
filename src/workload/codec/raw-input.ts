import { closeSync, openSync, statSync, truncateSync, writeFileSync } from 'node:fs';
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

/** A track of a user's file. */
export interface Excerpt {
  readonly inputPath: string;
  readonly stream: number;
  /** A conversion starts at this time. */
  readonly startS?: number;
  /** The coding format, for messages. */
  readonly format?: string;
}

/** A copy starts after so many packets, or at the packet at a position, which comes soon after a seek to a timestamp. */
export type CopyRange = { readonly skippedPackets: number } | { readonly seekS: number; readonly position: number };

export function unreadable(
  { inputPath, format }: Pick<Excerpt, 'inputPath' | 'format'>,
  errors: readonly string[],
): InputError {
  const reason = errors.at(-1)?.replace(`${guestNameOf(inputPath)}: `, '') ?? 'no reason given';
  const advice = format
    ? `its ${titleOf(format)} track is cut short, or uses a feature that the bundled FFmpeg 5.1 lacks; convert it with a newer one`
    : 'give an audio or video file, such as WAV or MP4';
  return new InputError(`FFmpeg cannot read ${inputPath} (${reason}); ${advice}`);
}

/** Runs FFmpeg, untraced, on a track of a user's file. */
async function readInput(
  media: RawMedia,
  excerpt: Excerpt,
  inputArgs: readonly string[],
  outputArgs: readonly string[],
  outputPath: string,
): Promise<void> {
  const { inputPath, stream, format } = excerpt;
  const name = guestNameOf(inputPath);
  const ffmpeg = await FfmpegInstance.start();
  const { succeeded, errors } = ffmpeg.ffmpeg(
    [...inputArgs, '-i', name, '-map', `0:${stream}`, ...outputArgs, 'output'],
    { inputs: { [name]: inputPath }, outputs: { output: outputPath } },
  );
  if (errors.some((line) => /^Decoder \(codec .*\) not found/.test(line)))
    throw undecodable(inputPath, media.streamKind, format);
  if (!succeeded) throw unreadable(excerpt, errors);
}

/** The bitstream filters that drop the packets before a range. A variable remembers that the position has been reached. */
function dropFilters(range: CopyRange): string[] {
  if ('position' in range) return [`noise=drop=not(st(0\\,ld(0)+eq(pos\\,${range.position})))`];
  return range.skippedPackets > 0 ? [`noise=drop=lt(n\\,${range.skippedPackets})`] : [];
}

/** Copies packets of a user's file into another container, unchanged. */
export function copyStream(
  media: RawMedia,
  packets: number,
  excerpt: Excerpt,
  range: CopyRange,
  container: string,
  streamPath: string,
): Promise<void> {
  const seek = 'seekS' in range ? ['-seek_timestamp', '1', '-ss', range.seekS.toFixed(6)] : [];
  // A bare video stream may have no timestamps, and the container needs some.
  const filters = [...dropFilters(range), ...(media.streamKind === 'video' ? ['setts=ts=N'] : [])];
  const args = [
    // Packets before the first key frame must reach the filter that counts them.
    ...['-c', 'copy', '-copyinkf', ...(filters.length > 0 ? ['-bsf', filters.join()] : [])],
    ...['-frames', `${packets}`, '-map_metadata', '-1', '-map_chapters', '-1', '-f', container],
  ];
  return readInput(media, excerpt, seek, args, streamPath);
}

/** Converts a user's file, after any `skippedPictures`. Returns how many whole frames it held, up to `frames`. */
export async function convertToRaw(
  media: RawMedia,
  frames: number,
  excerpt: Excerpt,
  rawPath: string,
  skippedPictures = 0,
): Promise<number> {
  const { startS = 0 } = excerpt;
  const seek = startS > 0 ? ['-ss', startS.toFixed(6)] : [];
  const trim = skippedPictures > 0 ? ['-vf', `trim=start_frame=${skippedPictures}`] : [];
  await readInput(media, excerpt, seek, [...trim, ...media.convertArgs(frames), ...media.writeArgs], rawPath);
  const wholeFrames = Math.floor(statSync(rawPath).size / media.frameBytes);
  if (wholeFrames === 0)
    throw new EmptyInput(`${excerpt.inputPath} holds less than one frame of ${media.streamKind}; give a longer file`);
  truncateSync(rawPath, wholeFrames * media.frameBytes);
  return wholeFrames;
}
