/** Hands out a stream's schedule frame by frame. It plans a window at a time, and again when the run leaves the plan. */

import { dueS, isLate, paceS } from '../../workload/timing.js';
import { framesOf } from './cost-model.js';
import type { Planner, Start, Usable } from './planner.js';
import type { Step } from './steps.js';

/** The frames that one window fixes, and those that it plans beyond them, which the next window plans again. */
const WINDOW_FRAMES = { least: 2, most: 2048 } as const;
const LOOKAHEAD_FRAMES = { least: 4, most: 128 } as const;
const ROUNDING_S = 1e-9;

export class Follower {
  /** The plan from the frame `from` on. The frames before `until` are fixed. */
  private steps: Step[] = [];
  private from = 0;
  private until = 0;
  private windowFrames: number = WINDOW_FRAMES.most;
  private usable: Usable | undefined;

  constructor(readonly planner: Planner) {}

  /** Returns the frame's step, and the next one's. `usable` must be another object only when the limits change. */
  stepsAt(index: number, usable: Usable, start: Start): [step: Step, next: Step | undefined] {
    const planned = this.steps[index - this.from];
    if (!planned || usable !== this.usable || !this.stillFits(planned, index, start)) {
      // Where one plan was spoilt, the next is likely to be as soon.
      if (planned) this.windowFrames = Math.max(index - this.from, WINDOW_FRAMES.least);
      this.usable = usable;
      this.steps = this.planWindow(index, usable, start);
      this.from = index;
    } else if (index + 1 === this.until && this.from + this.steps.length < framesOf(this.planner.model)) {
      this.windowFrames = Math.min(2 * this.windowFrames, WINDOW_FRAMES.most);
      this.steps = [planned, ...this.planWindow(index + 1, usable, planned)];
      this.from = index;
    }
    return [this.steps[index - this.from], this.steps[index - this.from + 1]];
  }

  private planWindow(from: number, usable: Usable, origin: Step | Start): Step[] {
    const { planner, windowFrames } = this;
    const { least, most } = LOOKAHEAD_FRAMES;
    const lookahead = Math.min(Math.max(windowFrames, least), most) + 2 * Math.ceil(planner.model.timing.bufferFrames);
    this.until = from + windowFrames;
    return planner.plan(from, Math.min(this.until + lookahead, framesOf(planner.model)), usable, origin);
  }

  /** A step holds if it starts no later than planned, or if it has the time to spare. */
  private stillFits({ previous, first, last, startS, timeS, isMissed }: Step, index: number, start: Start): boolean {
    const { timing } = this.planner.model;
    const realStartS = start.waitS + start.delayS(first) + start.haltS(first);
    if (realStartS <= (previous?.waitS ?? 0) + startS + ROUNDING_S) return true;
    const limitS = Math.min(dueS(timing, index), paceS(timing, index));
    return first === last && !isMissed && !isLate(realStartS + timeS - startS, limitS);
  }
}
