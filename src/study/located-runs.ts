import type { SettingValue } from '../config/sweeps.js';
import type { Outcomes, Results, RunResult } from './results.js';

export interface SweepPoint {
  readonly sweep: string;
  readonly value: string;
}

export interface LocatedRun {
  /** Tells the run from every other of its study, and is the same in another run of that study. */
  readonly key: string;
  readonly run: RunResult;
  readonly point?: SweepPoint;
}

export function valueText(value: SettingValue): string {
  return [value].flat().join(', ');
}

/** The main runs, and then those of each point of each sweep. */
export function locatedRuns(results: Results): LocatedRun[] {
  const located = ({ runs }: Outcomes, point?: SweepPoint): LocatedRun[] =>
    runs.map((run) => ({ key: JSON.stringify([run.workload, run.policy, point]), run, point }));
  const swept = (results.sweeps ?? []).flatMap(({ name, points }) =>
    points.flatMap((point) => located(point, { sweep: name, value: valueText(point.value) })),
  );
  return [...located(results), ...swept];
}
