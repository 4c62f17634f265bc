import { percent } from '../../base/format.js';
import { flagLayer } from '../../base/settings/layer.js';
import { validate } from '../../base/settings/validate.js';
import { isReplay } from '../config/replay.js';
import { type Limits, type Measure, type Thresholds, ThresholdsSchema } from '../config/thresholds.js';
import type { ResultsView, RunSummary } from '../format.js';
import type { SweepPoint } from '../located-runs.js';
import { renamed, renameNote, renamesBetween } from '../renames.js';
import { totalsByType } from '../work/by-type.js';
import type { TypeTotals } from '../work/schema.js';
import { comparedByType, type TypeComparison } from './by-type.js';
import { type Changes, changesOf, type Excuse, type MeasureChange, NO_LIMIT } from './changes.js';
import { ROUNDING } from './conditions.js';
import { type Difference, differencesBetween } from './differences.js';
import { LimitSources } from './limits.js';
import { differInModel, haveSamePolicy, haveSameTiming } from './setup.js';
import { type Side, sidesOf } from './side.js';
import { type WorkChange, workChangeOf } from './work-change.js';

export type { MeasureChange };

export type RunStatus = 'regressed' | 'missing' | 'unjudged' | 'improved' | 'within' | 'same' | 'new';

export interface RunComparison {
  readonly workload: string;
  readonly policy: string;
  readonly point?: SweepPoint;
  /** A `missing` run is in the baseline alone, and a `new` one in the results alone. */
  readonly status: RunStatus;
  readonly changes: Changes;
  /** The change in the workload's work, where both sides know it. Its limit is the looser of energy's and time's. */
  readonly work?: WorkChange & { readonly limit: number; readonly isRegression: boolean };
  /** Why measures that are over their thresholds are only noted. */
  readonly excuse?: Excuse;
  /** The changes for each type of frame, where there are several. */
  readonly byType?: readonly TypeComparison[];
  /** The limits of the run's workload. */
  readonly limits: Limits;
  /** The run's summary in the results, as opposed to the baseline. */
  readonly summary?: RunSummary;
  /** Likewise its totals for each type of frame, where there are several. */
  readonly totalsByType?: readonly TypeTotals[];
}

export interface Comparison {
  /** The verdict is `none` if nothing regressed, but something that has a threshold could not be judged. */
  readonly verdict: 'pass' | 'regression' | 'none';
  readonly hasRegression: boolean;
  /** The limits for workloads that have none of their own. */
  readonly limits: Limits;
  /** How the baseline and the results differ in what they were made from. No difference is a regression by itself. */
  readonly differences: readonly Difference[];
  /** Notes on thresholds that changed, on renamed workloads, and on runs that only a name keeps apart. */
  readonly notes: readonly string[];
  readonly runs: readonly RunComparison[];
}

export function isFailure({ status }: RunComparison): boolean {
  return status === 'regressed' || status === 'missing';
}

function statusOf({ changes, limits, work, excuse }: Omit<RunComparison, 'status'>): RunStatus {
  const entries = Object.entries(changes) as [Measure, MeasureChange][];
  const checked = entries.filter(([measure]) => limits[measure] !== undefined);
  if (work?.isRegression || checked.some(([, { isRegression }]) => isRegression)) return 'regressed';
  if (checked.some(([, { obstacle }]) => obstacle)) return 'unjudged';
  const hasFallen = ([measure, { change, allowance = 0 }]: [Measure, MeasureChange]): boolean =>
    -change > (limits[measure] as number) + allowance;
  // What another model makes of the same work is no credit to the codec either.
  if (excuse !== 'model' && checked.some(hasFallen)) return 'improved';
  if (excuse && work && -work.change > work.limit + (changes.time?.allowance ?? 0)) return 'improved';
  return work?.change || entries.some(([, { change }]) => change !== 0) ? 'within' : 'same';
}

/** The runs of a baseline and of results, side by side. */
class Pairs {
  private readonly before: Map<string, Side>;
  private readonly after: Map<string, Side>;
  private readonly works = new Map<Side['workload'], WorkChange | undefined>();

