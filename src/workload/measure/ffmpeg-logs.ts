/** Times in what native FFmpeg logs. */

import { type Call, callsIn, framesOf } from '../logs/formats/ffmpeg-calls.js';

const STAMP = /(?:^|\] )(\d+\.\d{6})$/;

function packetTimesS(lines: readonly string[], verb: Call['verb']): number[] {
  return framesOf(callsIn(lines)).flatMap((frame) => (frame.verb === verb ? frame.realUs / 1e6 : []));
}

/** Each packet's time in the decoder, under `-benchmark_all -debug_ts`. */
export const decodeTimesS = (lines: readonly string[]): number[] => packetTimesS(lines, 'decode');

/** Each packet's time in the encoder, under the same flags. */
export const encodeTimesS = (lines: readonly string[]): number[] => packetTimesS(lines, 'encode');

/** The times between the wall-clock stamps that a bitstream filter printed. */
export function intervalsS(lines: readonly string[]): number[] {
  const stampsS = lines.flatMap((line) => STAMP.exec(line)?.[1] ?? []).map(Number);
  return stampsS.slice(1).map((stampS, at) => Math.max(stampS - stampsS[at], 0));
}
