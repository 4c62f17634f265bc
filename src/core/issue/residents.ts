/** The operations in a small structure, which leave it in any order. A place can be taken in the cycle that frees it. */
export class Residents {
  /** From the latest to the earliest. */
  private readonly leavingCycles: number[] = [];

  constructor(private readonly capacity: number) {}

  /** The first cycle from `earliest` with so many places free; infinite if there are not that many. */
  vacancyCycle(earliest: number, places = 1): number {
    if (places > this.capacity) return Number.POSITIVE_INFINITY;
    const index = this.capacity - places;
    return index < this.leavingCycles.length ? Math.max(earliest, this.leavingCycles[index]) : earliest;
  }

  /** Operations enter in the order of their cycles. */
  enter(cycle: number, leavingCycle: number): void {
    const { leavingCycles } = this;
    while (leavingCycles.length > 0 && leavingCycles[leavingCycles.length - 1] <= cycle) leavingCycles.pop();
    let at = leavingCycles.length;
    for (; at > 0 && leavingCycles[at - 1] < leavingCycle; at--) leavingCycles[at] = leavingCycles[at - 1];
    leavingCycles[at] = leavingCycle;
  }
}
