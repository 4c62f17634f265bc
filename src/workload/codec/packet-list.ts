/** A track's packets as the file has them. They come from ffprobe, since FFmpeg's command line rewrites timestamps. */

import { max, min } from 'd3-array';
import { readRange } from '../../base/files/read-range.js';
import { type Fields, probeFile } from './probe.js';
import type { Track } from './tracks.js';

export interface Packet {
  readonly bytes: number;
  /** Its place in the file, if FFmpeg knows it. */
  readonly position: number;
  readonly isKey: boolean;
  /** A player decodes it and presents nothing of it: an edit list hides it, or it only primes an audio decoder. */
  isHidden: boolean;
  /** When it is presented, counted from the file's start, with any discontinuities closed. */
  timeS: number;
  durationS: number;
  /** The samples at its end that only fill it up. */
  readonly paddingSamples: number;
}

export interface PacketList {
  /** In coded order. */
  readonly packets: readonly Packet[];
  /** AVI and bare streams tell only when a packet is decoded, and not when its picture is shown. */
  readonly areDecodingTimes: boolean;
}

export interface ListedFile {
  readonly inputPath: string;
  /** FFmpeg's name for the kind of file. */
  readonly container: string;
  /** The timestamp at which the file starts. */
  readonly originS?: number;
  readonly track: Track;
}

/** No decoder reorders pictures over more than this. */
export const MOST_REORDERED_PACKETS = 16;

/** FFmpeg gives files of these kinds one rate, whatever they were made at. */
export const UNTIMED: readonly string[] = ['mpjpeg', 'h261', 'h263'];
/** Files of these kinds can be joined end to end, so their clocks may jump. */
const SPLICEABLE = ['mpegts', 'mpeg', 'ogg', 'flv'];
/** MPEG's clock has 33 bits. FFmpeg takes a long step back for a wrap, which makes it a step forward of nearly this. */
const MPEG_WRAP_S = 2 ** 33 / 90_000;
/** A new part starts with a key frame. Any other packet's decoding time may be a little out of order. */
const MOST_DISORDER_S = 1;

const ADTS_RATES_HZ = [96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000];
const AAC_BLOCK_SAMPLES = 1024;

/** FFmpeg times all of an ADTS file by one sample rate, but each packet's header has its own. */
function retimeAdts(inputPath: string, packets: readonly Packet[]): void {
  let timeS = 0;
  for (const packet of packets) {
    const header = headerAt(inputPath, packet, 7);
    if (header[0] === 0xff)
      packet.durationS =
        (AAC_BLOCK_SAMPLES * (1 + (header[6] & 3))) / ADTS_RATES_HZ[(header[2] >> 2) & 15] || packet.durationS;
    packet.timeS = timeS;
    timeS += packet.durationS;
  }
}

function headerAt(path: string, { position }: Packet, bytes: number): Uint8Array {
  return position >= 0 ? readRange(path, { start: position, end: position + bytes }) : new Uint8Array(0);
}

/** Whether the transport packet that starts a packet has its discontinuity_indicator set. M2TS puts four bytes before it. */
function isMarkedDiscontinuous(path: string, packet: Packet): boolean {
  const bytes = headerAt(path, packet, 10);
  const [sync, , , control, adaptationBytes, flags] = bytes.subarray(bytes[0] === 0x47 ? 0 : 4);
  return sync === 0x47 && (control & 0x20) !== 0 && adaptationBytes > 0 && (flags & 0x80) !== 0;
}

