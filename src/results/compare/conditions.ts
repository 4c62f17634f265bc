/** Two runs can be compared only as far as they were set the same task. This module says how far that is. */

import { isDeepStrictEqual } from 'node:util';
import { Timeline } from '../../engine/timeline.js';
import { reactionOf } from '../../policy/traits.js';
import { dueS, isLate, type Timing } from '../../workload/timing.js';
import type { RunSummary } from '../format.js';
import { haveSameFrames, haveSameMachine, haveSamePolicy, haveSameRule } from './setup.js';
import type { Side } from './side.js';

/** Why a measure cannot be judged. */
export type Obstacle = 'frames' | 'deadline' | 'unrecorded' | 'fidelity';

export interface Conditions {
  /** The results' summary, as it would be under the baseline's deadline and period where that can be told. */
  readonly summary: RunSummary;
  readonly obstacles: { readonly energy?: Obstacle; readonly time?: Obstacle; readonly misses?: Obstacle };
  /** Whether a deadline or a period that the policy goes by has moved. */
  readonly hasMoved: boolean;
}

/** A change of exactly the threshold passes, however it rounds. */
export const ROUNDING = 1e-12;

/**
 * Counts a run's misses under `timing`. Returns undefined if the frames were not kept, or if one was dropped before the
 * baseline's deadline would have come.
 */
function missesUnder(timing: Timing, { run: { frames }, hasOwnArrivals }: Side): number | undefined {
  if (frames.length === 0 || hasOwnArrivals) return undefined;
  const timeline = new Timeline(timing, frames.length);
  let misses = 0;
  for (const { timeS, dropped } of frames) {
    if (dropped && isLate(timeline.availableS, timeS)) return undefined;
    misses += Number(dropped || isLate(timeS, timeline.availableS));
    timeline.advance(timeS);
  }
  return misses;
}

/** In a replay the period follows the deadline, and the idle time with it. */
function withIdlingFor(periodS: number, { run: { summary }, timing }: Side): RunSummary {
  const idleS = (span: number): number => Math.max(summary.frames * span - summary.timeS, 0);
  if (periodS === timing.periodS || idleS(timing.periodS) === 0) return summary;
  const idleJ = summary.energyByUnitJ.idle ?? 0;
  return { ...summary, energyJ: summary.energyJ + idleJ * (idleS(periodS) / idleS(timing.periodS) - 1) };
}

const workOf = ({ run: { summary } }: Side): number => (summary.instructions ?? summary.cycles) / summary.frames;

/** Whether the frames took more work, as against being given more time. */
function hasWorkGrown(before: Side, after: Side, tolerance: number): boolean {
  // Under one rule, only a slower slowest frame makes a deadline longer.
  return haveSameRule(before, after) || workOf(after) / workOf(before) - 1 > tolerance + ROUNDING;
}

/** A policy that is given less work may choose a slower clock for it, and so take longer for less energy. */
export function isSlowerByChoice(before: Side, after: Side): boolean {
  const isLess = (key: 'energyJ' | 'stallS'): boolean =>
    (after.run.summary[key] ?? 0) / after.run.summary.frames <=
    (before.run.summary[key] ?? 0) / before.run.summary.frames;
  const isSamePolicy =
    reactionOf(after.run.policy) !== undefined && haveSameMachine(before, after) && haveSamePolicy(before, after);
  return isSamePolicy && workOf(after) < workOf(before) && isLess('energyJ') && isLess('stallS');
}

/** A deadline or a period counts as moved when it changes by more than `tolerance`. */
export function conditionsOf(before: Side, after: Side, tolerance: number, allowedMisses: number): Conditions {
  const shiftOf = (timeOf: (timing: Timing) => number): number => {
    const change = timeOf(after.timing) / timeOf(before.timing) - 1;
    return Math.abs(change) > tolerance + ROUNDING ? Math.sign(change) : 0;
  };
  const deadlineShift = shiftOf(dueS) || shiftOf(({ deadlineS }) => deadlineS);
  const periodShift = shiftOf(({ periodS }) => periodS);
  const hasDrops = [before, after].some(({ timing, run }) => timing.late === 'drop' && run.summary.misses > 0);
  // On a device the scheduler and the idle governor go by the load, whatever the policy.
  const reaction = hasDrops ? 'deadline' : (reactionOf(after.run.policy) ?? (after.run.summary.device && 'load'));
  // What the policy went by: a governor sees only the load, which the period sets.
  const shift = reaction === undefined ? 0 : (reaction === 'deadline' && deadlineShift) || periodShift;

  const hasMoved = shift !== 0;
  const energy = haveSameFrames(before, after) ? (hasMoved ? 'deadline' : undefined) : 'frames';
  const summary = withIdlingFor(before.timing.periodS, after);
  // A policy that is given more time takes it on purpose, and then misses the old deadline on purpose too.
  if (shift > 0 && !hasWorkGrown(before, after, tolerance)) {
    const misses = summary.misses > allowedMisses ? undefined : 'deadline';
    return { summary, obstacles: { energy, time: 'deadline', misses }, hasMoved };
  }
  // A policy that ends its frames at their deadline would miss one that is only a hair shorter.
  const keepsOwnMisses = isDeepStrictEqual(before.timing, after.timing) || (reaction === 'deadline' && shift === 0);
  const misses = keepsOwnMisses
    ? summary.misses
    : before.workload.deadlineRangeS
      ? undefined
      : missesUnder(before.timing, after);
  if (misses !== undefined) return { summary: { ...summary, misses }, obstacles: { energy }, hasMoved };
  // The run's own count of misses is a lower bound if its deadline is longer, and an upper bound if it is shorter.
  const isSettled = deadlineShift === 0 || deadlineShift > 0 === summary.misses > allowedMisses;
  return { summary, obstacles: { energy, misses: isSettled ? undefined : 'unrecorded' }, hasMoved };
}
