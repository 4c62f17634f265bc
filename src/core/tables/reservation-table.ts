import { ceilLog2 } from '../arithmetic.js';

/** How many of each resource are in use in each cycle from now on. It is a ring, so the past must be forgotten. */
export class ReservationTable {
  /** The counts in use: one for each resource, cycle by cycle. */
  readonly counts: Uint8Array;
  /** The latest end that `hold` has been given. The table's owner may reset it. */
  heldUntilCycle = 0;
  private readonly cycleShift: number;
  private readonly indexMask: number;

  constructor(
    resources: number,
    private readonly horizonCycles: number,
  ) {
    this.cycleShift = ceilLog2(resources);
    this.counts = new Uint8Array(horizonCycles << this.cycleShift);
    this.indexMask = this.counts.length - 1;
  }

  inUse(resource: number, cycle: number): number {
    return this.counts[this.indexOf(resource, cycle)];
  }

  /** The first cycle from `earliest` that starts a run of `cycles` with a unit of the resource free. */
  findFree(resource: number, earliest: number, cycles: number, capacity: number): number {
    let start = earliest;
    for (let cycle = earliest; cycle < start + cycles; cycle++) {
      if (this.inUse(resource, cycle) >= capacity) start = cycle + 1;
    }
    return start;
  }

  hold(resource: number, start: number, end: number): void {
    if (end > this.heldUntilCycle) this.heldUntilCycle = end;
    for (let cycle = start; cycle < end; cycle++) this.counts[this.indexOf(resource, cycle)]++;
  }

  /** Books a unit of the resource for `cycles` in a row, and returns the first cycle. */
  bookRun(resource: number, earliest: number, cycles: number, capacity: number): number {
    const start = this.findFree(resource, earliest, cycles, capacity);
    this.hold(resource, start, start + cycles);
    return start;
  }

  /** The most units of the resource in use in any cycle from `start` until `end`. */
  peak(resource: number, start: number, end: number): number {
    let most = 0;
    for (let cycle = start; cycle < end; cycle++) most = Math.max(most, this.inUse(resource, cycle));
    return most;
  }

  forget(start: number, end: number): void {
    const first = this.indexOf(0, start);
    const last = first + (Math.min(end - start, this.horizonCycles) << this.cycleShift);
    this.counts.fill(0, first, last);
    if (last > this.counts.length) this.counts.fill(0, 0, last - this.counts.length);
  }

  private indexOf(resource: number, cycle: number): number {
    return ((cycle << this.cycleShift) | resource) & this.indexMask;
  }
}
