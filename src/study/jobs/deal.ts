import { sum } from 'd3-array';
import { leastBy } from '../../base/least-by.js';

/** Deals items into at most `count` piles of like cost: the costliest first, each to the lightest pile that has room. */
export function dealt<Item>(
  items: readonly Item[],
  count: number,
  costOf: (item: Item) => number,
  mostInPile: number = items.length,
): Item[][] {
  const piles: Item[][] = Array.from({ length: Math.min(count, items.length) }, () => []);
  for (const item of items.toSorted((a, b) => costOf(b) - costOf(a))) {
    const open = piles.filter(({ length }) => length < mostInPile);
    leastBy(open, (pile) => sum(pile, costOf)).push(item);
  }
  return piles;
}
