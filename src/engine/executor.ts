/** The interface between the engine, which owns time, and what does the work of a frame. */

import type { Powered } from '../core/activity.js';
import type { Frequencies } from '../machine/frequencies.js';
import type { FramePlan, FrameProgress, IntervalSample, Outcome } from '../policy/part.js';

/** Why a running frame gave control back to the engine. */
export const enum Stop {
  Finished,
  /** The frame's timer is due, and the frame has work left. */
  Timer,
  /** The frame has reached the time at which it is dropped. */
  Deadline,
  /** The frame has completed one of the policy's intervals of operations. */
  Interval,
  /** The rest of the frame's work has yet to be produced. */
  Starved,
}

/** What held from one moment of a frame until the next step. */
export interface Step extends Partial<Powered> {
  readonly startS: number;
  readonly frequencyHz: number;
}

/** A frame that has been run and priced. Each executor adds what it knows. */
export interface Execution {
  readonly outcome: Outcome;
  /** The busy time in which the clock was changing, and nothing ran. */
  readonly haltS: number;
  /** The share of a dropped frame's work that was done, if its whole work is known. */
  readonly doneShare?: number;
  /** The steps inside the frame, if they were asked for. */
  readonly steps?: readonly Step[];
  /** The energy of the same work at another frequency, if that can be told without running it again. */
  energyAt?(frequencyHz: number): number;
}

/** How a frame runs from some moment on. */
export interface Setting {
  readonly plan: FramePlan;
  /** The frequency that the clock grants for the plan's request. */
  readonly frequencyHz: number;
  /** How long the frame stands still before it goes on. */
  readonly haltS: number;
}

/** A frame under way. All its times count from its start. */
export interface RunningFrame<Done extends Execution> {
  readonly progress: FrameProgress;
  runUntil(timerS: number, dropS: number): Stop;
  changeTo(setting: Setting): void;
  /** What the interval that has just ended was like. */
  takeSample?(): IntervalSample;
  finish(): Done;
}

export interface FrameWork<Done extends Execution> {
  readonly type: string;
  /** The compressed size, if the policy may know it beforehand. */
  readonly bytes?: number;
  /** What the frame leaves of `spanS` is spent idle. */
  start(setting: Setting, spanS: number): RunningFrame<Done>;
}

export interface Executor<Done extends Execution> {
  readonly clock: Frequencies;
  /**
   * Produces the frames, and calls `resume` whenever there is more work to take. A codec runs to its end in one call,
   * so it is the engine that waits. With `isRepeatable`, each frame can be started any number of times.
   */
  supply(resume: () => void, isRepeatable: boolean): Promise<void>;
  /** The next frame, if it has been produced. With `isWatched`, its executions have their steps. */
  take(isWatched: boolean): FrameWork<Done> | undefined;
  /** Tells the executor which of a frame's executions really happened, so that the next frame goes on from that one. */
  commit?(execution: Done): void;
}
