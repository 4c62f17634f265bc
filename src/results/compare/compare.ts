import { percent } from '../../base/format.js';
import { flagLayer } from '../../base/settings/layer.js';
import { validate } from '../../base/settings/validate.js';
import { isReplay } from '../config/replay.js';
import {
  DEFAULT_THRESHOLDS,
  type Limits,
  limitOf,
  MEASURES,
  type Measure,
  type Thresholds,
  ThresholdsSchema,
} from '../config/thresholds.js';
import type { ResultsView, RunSummary } from '../format.js';
import { type LocatedRun, locatedRuns, type SweepPoint } from '../located-runs.js';
import { conditionsOf, isSlowerByChoice, type Obstacle, ROUNDING, type Side, sideOf } from './conditions.js';
import { type Difference, differencesBetween } from './differences.js';
import { allowanceFor, differInFidelity } from './estimates.js';
import { LimitSources } from './limits.js';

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
  /** The time is over its threshold only because the policy ran less work more slowly, for less energy. */
  readonly isByChoice?: boolean;
  /** What the errors of two estimates add to the threshold. */
  readonly allowance?: number;
}

export type RunStatus = 'regressed' | 'missing' | 'unjudged' | 'improved' | 'within' | 'same' | 'new';

export interface RunComparison {
  readonly workload: string;
  readonly policy: string;
  readonly point?: SweepPoint;
  /** A `missing` run is in the baseline alone, and a `new` one in the results alone. */
  readonly status: RunStatus;
  readonly changes: Partial<Record<Measure, MeasureChange>>;
  /** The limits of the run's workload. */
  readonly limits: Limits;
  /** The run's summary in the results, as opposed to the baseline. */
  readonly summary?: RunSummary;
}

export interface Comparison {
  /** The verdict is `none` if nothing regressed, but something that has a threshold could not be judged. */
  readonly verdict: 'pass' | 'regression' | 'none';
  readonly hasRegression: boolean;
  /** The limits for workloads that have none of their own. */
  readonly limits: Limits;
  /** How the baseline and the results differ in what they were made from. No difference is a regression by itself. */
  readonly differences: readonly Difference[];
  /** Notes on thresholds that changed, and on runs that only a name keeps apart. */
  readonly notes: readonly string[];
  readonly runs: readonly RunComparison[];
}

const NO_LIMIT = Number.POSITIVE_INFINITY;

export function isFailure({ status }: RunComparison): boolean {
  return status === 'regressed' || status === 'missing';
}

function changesOf(earlier: Side, later: Side, limits: Limits): RunComparison['changes'] {
  const baseline = earlier.run.summary;
  const scale = later.run.summary.frames / baseline.frames;
  // A miss is whole, so on fewer frames a part of one is given as one.
  const expectedMisses = Math.ceil(baseline.misses * scale - ROUNDING) || 0;
  const tolerance = limits.time ?? (limitOf(DEFAULT_THRESHOLDS.time) as number);
  const { summary, obstacles } = conditionsOf(earlier, later, tolerance, expectedMisses + (limits.misses ?? 0));
  const changes: RunComparison['changes'] = {};
  for (const measure of MEASURES) {
    const [before, after] = [baseline[SUMMARY_KEYS[measure]], summary[SUMMARY_KEYS[measure]]];
    if (before === undefined || after === undefined) continue;
    const ratio = after === before * scale ? 1 : after / (before * scale);
    const change = measure === 'misses' ? after - expectedMisses : ratio - 1;
    // A configuration that is chosen for a longer deadline takes more cycles as well as more time.
    const ofTask = measure === 'instructions' ? undefined : obstacles[measure === 'cycles' ? 'time' : measure];
    const obstacle = differInFidelity(earlier.run, later.run) ? 'fidelity' : ofTask;
    const allowance = allowanceFor(measure, earlier.run, later.run);
    const isOver = !obstacle && change > (limits[measure] ?? NO_LIMIT) + allowance + ROUNDING;
    const isByChoice = isOver && measure === 'time' && isSlowerByChoice(earlier, later);
    const isRegression = isOver && !isByChoice;
    changes[measure] = {
      before,
      after,
      change,
      isRegression,
      ...(obstacle && { obstacle }),
      ...(isByChoice && { isByChoice }),
      ...(allowance > 0 && { allowance }),
    };
  }
  return changes;
}

function statusOf(changes: RunComparison['changes'], limits: Limits): RunStatus {
  const entries = Object.entries(changes) as [Measure, MeasureChange][];
  const checked = entries.filter(([measure]) => limits[measure] !== undefined);
  if (checked.some(([, { isRegression }]) => isRegression)) return 'regressed';
  if (checked.some(([, { obstacle }]) => obstacle)) return 'unjudged';
  if (checked.some(([measure, { change, allowance = 0 }]) => -change > (limits[measure] as number) + allowance))
    return 'improved';
  return entries.some(([, { change }]) => change !== 0) ? 'within' : 'same';
}

/** A replay is named after its file, and loggers put the date into that. */
function namingNotes({ config: before }: ResultsView, { config: after }: ResultsView): string[] {
  if (!isReplay(before) || !isReplay(after) || before.name === after.name) return [];
  return [
    `The baseline's frames are called ${before.name}, and these ${after.name}. If they are the same work, replay them with --name ${before.name}.`,
  ];
}

function estimateNotes(runs: readonly RunComparison[]): string[] {
  const most = runs.reduce((greatest, { changes }) => Math.max(greatest, changes.energy?.allowance ?? 0), 0);
  return most > 0
    ? [`Both sides have estimates, so their errors are added to the thresholds: up to ${percent(most)}.`]
    : [];
}

/**
 * `thresholds` win over those of the two studies. The results' study can tighten the baseline's, but not loosen them.
 */
export function compareResults(baseline: ResultsView, results: ResultsView, thresholds: Thresholds = {}): Comparison {
  const sources = new LimitSources(
    baseline,
    results,
    validate('thresholds', [flagLayer('thresholds', thresholds)], ThresholdsSchema),
  );
  const [before, after] = [baseline, results].map(
    (one) => new Map(locatedRuns(one).map((run) => [run.key, sideOf(one, run)])),
  );
  const compared = ({ key, run: { workload, policy }, point }: LocatedRun): RunComparison => {
    const [earlier, later, limits] = [before.get(key), after.get(key), sources.limitsFor(workload)];
    const changes = earlier && later ? changesOf(earlier, later, limits) : {};
    const status = earlier && later ? statusOf(changes, limits) : later ? 'new' : 'missing';
    return { workload, policy, point, status, changes, limits, summary: later?.run.summary };
  };
  const runs = [...new Map([...before, ...after]).values()].map(compared);
  const hasRegression = runs.some(isFailure);
  return {
    verdict: hasRegression ? 'regression' : runs.some(({ status }) => status === 'unjudged') ? 'none' : 'pass',
    hasRegression,
    limits: sources.limitsFor(),
    differences: differencesBetween(baseline, results),
    notes: [...sources.notes, ...namingNotes(baseline, results), ...estimateNotes(runs)],
    runs,
  };
}
