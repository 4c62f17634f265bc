import { sum } from 'd3-array';
import { periodAt, type Timing } from '../../workload/timing.js';
import type { FrameList, RunSummary } from '../format.js';

/**
 * The "1% low" and "0.1% low" of frame-time tools: the mean rate of the slowest frames, which are at least one. The
 * period caps the rate, and the frame before a dropped one is shown twice.
 */
export function lowFrameRatesOf(frames: FrameList, timing: Timing): RunSummary['lowFrameRatesHz'] {
  const timesS = new Float64Array(frames.length);
  let index = 0;
  for (const { timeS, dropped } of frames) {
    const periodS = periodAt(timing, index);
    timesS[index++] = dropped ? 2 * periodS : Math.max(timeS, periodS);
  }
  timesS.sort();
  const rateOfOneIn = (count: number): number => {
    const slowest = timesS.subarray(-Math.ceil(timesS.length / count));
    return slowest.length / sum(slowest);
  };
  return { percent: rateOfOneIn(100), permille: rateOfOneIn(1000) };
}
