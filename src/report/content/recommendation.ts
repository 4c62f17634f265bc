import { least } from 'd3-array';
import type { RunView } from '../../results/format.js';
import { TOLERATED_MISS_RATE } from './cautions.js';
import { rankingOf, type Standing } from './standings.js';

export const isSound = ({ worstMissRate }: Standing): boolean => worstMissRate <= TOLERATED_MISS_RATE;

/** The cheapest real policy that is sound on every workload, or else the one that misses least. */
export function recommended(runs: readonly RunView[]): Standing | undefined {
  const real = rankingOf(runs).filter(({ isIdeal }) => !isIdeal);
  return real.find(isSound) ?? least(real, ({ missRate }) => missRate);
}
