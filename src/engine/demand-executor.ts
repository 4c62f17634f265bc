/** The executor for frames whose demand is known: so many cycles, and so much time in memory. */

import type { TableClock } from '../machine/opp-table.js';
import type { FrameProgress, OfflineProfile } from '../policy/part.js';
import { type Demands, labelsAt } from '../workload/demands.js';
import { isLate, type Timing } from '../workload/timing.js';
import {
  type Execution,
  type Executor,
  type FrameWork,
  type RunningFrame,
  type Setting,
  type Step,
  Stop,
} from './executor.js';

const FRAMES_BETWEEN_PAUSES = 20_000;

export interface DemandExecution extends Execution {
  /** The energy used while the frame ran. The rest of the outcome's energy is idle energy. */
  readonly activeJ: number;
}

interface Demand {
  readonly cycles: number;
  readonly memoryS: number;
}

function demandAt({ cycles, memoryS }: Demands, index: number): Demand {
  return { cycles: cycles[index], memoryS: memoryS?.[index] ?? 0 };
}

/** A frame of known demand. Its stalls are spread evenly and draw the busy power. A halt draws the idle power. */
class DemandFrame implements RunningFrame<DemandExecution> {
  private frequencyHz = 0;
  private isSteady = true;
  /** The share of the demand that has yet to run. */
  private left = 1;
  private elapsedS = 0;
  private haltS = 0;
  private activeJ = 0;
  private haltJ = 0;
  /** The clock cycles so far, including those that pass in stalls. */
  private clockCycles = 0;

  constructor(
    private readonly demand: Demand,
    private readonly clock: TableClock,
    setting: Setting,
    private readonly spanS: number,
    private readonly steps: Step[] | undefined,
  ) {
    this.enter(setting);
  }

  get progress(): FrameProgress {
    return { elapsedS: this.elapsedS, cycles: (1 - this.left) * this.demand.cycles, frequencyHz: this.frequencyHz };
  }

  runUntil(timerS: number, dropS: number): Stop {
    const { demand, frequencyHz, elapsedS, left, steps } = this;
    steps?.push({ startS: steps.length > 0 ? elapsedS : 0, frequencyHz });
    const wholeS = demand.cycles / frequencyHz + demand.memoryS;
    const untilS = Math.max(Math.min(timerS, dropS), elapsedS);
    const isFinished = !isLate(elapsedS + left * wholeS, untilS);
    const runS = isFinished ? left * wholeS : untilS - elapsedS;
    this.left = isFinished ? 0 : left - runS / wholeS;
    this.elapsedS = isFinished ? elapsedS + runS : untilS;
    this.activeJ += this.clock.pointAt(frequencyHz).powerW * runS;
    this.clockCycles += frequencyHz * runS;
    if (isFinished) return Stop.Finished;
    return this.elapsedS >= dropS ? Stop.Deadline : Stop.Timer;
  }

  changeTo(setting: Setting): void {
    this.isSteady = false;
    this.enter(setting);
  }

  finish(): DemandExecution {
    const { demand, frequencyHz, isSteady, left, haltS, activeJ, clockCycles, steps } = this;
    const cycles = (1 - left) * demand.cycles;
    const runningS = this.elapsedS - haltS;
    // Timers that change nothing must not leave their rounding in the time.
    const timeS = isSteady && left === 0 ? haltS + demand.cycles / frequencyHz + demand.memoryS : this.elapsedS;
    const outcome = {
      frequencyHz: isSteady || runningS <= 0 ? frequencyHz : clockCycles / runningS,
      instructions: cycles,
      cycles,
      ipc: cycles > 0 ? cycles / clockCycles : 1,
      timeS,
      energyJ: activeJ + this.haltJ + this.clock.pointAt(frequencyHz).idleW * Math.max(this.spanS - timeS, 0),
      busyPowerW: runningS > 0 ? activeJ / runningS : 0,
      memoryS: (1 - left) * demand.memoryS,
      isDropped: left > 0,
    };
    return { outcome, haltS, steps, activeJ, doneShare: left > 0 ? 1 - left : undefined };
  }

  private enter({ frequencyHz, haltS }: Setting): void {
    this.frequencyHz = frequencyHz;
    if (haltS === 0) return;
    this.elapsedS += haltS;
    this.haltS += haltS;
    this.haltJ += this.clock.pointAt(frequencyHz).idleW * haltS;
  }
}

export class DemandExecutor implements Executor<DemandExecution> {
  private taken = 0;
  private supplied = 0;

  /** `pause` is awaited now and then, so that the thread can show progress and be aborted. */
  constructor(
    private readonly demands: Demands,
    readonly clock: TableClock,
    private readonly pause?: (frames: number) => Promise<void>,
  ) {}

  async supply(resume: () => void): Promise<void> {
    const { length } = this.demands.cycles;
    while (this.supplied < length) {
      await this.pause?.(this.supplied);
      this.supplied = Math.min(this.supplied + FRAMES_BETWEEN_PAUSES, length);
      resume();
    }
  }

  take(isWatched: boolean): FrameWork<DemandExecution> | undefined {
    if (this.taken === this.supplied) return undefined;
    const demand = demandAt(this.demands, this.taken);
    const { type, bytes } = labelsAt(this.demands, this.taken++);
    return {
      type,
      bytes,
      start: (setting, spanS) => new DemandFrame(demand, this.clock, setting, spanS, isWatched ? [] : undefined),
    };
  }

  offlineProfile(timing: Timing): OfflineProfile {
    return {
      timing,
      warmupFrames: 0,
      demands: this.demands,
      timeIntervals: () => Promise.reject(new Error('a known demand has no operations to count')),
      eachFrameCosts: () => Promise.reject(new Error('a known demand needs no trial runs')),
    };
  }
}
