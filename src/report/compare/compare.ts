import { flagLayer } from '../../config/layer.js';
import {
  type Limits,
  limitsOf,
  MEASURES,
  type Measure,
  type Thresholds,
  ThresholdsSchema,
} from '../../config/thresholds.js';
import { validate } from '../../config/validate.js';
import { type LocatedRun, locatedRuns, type SweepPoint } from '../../study/located-runs.js';
import type { Results, RunSummary } from '../../study/results.js';
import { type Difference, differencesBetween } from './differences.js';

export const SUMMARY_KEYS = {
  energy: 'energyJ',
  time: 'timeS',
  misses: 'misses',
  cycles: 'cycles',
  instructions: 'instructions',
} as const satisfies Record<Measure, keyof RunSummary>;

/** A change of exactly the threshold passes, however it rounds. */
const ROUNDING = 1e-12;

export interface MeasureChange {
  readonly before: number;
  readonly after: number;
  /** A count for misses, and a fraction of `before` for the rest. */
  readonly change: number;
  readonly isRegression: boolean;
}

export type RunStatus = 'regressed' | 'missing' | 'improved' | 'within' | 'same' | 'new';

export interface RunComparison {
  readonly workload: string;
  readonly policy: string;
  readonly point?: SweepPoint;
  /** A `missing` run is in the baseline alone, and a `new` one in the results alone. */
  readonly status: RunStatus;
  readonly changes: Partial<Record<Measure, MeasureChange>>;
  /** From the results. */
  readonly summary?: RunSummary;
}

export interface Comparison {
  readonly hasRegression: boolean;
  readonly limits: Limits;
  /** Why the two may not be comparable. None of them is a regression by itself. */
  readonly differences: readonly Difference[];
  readonly runs: readonly RunComparison[];
}

export function isFailure({ status }: RunComparison): boolean {
  return status === 'regressed' || status === 'missing';
}

function changesOf(baseline: RunSummary, summary: RunSummary, limits: Limits): RunComparison['changes'] {
  const changes: RunComparison['changes'] = {};
  for (const measure of MEASURES) {
    const [before, after] = [baseline[SUMMARY_KEYS[measure]], summary[SUMMARY_KEYS[measure]]];
    if (before === undefined || after === undefined) continue;
    const change = measure === 'misses' || after === before ? after - before : after / before - 1;
    changes[measure] = {
      before,
      after,
      change,
      isRegression: change > (limits[measure] ?? Number.POSITIVE_INFINITY) + ROUNDING,
    };
  }
  return changes;
}

function statusOf(changes: RunComparison['changes'], limits: Limits): RunStatus {
  const entries = Object.entries(changes) as [Measure, MeasureChange][];
  if (entries.some(([, { isRegression }]) => isRegression)) return 'regressed';
  if (entries.some(([measure, { change }]) => -change > (limits[measure] ?? Number.POSITIVE_INFINITY)))
    return 'improved';
  return entries.some(([, { change }]) => change !== 0) ? 'within' : 'same';
}

/** `thresholds` win over those of the results' study, and those over the baseline's. */
export function compareResults(baseline: Results, results: Results, thresholds: Thresholds = {}): Comparison {
  const given = validate('thresholds', [flagLayer('thresholds', thresholds)], ThresholdsSchema);
  const limits = limitsOf(baseline.config.thresholds, results.config.thresholds, given);
  const [before, after] = [baseline, results].map((one) => new Map(locatedRuns(one).map((run) => [run.key, run])));
  const compared = ({ key, run: { workload, policy }, point }: LocatedRun): RunComparison => {
    const [earlier, summary] = [before.get(key)?.run.summary, after.get(key)?.run.summary];
    if (!earlier || !summary)
      return { workload, policy, point, status: summary ? 'new' : 'missing', changes: {}, summary };
    const changes = changesOf(earlier, summary, limits);
    return { workload, policy, point, status: statusOf(changes, limits), changes, summary };
  };
  const runs = [...new Map([...before, ...after]).values()].map(compared);
  return { hasRegression: runs.some(isFailure), limits, differences: differencesBetween(baseline, results), runs };
}
