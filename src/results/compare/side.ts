import type { Timing } from '../../workload/timing.js';
import type { ResultsView } from '../format.js';
import { type LocatedRun, locatedRuns } from '../located-runs.js';

/** One side of the comparison of a run. */
export interface Side extends LocatedRun {
  readonly results: ResultsView;
  readonly timing: Timing;
  /** The settings that the run's sweep varies. */
  readonly varied: readonly string[];
  /** Whether frames have their own times, or the run's sweep varies the late rule or the buffer. `timing` has neither. */
  readonly hasOwnArrivals: boolean;
}

function sideOf(results: ResultsView, located: LocatedRun): Side {
  const { periodS, deadlineS, periodRangeS, deadlineRangeS } = located.workload;
  const { late = 'independent', bufferFrames = 0 } = results.config.deadline;
  const varied = results.sweeps?.find(({ name }) => name === located.point?.sweep)?.vary ?? [];
  return {
    ...located,
    results,
    timing: { periodS, deadlineS, late, bufferFrames },
    varied,
    hasOwnArrivals:
      Boolean(periodRangeS ?? deadlineRangeS) || varied.some((path) => /^deadline(\.late|\.bufferFrames)?$/.test(path)),
  };
}

/** The sides of all the runs, by their keys. */
export function sidesOf(results: ResultsView): Map<string, Side> {
  return new Map(locatedRuns(results).map((run) => [run.key, sideOf(results, run)]));
}
