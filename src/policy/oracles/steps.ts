/** One frame of a schedule, and the sets of partial schedules that the planner keeps. */

import type { IdleState } from '../device/system.js';
import type { FramePlan } from '../part.js';
import type { Setting } from './cost-model.js';

/** How one frame runs, with the totals of the schedule that ends in it. */
export class Step {
  previous: Step | undefined = undefined;
  /** The frame starts at `first`, and changes to `last` at `changeS` if that is another. */
  first: Setting;
  last: Setting;
  changeS = 0;
  /** Whether the clock is set to `first` as soon as the previous frame ends. Otherwise it idles at its lowest. */
  isPreset = false;
  /** The time lost before work begins, and the frame's whole time. */
  startS = 0;
  timeS = 0;
  isMissed = false;
  /** How long the next frame waits for this one, or else how long the core idles, and in which state. */
  waitS = 0;
  idleS = 0;
  idleState: IdleState | undefined = undefined;
  /** How long after its arrival the next frame can start, less the idle time that hides a change of clock. */
  readyS = 0;
  misses = 0;
  /** The energy until the frame ends, and the same with an estimate for the idling and waking after it. */
  energyJ = 0;
  costJ = 0;

  constructor(setting: Setting) {
    this.first = this.last = setting;
  }

  /** Written out, so that every step has one shape in the planner's hot loop. */
  copy(): Step {
    const step = new Step(this.first);
    step.previous = this.previous;
    step.last = this.last;
    step.changeS = this.changeS;
    step.isPreset = this.isPreset;
    step.startS = this.startS;
    step.timeS = this.timeS;
    step.isMissed = this.isMissed;
    step.waitS = this.waitS;
    step.idleS = this.idleS;
    step.idleState = this.idleState;
    step.readyS = this.readyS;
    step.misses = this.misses;
    step.energyJ = this.energyJ;
    step.costJ = this.costJ;
    return step;
  }
}

export function planOf({ first, last, changeS }: Step): FramePlan {
  return first === last ? first.plan : { ...first.plan, timer: { atS: changeS, fire: () => last.plan } };
}

function isCheaper(a: Step, b: Step): boolean {
  return a.misses < b.misses || (a.misses === b.misses && a.costJ < b.costJ);
}

function isEarlier(a: Step, b: Step): boolean {
  if (a.misses !== b.misses) return a.misses < b.misses;
  return a.readyS < b.readyS || (a.readyS === b.readyS && a.costJ < b.costJ);
}

function isDominated(step: Step, others: readonly Step[]): boolean {
  for (const other of others)
    if (other.readyS <= step.readyS && other.idleState === step.idleState && isCheaper(other, step)) return true;
  return false;
}

/**
 * The best schedules that end on one domain or at one setting: the cheapest in each bucket of similar end states,
 * and the earliest of all, so that rounding into buckets costs no deadline.
 */
export class Survivors {
  private earliest: Step | undefined;
  private readonly cheapest: (Step | undefined)[] = [];

  wants(step: Step, bucket: number): boolean {
    const rival = this.cheapest[bucket];
    return !rival || isCheaper(step, rival) || !this.earliest || isEarlier(step, this.earliest);
  }

  add(step: Step, bucket: number): void {
    const rival = this.cheapest[bucket];
    if (!rival || isCheaper(step, rival)) this.cheapest[bucket] = step;
    if (!this.earliest || isEarlier(step, this.earliest)) this.earliest = step;
  }

  /** Empties the set into a list: its Pareto front in cost and readiness for each idle state, less the `known` steps. */
  moveTo(list: Step[], known: readonly Step[] = []): void {
    const { earliest, cheapest } = this;
    if (!earliest) return;
    const all = [earliest];
    for (let bucket = 0; bucket < cheapest.length; bucket++) {
      const step = cheapest[bucket];
      if (!step) continue;
      if (step !== earliest) all.push(step);
      cheapest[bucket] = undefined;
    }
    this.earliest = undefined;
    for (const step of all) if (!known.includes(step) && !isDominated(step, all)) list.push(step);
  }
}
