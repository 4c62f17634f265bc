/** How each measure of one run changed, and whether that is a regression. */

import { reactionOf } from '../../policy/traits.js';
import { dueS, isLate } from '../../workload/timing.js';
import { DEFAULT_THRESHOLDS, type Limits, limitOf, MEASURES, type Measure } from '../config/thresholds.js';
import type { RunSummary } from '../format.js';
import { conditionsOf, isSlowerByChoice, type Obstacle, ROUNDING } from './conditions.js';
import { allowanceFor, differInFidelity } from './estimates.js';
import { haveSameInput } from './setup.js';
import type { Side } from './side.js';
import { type Amounts, leastChange } from './unmatched.js';
import type { WorkChange } from './work-change.js';

export const SUMMARY_KEYS = {
  energy: 'energyJ',
  time: 'timeS',
  misses: 'misses',
  cycles: 'cycles',
  instructions: 'instructions',
} as const satisfies Record<Measure, keyof RunSummary>;

export interface MeasureChange {
  /** Totals of the runs. `after` is under the baseline's deadline and period, where that can be told. */
  readonly before: number;
  readonly after: number;
  /** The change is a count for misses, and for the other measures a fraction of `before`, frame for frame. */
  readonly change: number;
  readonly isRegression: boolean;
  /** The reason, if any, that the change says nothing of the code. It is then no regression and no improvement. */
  readonly obstacle?: Obstacle;
  /** The measure is over its threshold only through what the same policy made of work that did not rise. */
  readonly isByChoice?: boolean;
  /** What the errors of two estimates add to the threshold. */
  readonly allowance?: number;
}

export type Changes = Partial<Record<Measure, MeasureChange>>;

/** Why a run's measures say nothing against the codec: its work fell, or only the simulator changed. */
export type Excuse = 'less work' | 'model';

export const NO_LIMIT = Number.POSITIVE_INFINITY;

function energyOf({ run }: Side, total: number): Amounts {
  return { frames: run.summary.frames, total, each: Array.from(run.frames, ({ energyJ }) => energyJ) };
}

/**
 * Whether new misses can be laid to the policy. They can if no frame's work rose at all. Otherwise the slowest frame
 * must still fit its deadline at the top clock, or have grown no slower, and the policy must have a choice to make.
 */
function areMissesByChoice(before: Side, after: Side, work: WorkChange): boolean {
  if (work.isCertain) return true;
  const [earlierS = 0, laterS = 0] = [before, after].map(({ workload }) => workload.work?.slowestS);
  const canChoose = work.isByFrame || reactionOf(after.run.policy) !== undefined || Boolean(after.run.summary.device);
  return canChoose && !isLate(laterS, Math.max(dueS(before.timing), earlierS));
}

export function changesOf(earlier: Side, later: Side, limits: Limits, work?: WorkChange, excuse?: Excuse): Changes {
  const baseline = earlier.run.summary;
  const scale = later.run.summary.frames / baseline.frames;
  // A miss is whole, so on fewer frames a part of one is given as one.
  const expectedMisses = Math.ceil(baseline.misses * scale - ROUNDING) || 0;
  const tolerance = limits.time ?? (limitOf(DEFAULT_THRESHOLDS.time) as number);
  const { summary, obstacles, hasMoved } = conditionsOf(
    earlier,
    later,
    tolerance,
    expectedMisses + (limits.misses ?? 0),
  );
  const isExcused = (measure: Measure): boolean =>
    excuse !== undefined &&
    measure !== 'instructions' &&
    (measure !== 'misses' || excuse === 'model' || areMissesByChoice(earlier, later, work as WorkChange));
  const isMatched = scale === 1 && work?.isMatched;

  const obstacleTo = (measure: Measure, isOver: boolean, limit: number): Obstacle | undefined => {
    if (differInFidelity(earlier.run, later.run)) return 'fidelity';
    if (measure === 'instructions' || (isExcused(measure) && isMatched)) return undefined;
    // Less work on other frames is no regression, but a frame that went missing is no saving either.
    if (isExcused(measure) && isOver) return 'frames';
    // A configuration that is chosen for a longer deadline takes more cycles as well as more time.
    const obstacle = obstacles[measure === 'cycles' ? 'time' : measure];
    if (obstacle !== 'frames' || hasMoved || !isOver || !haveSameInput(earlier, later)) return obstacle;
    const bound = leastChange(energyOf(earlier, baseline.energyJ), energyOf(later, summary.energyJ));
    return bound > limit ? undefined : obstacle;
  };

  const changes: Changes = {};
  for (const measure of MEASURES) {
    const [before, after] = [baseline[SUMMARY_KEYS[measure]], summary[SUMMARY_KEYS[measure]]];
    if (before === undefined || after === undefined) continue;
    const ratio = after === before * scale ? 1 : after / (before * scale);
    const change = measure === 'misses' ? after - expectedMisses : ratio - 1;
    const allowance = allowanceFor(measure, earlier.run, later.run);
    const limit = (limits[measure] ?? NO_LIMIT) + allowance + ROUNDING;
    const obstacle = obstacleTo(measure, change > limit, limit);
    const isOver = !obstacle && change > limit;
    const isByChoice = isOver && (isExcused(measure) || (measure === 'time' && isSlowerByChoice(earlier, later)));
    changes[measure] = {
      before,
      after,
      change,
      isRegression: isOver && !isByChoice,
      ...(obstacle && { obstacle }),
      ...(isByChoice && { isByChoice }),
      ...(allowance > 0 && { allowance }),
    };
  }
  return changes;
}
