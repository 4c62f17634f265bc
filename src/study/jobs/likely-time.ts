/** Says how long some simulations are likely to take. The figure is rough, and touches no result. */

import { sum } from 'd3-array';
import { plural } from '../../base/format.js';
import type { PreparedWorkload } from '../../workload/workload.js';

/** What one pass of the plain core takes for an operation, on a desktop processor of today. */
const PASS_S = 16e-9;
const LEAST_NOTED_S = 60;

export interface Work {
  /** Operations times passes. */
  readonly cost: number;
  readonly canBeSampled: boolean;
}

/** Returns nothing for work that is soon done. */
export function timeNotice(tasks: readonly Work[], threads: number): string | undefined {
  const costs = tasks.map(({ cost }) => cost);
  const timeS = PASS_S * costs.reduce((most, cost) => Math.max(most, cost), sum(costs) / threads);
  if (timeS < LEAST_NOTED_S) return undefined;
  const minutes = Math.round(timeS / 60);
  const time = minutes < 120 ? plural(minutes, 'minute') : plural(Math.round(minutes / 60), 'hour');
  const helps = sum(tasks, ({ cost, canBeSampled }) => (canBeSampled ? cost : 0)) > sum(costs) / 2;
  return `this is likely to take about ${time}${helps ? '; --fidelity sampled gives an estimate in a small part of that' : ''}`;
}

/** Sampling simulates some tens of millions of operations, so it saves little of a workload with fewer than these. */
const LEAST_WORTH_SAMPLING = 2e8;

export function isWorthSampling({ manifest, estimatedOperations }: PreparedWorkload): boolean {
  return manifest.kind !== 'champsim' && estimatedOperations >= LEAST_WORTH_SAMPLING;
}
