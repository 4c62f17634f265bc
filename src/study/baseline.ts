import type { Outcomes, Results } from './results.js';

function summariesOf<Part extends Outcomes>(outcomes: Part): Part {
  return { ...outcomes, runs: outcomes.runs.map((run) => ({ ...run, trace: undefined, frames: [] })) };
}

/** All that `compare` and `history` need, and small enough to commit. */
export function withoutFrames(results: Results): Results {
  const sweeps = results.sweeps?.map((sweep) => ({ ...sweep, points: sweep.points.map(summariesOf) }));
  return { ...summariesOf(results), sweeps };
}
