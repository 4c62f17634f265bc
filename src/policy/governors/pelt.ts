/** Per-entity load tracking for one task, after kernel/sched/pelt.c of Linux 6.12, without its fixed-point rounding. */

export const FULL_CAPACITY = 1024;

/** The kernel's period is 1024 of its microseconds, each of 1024 ns. */
const PERIOD_US = 1048.576;
const HALF_LIFE_PERIODS = 32;
/** The 32nd root of a half. Square roots, unlike powers, are the same on every engine. */
const DECAY = Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(0.5)))));
/** The weight of all the periods before the current one. */
const PAST_WEIGHT = DECAY / (1 - DECAY);
/** Beyond this many periods the kernel takes all history as gone. */
const MOST_PERIODS = 63 * HALF_LIFE_PERIODS;
const decays = [1];
while (decays.length <= MOST_PERIODS) decays.push(decays[decays.length - 1] * DECAY);

const ESTIMATE_MARGIN = Math.floor(FULL_CAPACITY / 100);
const ESTIMATE_WEIGHT = 1 / 4;

export class Pelt {
  /** The kernel's util_avg. */
  utilization: number;
  /** runnable_avg: the same, with the time spent waiting for the core. */
  runnable: number;
  /** util_est: the utilization at the last sleep, which rises at once and falls slowly. */
  estimate = 0;

  /** Decayed running time, in periods. */
  private sum: number;
  private runnableSum: number;
  /** The share of the current period that has passed. */
  private phase = 0;
  /** What a slow clock has taken from the idle time that the top one would have left. */
  private stolenUs = 0;
  private hasChangedSinceSleep = true;

  /** A new task starts at half of the capacity that its processor has to spare. */
  constructor(capacity: number = FULL_CAPACITY) {
    this.utilization = this.runnable = Math.floor(capacity / 2);
    this.sum = this.runnableSum = (PAST_WEIGHT * capacity) / FULL_CAPACITY / 2;
  }

  /**
   * Time counts by the work done in it, so utilization means the same at every frequency and on every core. `speed` is
   * a share of the fastest core's at its top frequency. A task that shares its core runs for only a part of the time.
   */
  run(durationUs: number, speed: number, runningShare = 1): void {
    this.accumulate(durationUs * speed, runningShare, 1);
    this.stolenUs += durationUs * (1 - speed);
  }

  idle(durationUs: number): void {
    // A saturated processor had no idle time to steal.
    const isSaturated = this.sum >= PAST_WEIGHT * (1 - 1 / FULL_CAPACITY);
    this.accumulate(durationUs + (isSaturated ? 0 : this.stolenUs), 0, 0);
    this.stolenUs = 0;
  }

  /** A running task that moves takes up the new core's clock, and leaves the old one's stolen time behind. */
  migrate(): void {
    this.stolenUs = 0;
  }

  /** util_est_update(). The estimate does not fall where a small core or a rival may have held the task back. */
  sleep(capacity: number = FULL_CAPACITY): void {
    if (!this.hasChangedSinceSleep) return;
    const fall = this.estimate - this.utilization;
    if (fall >= ESTIMATE_MARGIN && this.utilization > capacity) return;
    this.hasChangedSinceSleep = false;
    const hasWaited = this.utilization + ESTIMATE_MARGIN < this.runnable;
    if (fall <= 0) this.estimate = this.utilization;
    else if (fall >= ESTIMATE_MARGIN && !hasWaited) this.estimate = Math.floor(this.estimate - fall * ESTIMATE_WEIGHT);
  }

  private accumulate(durationUs: number, running: number, runnable: number): void {
    const end = this.phase + durationUs / PERIOD_US;
    const periods = Math.floor(end);
    if (periods === 0) {
      this.sum += running * (end - this.phase);
      this.runnableSum += runnable * (end - this.phase);
      this.phase = end;
      return;
    }
    const decay = decays[periods] ?? 0;
    const added = (1 - this.phase) * decay + (DECAY - decay) / (1 - DECAY) + (end - periods);
    this.sum = this.sum * decay + running * added;
    this.runnableSum = this.runnableSum * decay + runnable * added;
    this.phase = end - periods;
    this.utilization = Math.floor((FULL_CAPACITY * this.sum) / (PAST_WEIGHT + this.phase));
    this.runnable = Math.floor((FULL_CAPACITY * this.runnableSum) / (PAST_WEIGHT + this.phase));
    this.hasChangedSinceSleep = true;
  }
}
