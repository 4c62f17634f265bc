/** Which of a track's packets a decoder gets, and which of those count. */

import { range } from 'd3-array';
import { EmptyInput, type Starting, startSOf } from '../start.js';
import { inOrder, LEAST_TICK_S } from './arrivals.js';
import { type ListedFile, listPackets, MOST_REORDERED_PACKETS, type Packet, type PacketList } from './packet-list.js';
import type { CopyRange } from './raw-input.js';

/** Packets copied beyond those asked for, since some may yield no picture. */
export const SPARE_PACKETS = 16;
/** An audio decoder settles within this many packets: Opus needs 80 ms, which is 32 of its shortest. */
const AUDIO_LEAD_IN_PACKETS = 32;

/** Files of these kinds have an index and a steady clock, so a late start is reached by a seek, to this long before it. */
const INDEXED = ['mov', 'matroska'];
const SEEK_MARGIN_S = 30;

/** The packets to decode. Those before the start are hidden, like those that the file hides. */
export interface Cut extends PacketList {
  readonly range: CopyRange;
  /** How many packets are decoded only to reach the start. */
  readonly leadInPackets: number;
  /** The times of the frames that the start skips. */
  readonly skippedS: readonly number[];
}

/** The places of the packets that give a frame, in a run from the first key frame. */
function framesIn({ packets }: PacketList): number[] {
  const key = packets.findIndex(({ isKey }) => isKey);
  if (key < 0) return [];
  // A picture that is shown before the first key frame refers to one that the file lacks.
  const isOrphan = (at: number): boolean => packets[at].timeS < packets[key].timeS;
  return range(key, packets.length).filter((at) => !packets[at].isHidden && !isOrphan(at));
}

/** The key frame from which the packets from `first` on can all be decoded. */
function keyBefore(
  { packets, areDecodingTimes }: PacketList,
  first: number,
  isAudio: boolean,
  goesFurther: boolean,
): number {
  const lastKey = (end: number): number => packets.findLastIndex(({ isKey }, at) => isKey && at <= end);
  if (isAudio) return lastKey(first - AUDIO_LEAD_IN_PACKETS);
  const key = lastKey(first);
  // In an open GOP, the pictures that are coded after a key frame and shown before it refer to the GOP before.
  const mayBeOpen = areDecodingTimes
    ? first - key <= MOST_REORDERED_PACKETS
    : packets.slice(first, first + MOST_REORDERED_PACKETS).some(({ timeS }) => timeS < packets[key].timeS);
  return mayBeOpen || goesFurther ? lastKey(key - 1) : key;
}

/**
 * Cuts `frames` frames and some to spare out of a track. A start skips frames in coded order, so the frames that count
 * are those that a run from the beginning has from there on. `usualS` is the period, if the file does not tell it.
 * With `goesFurther`, the lead-in starts one key frame earlier.
 */
export async function cutOf(
  file: ListedFile,
  starting: Starting,
  frames: number,
  usualS: number,
  goesFurther = false,
): Promise<Cut> {
  const { start = 0 } = starting;
  const [periodS = usualS] = file.track.statedPeriodsS;
  const startS = typeof start === 'number' ? 0 : startSOf(starting, periodS);
  const isSought = INDEXED.includes(file.container) && startS > 2 * SEEK_MARGIN_S;
  const seekS = isSought ? (file.originS ?? 0) + startS - SEEK_MARGIN_S : undefined;
  const wanted = frames + SPARE_PACKETS;
  const expected = typeof start === 'number' ? start : Math.ceil((isSought ? 2 * SEEK_MARGIN_S : startS) / periodS);

  // Only the list tells how many packets lie before the start, so it is made longer until it is long enough.
  for (let most = expected + wanted + 2 * SPARE_PACKETS; ; most *= 2) {
    const list = await listPackets(file, Math.min(most, 2 ** 31 - 1), periodS, seekS);
    const { packets } = list;
    const shown = framesIn(list);
    const isEarly = (at: number): boolean => startS > 0 && packets[at].timeS < startS - LEAST_TICK_S / 2;
    const skipped = typeof start === 'number' ? start : shown.filter(isEarly).length;
    if (shown.length < skipped + wanted && packets.length === most) continue;
    if (shown.length <= skipped) throw new EmptyInput(`${file.inputPath} holds no frame to show; give a whole file`);

    const firstKey = packets.findIndex(({ isKey }) => isKey);
    const first = skipped > 0 ? shown[skipped] : firstKey;
    const from =
      skipped > 0 ? Math.max(keyBefore(list, first, file.track.kind === 'audio', goesFurther), firstKey) : firstKey;
    const last = range(first, packets.length)
      .filter((at) => !packets[at].isHidden)
      .slice(0, wanted)
      .at(-1) as number;
    // Packets that share a block have one position, by which a copy finds only the first.
    const { position } = packets[from];
    const begin = isSought ? packets.findIndex((packet) => packet.position === position) : from;
    return {
      packets: packets
        .slice(begin, last + 1)
        .map((packet, at): Packet => (begin + at < first ? { ...packet, isHidden: true } : packet)),
      areDecodingTimes: list.areDecodingTimes,
      range: seekS === undefined ? { skippedPackets: from } : { seekS: seekS - 1, position },
      leadInPackets: first - begin,
      skippedS: shown.slice(0, skipped).map((at) => packets[at].timeS),
    };
  }
}

/** The arrivals of frames whose pictures are shown at `timesS`. As in a run from the beginning, the skipped frames take the earliest. */
export function arrivalTimesS({ skippedS }: Cut, timesS: readonly number[]): number[] {
  return inOrder([...skippedS, ...timesS]).slice(skippedS.length);
}

/** The places of the hidden packets before `end`, or nothing if there are none. */
export function hiddenIn({ packets }: Cut, end: number = packets.length): number[] | undefined {
  const hidden = range(end).filter((at) => packets[at].isHidden);
  return hidden.length > 0 ? hidden : undefined;
}
