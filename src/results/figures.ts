import { leastBy } from '../base/least-by.js';
import { mean, roundedTo, sharesOf } from '../base/numbers.js';
import { type Dependences, WAKEUP_DISTANCES } from '../core/issue/scheme.js';
import { BASELINE_POLICY } from '../policy/traits.js';
import { type Figure, isComparison, type Metric } from './config/published.js';
import type { Study } from './config/study.js';
import type { SettingValue } from './config/sweeps.js';
import type { FigureResult, QueueSummary, RunResult, RunSummary, SweepResult } from './format.js';

/** Engines differ in the last bits of a power, and results must not. */
function geometricMean(values: readonly number[]): number {
  return roundedTo(Math.exp(mean(values.map(Math.log))), 9);
}

/** What a run does not know makes its figure unknown. */
const known = (value: number | undefined): number => value ?? Number.NaN;

export type Pair = readonly [ours: RunSummary, other: RunSummary];

type Measure = (pairs: readonly Pair[]) => number;

function queueSaving(energyOf: (queue: QueueSummary) => number): Measure {
  const of = ({ issueQueue }: RunSummary): number => known(issueQueue && energyOf(issueQueue));
  return (pairs) => mean(pairs.map(([ours, other]) => 1 - of(ours) / of(other)));
}

/** The share of a histogram in its bins from `first` up to but not including `end`. */
function shareIn(key: keyof Dependences, first: number, end?: number): Measure {
  const of = ({ issueQueue }: RunSummary): number =>
    known(
      issueQueue?.dependences &&
        sharesOf(issueQueue.dependences[key])
          .slice(first, end)
          .reduce((sum, share) => sum + share),
    );
  return (pairs) => mean(pairs.map(([ours]) => of(ours)));
}

export function meanClustersOf({ timeAtClustersS, timeS }: RunSummary): number | undefined {
  if (!timeAtClustersS) return undefined;
  return Object.entries(timeAtClustersS).reduce((sum, [clusters, onS]) => sum + Number(clusters) * onS, 0) / timeS;
}

/** The share is of the operations that the predictor steers, which are all but loads and stores. */
function criticalShareOf({ predictedCritical, operationsByDomain }: RunSummary): number {
  return known(predictedCritical) / (known(predictedCritical) + known(operationsByDomain?.['non-critical']));
}

/** Each metric is averaged over workloads as in its paper: savings arithmetically, and ratios geometrically. */
export const MEASURES: Readonly<Record<Metric, Measure>> = {
  energySaving: (pairs) => mean(pairs.map(([ours, other]) => 1 - ours.energyJ / other.energyJ)),
  speedup: (pairs) => geometricMean(pairs.map(([ours, other]) => other.timeS / ours.timeS)) - 1,
  ipcLoss: (pairs) => mean(pairs.map(([ours, other]) => 1 - known(ours.ipc) / known(other.ipc))),
  edpGain: (pairs) => geometricMean(pairs.map(([ours, other]) => known(other.edpJs) / known(ours.edpJs))) - 1,
  queueSaving: queueSaving(({ dynamicJ }) => dynamicJ),
  queueLogicSaving: queueSaving(({ wakeupJ, selectJ }) => wakeupJ + selectJ),
  wakeupSaving: queueSaving(({ wakeupJ }) => wakeupJ),
  queueStaticSaving: queueSaving(({ staticJ }) => staticJ),
  reusedValues: shareIn('usesPerValue', 2),
  multipleSuccessors: shareIn('successors', 2),
  wakeupsWithin16: shareIn('wakeupDistances', 0, WAKEUP_DISTANCES.indexOf(16) + 1),
  wakeupsWithin31: shareIn('wakeupDistances', 0, WAKEUP_DISTANCES.indexOf(31) + 1),
  cyclesWithin3Tags: shareIn('tagsPerCycle', 0, 4),
  meanClusters: (pairs) => mean(pairs.map(([ours]) => known(meanClustersOf(ours)))),
  criticalShare: (pairs) => mean(pairs.map(([ours]) => criticalShareOf(ours))),
  steeringShare: (pairs) => mean(pairs.map(([ours]) => known(ours.energyByUnitJ.steering) / ours.energyJ)),
  missRate: (pairs) => mean(pairs.map(([ours]) => ours.missRate)),
  meanWindow: (pairs) => mean(pairs.map(([ours]) => known(ours.meanWindow))),
  meanAlus: (pairs) => mean(pairs.map(([ours]) => known(ours.meanAlus))),
  meanFpus: (pairs) => mean(pairs.map(([ours]) => known(ours.meanFpus))),
};

/** Returns undefined if the study, as it was run, lacks a policy or a workload that the figure needs. */
function measure(
  figure: Figure,
  study: Study,
  runs: readonly RunResult[],
  sweeps: readonly SweepResult[],
): number | undefined {
  const { metric, policy, sweep, at, againstAt = at, workloads = study.workloads.map(({ name }) => name) } = figure;
  const against = isComparison(metric) ? (figure.against ?? [BASELINE_POLICY]) : [policy];
  const policies = study.sweeps?.find(({ name }) => name === sweep)?.policies ?? study.policies;
  const summaryOf = (workload: string, wanted: string, value?: SettingValue): RunSummary | undefined => {
    const point = sweeps.find(({ name }) => name === sweep)?.points.find((one) => `${one.value}` === `${value}`);
    const candidates = sweep === undefined ? runs : (point?.runs ?? []);
    // A sweep may have rewritten the policy, so it is found by its place.
    return candidates.filter((run) => run.workload === workload)[policies.indexOf(wanted)]?.summary;
  };
  const pairs: Pair[] = [];
  for (const workload of workloads) {
    const ours = summaryOf(workload, policy, at);
    const others = against.flatMap((other) => summaryOf(workload, other, againstAt) ?? []);
    if (!ours || others.length < against.length) return undefined;
    pairs.push([ours, leastBy(others, ({ timeS }) => timeS)]);
  }
  const value = MEASURES[metric](pairs);
  return Number.isFinite(value) ? value : undefined;
}

export function measureFigures(
  study: Study,
  runs: readonly RunResult[],
  sweeps: readonly SweepResult[],
): FigureResult[] | undefined {
  return study.published?.figures.map((figure) => ({
    label: figure.label,
    metric: figure.metric,
    published: figure.value,
    ours: measure(figure, study, runs, sweeps),
  }));
}
