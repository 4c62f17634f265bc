const HUNDREDTHS = 100;

/**
 * A domain's clock, in cycles of the machine's own. Its edge number k falls in cycle k × slowdown, rounded up, so a slow
 * clock is right on average and never a whole cycle out.
 */
export class DomainClock {
  /** The index of its slowdown. */
  state = 0;
  private periodHundredths = HUNDREDTHS;

  constructor(private readonly slowdowns: readonly number[]) {}

  get slowdown(): number {
    return this.slowdowns[this.state];
  }

  enter(state: number): void {
    this.state = state;
    this.periodHundredths = Math.round(this.slowdown * HUNDREDTHS);
  }

  /** The edge that comes `edges` after the first from `cycle` on. */
  after(cycle: number, edges: number): number {
    const period = this.periodHundredths;
    if (period === HUNDREDTHS) return cycle + edges;
    const first = Math.floor(((cycle - 1) * HUNDREDTHS) / period) + 1;
    return Math.ceil(((first + edges) * period) / HUNDREDTHS) | 0;
  }
}