/** Where the clock steps back, or the file marks a step, the next part follows at once. Any other gap is a pause. */
function closeDiscontinuities(
  { inputPath, container }: ListedFile,
  packets: readonly Packet[],
  decodingTimesS: readonly number[],
): void {
  const starts = packets.flatMap((packet, at) => {
    const stepS = decodingTimesS[at] - decodingTimesS[at - 1];
    const isBack = stepS < (packet.isKey ? 0 : -MOST_DISORDER_S) || stepS > MPEG_WRAP_S / 2;
    const isMarked =
      container === 'mpegts' && stepS > 2 * packets[at - 1]?.durationS && isMarkedDiscontinuous(inputPath, packet);
    return isBack || isMarked ? at : [];
  });
  for (const [index, start] of starts.entries()) {
    const before = packets.slice(starts[index - 1] ?? 0, start);
    const part = packets.slice(start, starts[index + 1]);
    const endS = max(before, ({ timeS, durationS }) => timeS + durationS) as number;
    const shiftS = endS - (min(part, ({ timeS }) => timeS) as number);
    for (const packet of part) packet.timeS += shiftS;
  }
}

/** Hides the audio packets of which a player skips every sample. */
function hidePriming(packets: readonly Packet[], rows: readonly Fields[], { sampleRateHz, tickS }: Track): void {
  let skippedS = 0;
  for (const [at, packet] of packets.entries()) {
    skippedS = Number(rows[at].skip_samples) / sampleRateHz || skippedS;
    if (skippedS > 0 && skippedS >= packet.durationS - tickS / 2) packet.isHidden = true;
    skippedS = Math.max(skippedS - packet.durationS, 0);
  }
}

/** A packet with no decoding time follows the one before it, and those before the first that has one lead up to that. */
function decodingTimesOf(rows: readonly Fields[], packets: readonly Packet[], tickS: number): number[] {
  const timesS = rows.map(({ dts }) => Number(dts) * tickS);
  const first = Math.max(timesS.findIndex(Number.isFinite), 0);
  timesS[first] ||= 0;
  for (let at = first - 1; at >= 0; at--) timesS[at] = timesS[at + 1] - packets[at].durationS;
  for (let at = first + 1; at < timesS.length; at++)
    if (Number.isNaN(timesS[at])) timesS[at] = timesS[at - 1] + packets[at - 1].durationS;
  return timesS;
}

/**
 * Lists the track's first packets or, with `seekS`, those from the key frame before that timestamp. A packet that has no
 * duration gets `usualS`.
 */
export async function listPackets(file: ListedFile, most: number, usualS: number, seekS?: number): Promise<PacketList> {
  const { inputPath, container, track } = file;
  const { tickS } = track;
  const linesOf = await probeFile(inputPath, [
    ...['-select_streams', `${track.index}`, '-read_intervals', `${seekS?.toFixed(6) ?? ''}%+#${most}`],
    ...['-show_entries', 'packet=pts,dts,duration,size,pos,flags:packet_side_data=skip_samples,discard_padding'],
  ]);
  const rows = linesOf('packet');
  const packets = rows.map(
    ({ pts, duration, size, pos, flags = '', discard_padding: padding }): Packet => ({
      bytes: Number(size),
      position: Number(pos),
      isKey: flags.includes('K'),
      isHidden: flags.includes('D'),
      timeS: Number(pts) * tickS,
      durationS: Number(duration) * tickS || usualS,
      paddingSamples: Number(padding) || 0,
    }),
  );
  const decodingTimesS = decodingTimesOf(rows, packets, tickS);
  const areDecodingTimes = packets.some(({ timeS }) => Number.isNaN(timeS));
  // A stream's decoding times begin before its start, by the pictures that are held back.
  const originS = areDecodingTimes && seekS === undefined ? decodingTimesS[0] : (file.originS ?? 0);
  for (const [at, packet] of packets.entries())
    packet.timeS = (areDecodingTimes ? decodingTimesS[at] : packet.timeS) - originS;
  if (UNTIMED.includes(container)) for (const [at, packet] of packets.entries()) packet.timeS = at * usualS;
  if (container === 'aac') retimeAdts(inputPath, packets);
  if (SPLICEABLE.includes(container)) closeDiscontinuities(file, packets, decodingTimesS);
  if (track.kind === 'audio') hidePriming(packets, rows, track);
  // A Vorbis stream's first packet only fills the overlap of the second.
  if (track.format === 'vorbis' && seekS === undefined && packets.length > 0) packets[0].isHidden = true;
  return { packets, areDecodingTimes };
}