  constructor(
    baseline: ResultsView,
    results: ResultsView,
    private readonly sources: LimitSources,
  ) {
    [this.before, this.after] = [sidesOf(baseline), sidesOf(results)];
  }

  compare(): RunComparison[] {
    return [...new Map([...this.before, ...this.after]).values()].map((side) => this.compared(side));
  }

  private compared({ key, run: { workload, policy }, point }: Side): RunComparison {
    const [earlier, later, limits] = [this.before.get(key), this.after.get(key), this.sources.limitsFor(workload)];
    const totals = later ? totalsByType(later.run) : [];
    const own = { summary: later?.run.summary, ...(totals.length > 1 && { totalsByType: totals }) };
    const run = { workload, policy, point, limits, ...own };
    if (!earlier || !later) return { ...run, status: later ? 'new' : 'missing', changes: {} };
    const [change, excuse] = [this.workOf(later), this.excuseFor(later)];
    const changes = changesOf(earlier, later, limits, change, excuse);
    const limit = Math.max(limits.energy ?? NO_LIMIT, limits.time ?? NO_LIMIT);
    const work = change && { ...change, limit, isRegression: change.leastChange > limit + ROUNDING };
    const byType = comparedByType(totalsByType(earlier.run), totals, changes, change);
    const judged = { ...run, changes, work, excuse, ...(byType.length > 0 && { byType }) };
    return { ...judged, status: statusOf(judged) };
  }

  private workOf(later: Side): WorkChange | undefined {
    const earlier = this.before.get(later.key);
    if (!earlier) return undefined;
    if (!this.works.has(later.workload)) {
      const { energy = NO_LIMIT, time = NO_LIMIT } = this.sources.limitsFor(later.workload.name);
      this.works.set(later.workload, workChangeOf(earlier, later, Math.min(energy, time)));
    }
    return this.works.get(later.workload);
  }

  /** The run itself, and those that shared a device with it. */
  private companyOf(side: Side): Side[] {
    if ((side.run.summary.device?.streams ?? 1) === 1) return [side];
    return [...this.after.values()].filter(({ run, point }) => run.policy === side.run.policy && point === side.point);
  }

  /** The same work under the same model gives the same results, so any change there has another cause, and is judged. */
  private excuseFor(later: Side): Excuse | undefined {
    const trends = this.companyOf(later).map((side) => {
      const earlier = this.before.get(side.key);
      const isSameTask =
        earlier &&
        earlier.run.summary.device?.streams === side.run.summary.device?.streams &&
        haveSamePolicy(earlier, side) &&
        haveSameTiming(earlier, side);
      return (isSameTask && this.workOf(side)?.trend) || 'more';
    });
    if (trends.includes('more')) return undefined;
    if (trends.includes('less')) return 'less work';
    return differInModel(this.before.get(later.key) as Side, later) ? 'model' : undefined;
  }
}

/** A replay is named after its file, and loggers put the date into that. */
function namingNotes({ config: before }: ResultsView, { config: after }: ResultsView): string[] {
  if (!isReplay(before) || !isReplay(after)) return [];
  if (before.workloads.some(({ name }) => after.workloads.some((one) => one.name === name))) return [];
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
export function compareResults(earlier: ResultsView, results: ResultsView, thresholds: Thresholds = {}): Comparison {
  const renames = renamesBetween(earlier, results);
  const baseline = renamed(earlier, renames);
  const sources = new LimitSources(
    baseline,
    results,
    validate('thresholds', [flagLayer('thresholds', thresholds)], ThresholdsSchema),
  );
  const runs = new Pairs(baseline, results, sources).compare();
  const hasRegression = runs.some(isFailure);
  return {
    verdict: hasRegression ? 'regression' : runs.some(({ status }) => status === 'unjudged') ? 'none' : 'pass',
    hasRegression,
    limits: sources.limitsFor(),
    differences: differencesBetween(baseline, results),
    notes: [
      ...sources.notes,
      ...[...renames].map(renameNote),
      ...namingNotes(baseline, results),
      ...estimateNotes(runs),
    ],
    runs,
  };
}
