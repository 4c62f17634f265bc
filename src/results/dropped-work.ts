/**
 * A dropped frame stops drawing power, which would pass for a saving. So whatever ranks runs charges it as if it had been
 * finished, at the pace and the power that it had until then.
 */

import type { FrameResult, RunSummary } from './format.js';

/** The simulated core does not learn how many operations a dropped frame had left. */
const ASSUMED_DONE_SHARE = 0.5;
/** This keeps the charge finite for a frame that was dropped before it began. */
const LEAST_DONE_SHARE = 0.01;

/** The work that a frame left undone, as a multiple of what it did. It is 0 unless the frame was dropped. */
export function unfinishedRatioOf(frame: Pick<FrameResult, 'dropped' | 'doneShare'>): number {
  return frame.dropped ? 1 / Math.max(frame.doneShare ?? ASSUMED_DONE_SHARE, LEAST_DONE_SHARE) - 1 : 0;
}

/** The energy to rank a run, or one of its variants, by. */
export function energyWithDroppedWorkJ({
  energyJ,
  unfinishedJ = 0,
}: Pick<RunSummary, 'energyJ' | 'unfinishedJ'>): number {
  return energyJ + unfinishedJ;
}

/** The busy time had no frame been dropped. Of runs that drop equally many, the least late has the least. */
export function timeWithDroppedWorkS({ timeS, unfinishedS = 0 }: RunSummary): number {
  return timeS + unfinishedS;
}
