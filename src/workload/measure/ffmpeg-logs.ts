/** Times in what native FFmpeg logs. */

const BENCH = /bench: +\d+ user +\d+ sys +(\d+) real (decode|encode|flush)_/;
const STAMP = /(?:^|\] )(\d+\.\d{6})$/;

const secondsIn = (line: string, steps: readonly string[]): number | undefined => {
  const [, microseconds, step] = BENCH.exec(line) ?? [];
  return steps.includes(step) ? Number(microseconds) / 1e6 : undefined;
};

/** Each packet's time, under `-benchmark_all -debug_ts`. Its first call decodes it, and the rest only fetch pictures. */
export function decodeTimesS(lines: readonly string[]): number[] {
  const timesS: number[] = [];
  let isAwaited = false;
  for (const line of lines) {
    if (line.includes('demuxer -> ')) isAwaited = true;
    const timeS = secondsIn(line, ['decode']);
    if (timeS === undefined || !isAwaited) continue;
    timesS.push(timeS);
    isAwaited = false;
  }
  return timesS;
}

/** Each packet's time, under the same flags. As in a simulation, a call that only buffers counts for the next packet. */
export function encodeTimesS(lines: readonly string[]): number[] {
  const timesS: number[] = [];
  let [openS, lastS, followsPacket] = [0, 0, false];
  for (const line of lines) {
    const timeS = secondsIn(line, ['encode', 'flush']);
    if (timeS !== undefined) {
      // The call after a packet is timed together with the writing of that packet, so it counts only if it gives another.
      if (followsPacket) lastS = timeS;
      else [openS, lastS] = [openS + timeS, 0];
      followsPacket = false;
    } else if (line.includes('encoder -> ') && !followsPacket) {
      timesS.push(openS + lastS);
      [openS, lastS, followsPacket] = [0, 0, true];
    }
  }
  return timesS;
}

/** The times between the wall-clock stamps that a bitstream filter printed. */
export function intervalsS(lines: readonly string[]): number[] {
  const stampsS = lines.flatMap((line) => STAMP.exec(line)?.[1] ?? []).map(Number);
  return stampsS.slice(1).map((stampS, at) => Math.max(stampS - stampsS[at], 0));
}
