/** Formats of services that keep their own history. They take the results' values, and smaller is better in each. */

import { SUMMARY_KEYS } from '../../results/compare/changes.js';
import type { Comparison } from '../../results/compare/compare.js';
import { MEASURES, type Measure } from '../../results/config/thresholds.js';
import type { RunSummary } from '../../results/format.js';
import type { TypeTotals } from '../../results/work/schema.js';
import { policyName } from './wording.js';

const UNITS: Readonly<Record<Measure, string>> = {
  energy: 'J',
  time: 's',
  misses: 'frames',
  cycles: 'cycles',
  instructions: 'operations',
};

type Measured = [name: string, values: [Measure, number][]];

function measured(name: string, totals: RunSummary | TypeTotals): Measured {
  const values = MEASURES.flatMap((measure): [Measure, number][] => {
    const value = totals[SUMMARY_KEYS[measure]];
    return value === undefined ? [] : [[measure, value]];
  });
  return [name, values];
}

/** Each run, and after it each of its types of frame. */
function measuredRuns({ runs }: Comparison): Measured[] {
  return runs.flatMap((run) => {
    const name = `${run.workload} / ${policyName(run)}`;
    const byType = (run.totalsByType ?? []).map((totals) => measured(`${name} / ${totals.type} frames`, totals));
    return run.summary ? [measured(name, run.summary), ...byType] : [];
  });
}

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** github-action-benchmark's `customSmallerIsBetter`. */
export function comparisonForBenchmarkAction(comparison: Comparison): string {
  return json(
    measuredRuns(comparison).flatMap(([name, values]) =>
      values.map(([measure, value]) => ({ name: `${name} / ${measure}`, unit: UNITS[measure], value })),
    ),
  );
}

/** Bencher Metric Format. */
export function comparisonForBencher(comparison: Comparison): string {
  const benchmarks = measuredRuns(comparison).map(([name, values]) => [
    name,
    Object.fromEntries(values.map(([measure, value]) => [measure, { value }])),
  ]);
  return json(Object.fromEntries(benchmarks));
}
