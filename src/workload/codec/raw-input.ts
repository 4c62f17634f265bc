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
  /** A copy leaves out so many of the first packets. It is the way into a file that has no index to seek by. */
  readonly skippedPackets?: number;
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

function filterArgs({ skippedPackets }: Excerpt, ...others: readonly string[]): string[] {
  const filters = [...(skippedPackets ? [`noise=drop=lt(n\\,${skippedPackets})`] : []), ...others];
  return filters.length > 0 ? ['-bsf', filters.join()] : [];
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
  const numbered = media.streamKind === 'video' ? ['setts=ts=N'] : [];
  const args = [
    '-c',
    'copy',
    ...filterArgs(excerpt, ...numbered),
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

export interface PacketList {
  /** In coded order, and counted from the excerpt's start. There are none if the file has none. */
  readonly timesS: readonly number[];
  /** AVI and bare streams tell only when a packet is decoded, and not when its picture is shown. */
  readonly areDecodingTimes: boolean;
  readonly areKeys: readonly boolean[];
  /** The unit in which the file counts time. */
  readonly tickS: number;
}

/** Lists the packets that `copyStream` would copy, up to a number of them or up to a time. */
export async function listPackets(
  media: RawMedia,
  end: { packets: number } | { timeS: number },
  excerpt: Excerpt,
  listPath: string,
): Promise<PacketList> {
  const limit = 'packets' in end ? ['-frames', `${end.packets}`] : ['-t', end.timeS.toFixed(6)];
  await readInput(
    media,
    excerpt,
    ['-c', 'copy', '-copytb', '1', ...filterArgs(excerpt), ...limit, '-f', 'framecrc'],
    listPath,
  );
  const list = readFileSync(listPath, 'utf8');
  const [, numerator, denominator] = /^#tb 0: (\d+)\/(\d+)/m.exec(list) ?? [];
  const tickS = Number(numerator) / Number(denominator);
  // A row has flags only if they are not just those of a key frame.
  const rows = Array.from(list.matchAll(/^0, *(-?\d+), *(-?\d+),(?:.*F=(0x\w+))?/gm), ([, dts, pts, flags = '1']) => ({
    dts: Number(dts),
    pts: Number(pts),
    isKey: Number(flags) % 2 === 1,
  }));
  // A missing time is printed as the least 64-bit number.
  const areDecodingTimes = !rows.every(({ pts }) => Number.isSafeInteger(pts));
  // A stream's decoding times begin before zero, by the pictures that are held back.
  const origin = excerpt.startS === 0 ? rows[0]?.dts : 0;
  const ticks = rows.map(({ dts, pts }) => (areDecodingTimes ? dts - origin : pts));
  const isTimed = !areDecodingTimes || rows.every(({ dts }) => Number.isSafeInteger(dts));
  const timesS = isTimed ? ticks.map((tick) => tick * tickS) : [];
  return { timesS, areDecodingTimes, areKeys: rows.map(({ isKey }) => isKey), tickS };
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
