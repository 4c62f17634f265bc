/** The phrases in which the answer compares policies. */

import { greatest } from 'd3-array';
import { percent } from '../../base/format.js';
import type { RunView } from '../../results/format.js';
import { type Standing, shareOf } from '../../results/standings.js';

/** A sentence, or false or undefined where there is nothing to say. */
export type Reason = string | false | undefined;

export function against(ratio: number, other?: string): string {
  const text = percent(Math.abs(ratio - 1));
  if (text === percent(0)) return `the same energy${other ? ` as ${other}` : ''}`;
  return `${text} ${ratio < 1 ? 'less' : 'more'} energy${other ? ` than ${other}` : ''}`;
}

export function versus(ours: Standing, other: Standing, otherName?: string): string {
  return against(shareOf(ours.relativeEnergy, other.relativeEnergy), otherName);
}

export function missCount({ misses }: Standing): string {
  return misses === 0 ? 'none' : String(misses);
}

export function worstMisses({ runs, worstMissRate }: Standing): string {
  const { workload } = greatest(runs, ({ summary }) => summary.missRate) as RunView;
  return `misses ${percent(worstMissRate)} of the deadlines of ${workload}`;
}
