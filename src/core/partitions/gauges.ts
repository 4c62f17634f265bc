/** A window of operations with eight changes each. A change is due before its operation retires, so it is not overwritten. */
const enum Changes {
  Count = 8 * 2048,
  Mask = Count - 1,
  /** Ends a cycle's list. */
  None = -1,
}

/** Counts that rise and fall at cycles that are known ahead, such as the occupancy of a queue. */
export class Gauges {
  /** The levels are those after this cycle's changes. */
  cycle = 0;
  readonly levels: Int32Array;

  /** By cycle, a linked list of changes: each a gauge to raise, or the complement of one to lower. */
  private readonly firstChanges: Int16Array;
  private readonly nextChanges = new Int16Array(Changes.Count);
  private readonly changes = new Int16Array(Changes.Count);
  private readonly cycleMask: number;
  private lastChange = 0;
  private pending = 0;

  constructor(gauges: number, horizonCycles: number) {
    this.levels = new Int32Array(gauges);
    this.cycleMask = horizonCycles - 1;
    this.firstChanges = new Int16Array(this.cycleMask + 1).fill(Changes.None);
  }

  startFrame(): void {
    // Only a frame that failed leaves any.
    if (this.pending > 0) this.firstChanges.fill(Changes.None);
    this.cycle = this.pending = 0;
    this.levels.fill(0);
  }

  /** Adds one to a gauge from one cycle until, but not including, another. */
  hold(gauge: number, fromCycle: number, untilCycle: number): void {
    if (untilCycle <= this.cycle || untilCycle <= fromCycle) return;
    if (fromCycle <= this.cycle) this.levels[gauge]++;
    else this.add(fromCycle, gauge);
    this.add(untilCycle, ~gauge);
  }

  /** Moves to the next cycle. */
  step(): void {
    const { levels, changes, nextChanges } = this;
    const at = ++this.cycle & this.cycleMask;
    for (let next = this.firstChanges[at]; next !== Changes.None; next = nextChanges[next]) {
      const change = changes[next];
      const sign = change >> 31;
      levels[change ^ sign] += sign | 1;
      this.pending--;
    }
    this.firstChanges[at] = Changes.None;
  }

  private add(cycle: number, change: number): void {
    const at = cycle & this.cycleMask;
    const index = (this.lastChange + 1) & Changes.Mask;
    this.changes[index] = change;
    this.nextChanges[index] = this.firstChanges[at];
    this.firstChanges[at] = this.lastChange = index;
    this.pending++;
  }
}
