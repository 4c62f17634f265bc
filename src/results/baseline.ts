import type { FixedDeadline } from './config/fixed-deadlines.js';
import type { Results, ResultsView, RunResult, RunView } from './format.js';
import { locatedOutcomes } from './located-runs.js';

const summaryOf = (run: RunView): RunResult => ({ ...run, trace: undefined, frames: [] });

/** The results without frames: all that `compare` and `history` need of a baseline, and small enough to commit. */
export function withoutFrames(results: ResultsView): Results {
  const sweeps = results.sweeps?.map((sweep) => ({
    ...sweep,
    points: sweep.points.map((point) => ({ ...point, runs: point.runs.map(summaryOf) })),
  }));
  return { ...results, runs: results.runs.map(summaryOf), sweeps };
}

/** The same study or replay, with the baseline's deadline for each workload that the baseline has one for. */
export function withDeadlinesOf<Config extends { readonly workloads: readonly { readonly name: string }[] }>(
  baseline: ResultsView,
  config: Config,
): Config & { readonly fixedDeadlines: readonly FixedDeadline[] } {
  const names = new Set(config.workloads.map(({ name }) => name));
  const fixedDeadlines = locatedOutcomes(baseline).flatMap(([{ workloads }, point]) =>
    workloads
      .filter(({ name, deadlineRangeS }) => names.has(name) && !deadlineRangeS)
      .map(({ name, deadlineS }) => ({ workload: name, point, deadlineS })),
  );
  return { ...config, fixedDeadlines };
}
