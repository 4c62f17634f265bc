/** A task's constant bandwidth server, after kernel/sched/deadline.c of Linux 6.12. */
export class Reservation {
  /** What is left of the runtime, in time of the fastest core at its top frequency. */
  budgetS = 0;
  /** When the budget is due. The earliest runs first. */
  dueS = 0;

  constructor(
    readonly runtimeS: number,
    readonly deadlineS: number,
    readonly periodS: number,
  ) {}

  get bandwidth(): number {
    return this.runtimeS / this.periodS;
  }

  /** A sleeping task's bandwidth counts until it would have used up its budget at that rate. */
  get zeroLagS(): number {
    return this.dueS - this.budgetS / this.bandwidth;
  }

  /** What is left is kept only if it can be used by its deadline without taking more than the task's share. */
  wake(nowS: number): void {
    if (this.dueS > nowS && this.budgetS * this.deadlineS <= (this.dueS - nowS) * this.runtimeS) return;
    this.budgetS = this.runtimeS;
    this.dueS = nowS + this.deadlineS;
  }

  /** Returns when the task may go on, which is the start of its next period. */
  replenish(): number {
    this.budgetS = this.runtimeS;
    this.dueS += this.periodS;
    return this.dueS - this.deadlineS;
  }
}
