import type { FrameInfo } from '../policy/part.js';
import { areFramesIndependent, backlogS, deadlineAt, dueS, paceS, periodAt, type Timing } from '../workload/timing.js';

/** The span of time that one frame answers for, from its start. */
export interface Slot {
  /** The time until the next frame arrives. What the frame leaves of it is spent idle. */
  readonly spanS: number;
  /** When the frame is dropped. */
  readonly dropS: number;
}

/** Policies divide by the deadline, so a deadline that has already passed is given as this value. */
const LEAST_DEADLINE_S = 1e-9;

/** Follows a run's frames through their arrivals. All times count from the arrival of the coming frame. */
export class Timeline {
  /** How long the coming frame waits for earlier frames. */
  waitS = 0;
  /** How long the processor is idle before the coming frame. */
  idleS = 0;
  private index = 0;

  constructor(
    private readonly timing: Timing,
    private readonly frames: number,
    private readonly warmupFrames = 0,
  ) {}

  /** The time from the coming frame's start until it is due. It is negative if the frame starts after that. */
  get availableS(): number {
    return dueS(this.timing, this.index) - this.waitS;
  }

  get slot(): Slot {
    const { timing, index } = this;
    const periodS = periodAt(timing, index);
    // Every policy of a study is charged for the same length of time: until the last frame is due.
    const isLast = index === this.frames - 1 && !areFramesIndependent(timing);
    return {
      spanS: (isLast ? Math.max(periodS, dueS(timing, index)) : periodS) - this.waitS,
      dropS: timing.late === 'drop' ? this.availableS : Number.POSITIVE_INFINITY,
    };
  }

  info(type: string, bytes: number | undefined): FrameInfo {
    const { index, timing, waitS, idleS } = this;
    const deadlineS = Math.max(deadlineAt(timing, index) - waitS, LEAST_DEADLINE_S);
    return {
      index,
      type,
      bytes,
      deadlineS,
      graceS: Math.max(this.availableS - deadlineS, 0),
      paceS: paceS(timing, index),
      waitS,
      idleS,
    };
  }

  /** On a device, a frame first loses some of its time to waking a core and moving to it. */
  infoOnDevice(type: string, bytes: number | undefined, cluster: string, delayS: number): FrameInfo {
    const { index, deadlineS, graceS, paceS: pace, waitS, idleS } = this.info(type, bytes);
    const startDelayS = Math.min(delayS, deadlineS - LEAST_DEADLINE_S);
    return {
      index,
      type,
      bytes,
      deadlineS: deadlineS - startDelayS,
      graceS,
      paceS: pace,
      waitS,
      idleS,
      cluster,
      startDelayS,
    };
  }

  advance(timeS: number): void {
    const { timing, index } = this;
    const endS = this.waitS + timeS;
    this.index++;
    this.waitS = this.index === this.warmupFrames ? 0 : Math.max(backlogS(timing, index, endS), 0);
    this.idleS = Math.max(periodAt(timing, index) - endS, 0);
  }
}
