import type { FixedDeadline } from './config/fixed-deadlines.js';
import type { Outcomes, OutcomesView, Results, ResultsView, RunResult, RunView, WorkloadResult } from './format.js';
import { locatedOutcomes } from './located-runs.js';
import { renamesBetween } from './renames.js';
import { totalsByType } from './work/by-type.js';
import { recoveredWork } from './work/recover.js';

function summaryOf(run: RunView): RunResult {
  const { frames: _frames, ...rest } = run;
  const byType = totalsByType(run);
  return { ...rest, trace: undefined, byType: byType.length > 1 ? byType : undefined, frames: [] };
}

/** Results that have no record of their work may still have the frames to make one from. */
function withWork(config: ResultsView['config'], workload: WorkloadResult, runs: readonly RunView[]): WorkloadResult {
  if (workload.work) return workload;
  const own = runs.filter((run) => run.workload === workload.name);
  const work = recoveredWork(config, workload, own);
  return work?.series[0].levels ? { ...workload, work } : workload;
}

/** The results without frames: all that `compare` and `history` need of a baseline, and small enough to commit. */
export function withoutFrames(results: ResultsView): Results {
  const reduced = ({ workloads, runs }: OutcomesView): Outcomes => ({
    workloads: workloads.map((workload) => withWork(results.config, workload, runs)),
    runs: runs.map(summaryOf),
  });
  const sweeps = results.sweeps?.map((sweep) => ({
    ...sweep,
    points: sweep.points.map((point) => ({ ...point, ...reduced(point) })),
  }));
  return { ...results, ...reduced(results), sweeps };
}

/** The same study or replay, with the baseline's deadline for each workload that the baseline has one for. */
export function withDeadlinesOf<Config extends { readonly workloads: readonly { readonly name: string }[] }>(
  baseline: ResultsView,
  config: Config,
): Config & { readonly fixedDeadlines: readonly FixedDeadline[] } {
  const names = new Set(config.workloads.map(({ name }) => name));
  const renames = renamesBetween(baseline, { config: config as unknown as ResultsView['config'] });
  const fixedDeadlines = locatedOutcomes(baseline).flatMap(([{ workloads }, point]) =>
    workloads
      .filter(({ deadlineRangeS }) => !deadlineRangeS)
      .map(({ name, deadlineS }) => ({ workload: renames.get(name) ?? name, point, deadlineS }))
      .filter(({ workload }) => names.has(workload)),
  );
  return { ...config, fixedDeadlines };
}
