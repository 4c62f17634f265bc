import type { WorkloadFrame } from '../workload.js';

/** cpufreq is read this often during a pass. */
export const CLOCK_SAMPLE_MS = 20;

/** One run of a codec over its input. */
export interface Pass {
  readonly frames: readonly WorkloadFrame[];
  readonly timesS: readonly number[];
  /** The number in the input of the first of these frames, if some before it could not be timed. */
  readonly firstFrame?: number;
}

/** A way to time a codec's frames on the host. */
export interface Stopwatch {
  /** What runs the codec, as in `FFmpeg 5.1.9`. */
  readonly name: string;
  readonly isNative: boolean;
  /** Whether an error can shorten a frame's time, so that the least of several passes would be too short. */
  readonly hasJitter: boolean;
  /** A frame much shorter than this is not timed well. */
  readonly resolutionS: number;
  /** `sampleClock` is called now and then with the process that is running the codec. */
  run(sampleClock: (pid: number) => void): Promise<Pass>;
}

/** Adds up the times of each frame's packets. A frame that has not got all of its times is left out. */
export function byFrame(frames: readonly WorkloadFrame[], packetTimesS: readonly number[]): Pass {
  const timesS: number[] = [];
  let at = 0;
  for (const { packets = 1 } of frames) {
    if (at + packets > packetTimesS.length) break;
    timesS.push(packetTimesS.slice(at, at + packets).reduce((sum, timeS) => sum + timeS));
    at += packets;
  }
  return { frames: frames.slice(0, timesS.length), timesS };
}
