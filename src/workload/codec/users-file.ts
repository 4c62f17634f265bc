/** Where a workload starts in a user's file, and when that file's frames arrive. */

import { join } from 'node:path';
import { EmptyInput, startSOf } from '../start.js';
import { type Arrivals, arrivalsOf, inOrder, isSteady, LEAST_TICK_S } from './arrivals.js';
import type { StreamContents } from './codec.js';
import { type RawMedia, rawMediaOf } from './media.js';
import { type InputFacts, probeInput } from './probe.js';
import { type Excerpt, listPackets } from './raw-input.js';
import type { CodecWorkload } from './schema.js';
import { AV1, undecodable } from './undecodable.js';

/** Packets copied beyond those asked for, since some may yield no picture. */
export const SPARE_PACKETS = 16;

/** A user's file, from the workload's start on. */
export type UsersFile = Excerpt & InputFacts;

/** The time of a frame of a user's file, which at a variable rate only the timestamps tell. */
async function timeOfFrame(media: RawMedia, file: UsersFile, frame: number, directory: string): Promise<number> {
  const [periodS = media.periodS] = file.statedPeriodsS;
  if (media.streamKind === 'audio') return frame * periodS;
  const { timesS, tickS } = await listPackets(
    media,
    { packets: frame + 1 + SPARE_PACKETS },
    file,
    join(directory, 'times'),
  );
  // Pictures before time zero are those that an edit list hides.
  const shownS = inOrder(timesS)
    .filter((timeS) => timeS >= 0)
    .slice(0, frame + 1);
  if (isSteady(shownS, periodS, tickS)) return frame * periodS;
  return shownS[frame] ?? Number.POSITIVE_INFINITY;
}

export async function openFile(manifest: CodecWorkload, inputPath: string, directory: string): Promise<UsersFile> {
  const { start } = manifest;
  const media = rawMediaOf(manifest);
  const file = { inputPath, startS: 0, ...(await probeInput(inputPath, media)) };
  if (file.format === AV1) throw undecodable(inputPath, media.streamKind, AV1);
  if (!start) return file;
  const startS =
    typeof start === 'number' ? await timeOfFrame(media, file, start, directory) : startSOf(manifest, media.periodS);
  // Past the end, a seek would land on the last key frame.
  if (startS >= (file.durationS ?? Number.POSITIVE_INFINITY)) throw new EmptyInput();
  return { ...file, startS };
}

/** A seek in a bare stream or in MPEG-TS misses the key frame before the start, so there the packets are counted. */
export async function fromKeyFrame(media: RawMedia, file: UsersFile, directory: string): Promise<UsersFile> {
  const {
    startS,
    statedPeriodsS: [periodS = media.periodS],
  } = file;
  if (startS === 0 || media.streamKind === 'audio') return file;
  const listPath = join(directory, 'times');
  const sought = await listPackets(media, { packets: 1 }, file, listPath);
  if (sought.timesS[0] <= sought.tickS / 2) return file;
  const whole = { ...file, startS: 0 };
  const { timesS, areKeys } = await listPackets(media, { timeS: startS + SPARE_PACKETS * periodS }, whole, listPath);
  const isBefore = (timeS: number): boolean => timeS <= startS + LEAST_TICK_S;
  const hasEnded = file.durationS === undefined && timesS.every((timeS) => timeS + periodS <= startS + LEAST_TICK_S);
  if (hasEnded) throw new EmptyInput();
  return {
    ...whole,
    skippedPackets: Math.max(
      timesS.findLastIndex((timeS, at) => areKeys[at] && isBefore(timeS)),
      0,
    ),
  };
}

export async function arrivalsOfCopy(
  manifest: CodecWorkload,
  file: UsersFile,
  { frames, frameDurationS, delayFrames = 0 }: StreamContents,
  directory: string,
): Promise<Arrivals> {
  const media = rawMediaOf(manifest);
  const statedPeriodsS = file.statedPeriodsS.length > 0 ? file.statedPeriodsS : [media.periodS];
  if (media.streamKind === 'audio') return { periodS: frameDurationS ?? statedPeriodsS[0] };
  const { timesS, areDecodingTimes, tickS } = await listPackets(
    media,
    { packets: manifest.frames + SPARE_PACKETS },
    file,
    join(directory, 'times'),
  );
  // Among decoding times, a packet that yields no picture would leave a gap that nobody sees.
  if (areDecodingTimes && isSteady(timesS, statedPeriodsS[0], tickS)) return { periodS: statedPeriodsS[0] };
  // Of a frame's packets, the last is the one that yields its picture.
  let packet = -1;
  const picturesS = frames.flatMap(({ packets = 1 }) => {
    packet += packets;
    return timesS[packet] ?? [];
  });
  return arrivalsOf(
    { timesS: picturesS, tickS, delayFrames },
    Math.min(frames.length, manifest.frames),
    statedPeriodsS,
    manifest.warmupFrames,
  );
}
