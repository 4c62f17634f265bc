/** Some work at one frequency. The energy is net of the idling that its time replaces. */
export interface Cost {
  readonly frequencyHz: number;
  readonly timeS: number;
  readonly energyJ: number;
}

/** What each further second saves, on going from one frequency to a slower one. */
export function savingW(faster: Cost, slower: Cost): number {
  return (faster.energyJ - slower.energyJ) / (slower.timeS - faster.timeS);
}

/**
 * Takes costs from the slowest clock to the fastest, and gives those worth using, from the fastest: the lower convex
 * hull, as far as energy still falls. Any other is beaten by a mixture of two of these, or by running faster and
 * idling.
 */
export function efficientCosts<Of extends Cost>(costs: readonly Of[]): Of[] {
  const hull = [costs[costs.length - 1]];
  for (let index = costs.length - 2; index >= 0; index--) {
    const cost = costs[index];
    const last = (): Cost => hull[hull.length - 1];
    if (cost.energyJ >= last().energyJ || cost.timeS <= last().timeS) continue;
    while (hull.length > 1 && savingW(hull[hull.length - 2], last()) < savingW(last(), cost)) hull.pop();
    hull.push(cost);
  }
  return hull;
}
