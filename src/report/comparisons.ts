import type { Metric } from '../config/figures.js';
import { MEASURES, type Pair } from '../study/figures.js';
import type { RunResult } from '../study/results.js';
import { percent, signedPercent } from './format.js';
import { type Column, ifKnown } from './sections.js';

/** A metric's mean over `runs`, each against the base run of its workload. Undefined if there are no base runs. */
function againstBase(metric: Metric, runs: readonly RunResult[], pool: readonly RunResult[]): number | undefined {
  const pairs = runs.flatMap(({ workload, summary }): Pair[] => {
    const base = pool.find((run) => run.workload === workload && run.policy === 'base');
    return base ? [[summary, base.summary]] : [];
  });
  return pairs.length > 0 ? MEASURES[metric](pairs) : undefined;
}

/** Columns that compare with base. Speed matters only on a machine that can go faster than its base. */
export function comparisonColumns<Item>(
  runsOf: (item: Item) => { runs: readonly RunResult[]; pool: readonly RunResult[] },
  showsSpeed: boolean,
): Column<Item>[] {
  const column = (heading: string, metric: Metric, format: (value: number) => string): Column<Item> => [
    heading,
    (item) => {
      const { runs, pool } = runsOf(item);
      return ifKnown(againstBase(metric, runs, pool), format);
    },
  ];
  const speed = [column('Speed-up', 'speedup', signedPercent), column('1/EDP', 'edpGain', signedPercent)];
  return [column('Saving', 'energySaving', percent), ...(showsSpeed ? speed : [])];
}

export function missesOf(runs: readonly RunResult[]): string {
  const sum = (key: 'misses' | 'frames'): number => runs.reduce((total, { summary }) => total + summary[key], 0);
  return `${sum('misses')} of ${sum('frames')}`;
}
