/** From the timestamps of a video's pictures to the periods of its frames. */

import { extent, mean, median, min, pairs } from 'd3-array';

export interface Timestamps {
  /** When the pictures are shown, in any order. */
  readonly timesS: readonly number[];
  /** The unit in which the file counts time. */
  readonly tickS: number;
  /** Where a stream was cut, pictures may be missing before so many of the last: the decoder's reordering depth. */
  readonly delayFrames: number;
}

export interface Arrivals {
  readonly periodS: number;
  readonly periodsS?: number[];
}

/** Matroska and FLV round to milliseconds, and a file that was copied out of them keeps that under a finer tick. */
export const LEAST_TICK_S = 1e-3;
/** One tick is for the timestamps, and one for a rate that was itself worked out from them. */
const ROUNDING_TICKS = 2;
/** Where a tick is a whole frame, as in AVI, a gap of two ticks is a missing frame and not rounding. */
const MOST_ROUNDING_SHARE = 1 / 3;

/** A pause is at least this long, and longer than missing B frames could make a gap. */
const LEAST_PAUSE_S = 1;

const gapsOf = (timesS: readonly number[]): number[] => pairs(timesS, (earlierS, laterS) => laterS - earlierS);

/** Puts times in order. Pictures with one timestamp share the gap until the next, so that no period is zero. */
export function inOrder(timesS: readonly number[]): number[] {
  const sortedS = timesS.toSorted((a, b) => a - b);
  let first = 0;
  for (let next = 1; next < sortedS.length; next++) {
    if (sortedS[next] === sortedS[first]) continue;
    const stepS = (sortedS[next] - sortedS[first]) / (next - first);
    for (let at = first + 1; at < next; at++) sortedS[at] += (at - first) * stepS;
    first = next;
  }
  return sortedS.slice(0, first + 1);
}

/** Whether times that are in order are one period apart, but for rounding. */
export function isSteady(timesS: readonly number[], periodS: number, tickS: number): boolean {
  if (timesS.length < 2) return true;
  const [earliestS, latestS] = extent(timesS, (timeS, index) => timeS - index * periodS) as number[];
  const roundingS = ROUNDING_TICKS * Math.max(tickS, LEAST_TICK_S);
  return latestS - earliestS <= Math.min(roundingS, MOST_ROUNDING_SHARE * (min(gapsOf(timesS)) as number));
}

/**
 * The periods of the first `frames` frames. A decoder gets frames in coded order at the pace at which they are shown,
 * so the nth frame to be decoded arrives at the nth timestamp. Steady frames get no periods of their own, and take the
 * first of the file's stated periods that fits them.
 */
export function arrivalsOf(
  { timesS, tickS, delayFrames }: Timestamps,
  frames: number,
  statedPeriodsS: readonly number[],
  warmupFrames = 0,
): Arrivals {
  const orderedS = inOrder(timesS);
  const gapsS = gapsOf(orderedS);
  const usualS = median(gapsS) as number;
  const isPause = (gapS: number): boolean => gapS > Math.max(LEAST_PAUSE_S, (1 + delayFrames) * 2 * usualS);
  const lastPause = gapsS.findLastIndex(isPause);
  const sure = Math.max(orderedS.length - delayFrames, lastPause < 0 ? 0 : lastPause + 2);
  const sureS = orderedS.slice(0, Math.min(frames + 1, sure));
  const candidatesS = [...statedPeriodsS, mean(gapsOf(sureS)) as number];
  const steadyS = candidatesS.find((periodS) => isSteady(sureS, periodS, tickS));
  if (steadyS !== undefined) return { periodS: steadyS };
  // A file's last frame has no successor, and lasts as long as the last one that was not followed by a pause.
  const lastS = gapsS.findLast((gapS) => !isPause(gapS)) as number;
  const periodsS = Array.from({ length: frames }, (_, frame) => gapsS[frame] ?? lastS);
  // As in every other figure, the warm-up is left out of the mean.
  return { periodS: mean(periodsS.slice(Math.min(warmupFrames, frames - 1))) as number, periodsS };
}
