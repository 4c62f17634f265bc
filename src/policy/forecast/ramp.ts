/**
 * A frame's first cycles are sure to run, and its last planned ones hardly ever do. So time buys most on the first:
 * the least expected energy comes from starting slow and speeding up, as in Lorch and Smith's PACE.
 */

import { type Cost, savingW } from '../efficient-costs.js';
import type { FrameProgress, FrequencyRequest } from '../part.js';
import type { Leg } from './work-model.js';

/** From `atS` after the start of the work, the frame runs at this cost. */
export interface Step<Of extends Cost = Cost> {
  readonly atS: number;
  readonly cost: Of;
  /** The chance that the frame is still running then. */
  readonly chance: number;
}

export interface Ramp<Of extends Cost = Cost> {
  readonly steps: readonly Step<Of>[];
  /** The expected energy, with the price of a miss times its chance. */
  readonly expectedJ: number;
  readonly expectedS: number;
  /** The halts between all the steps. */
  readonly haltsS: number;
}

export interface Goal {
  readonly legs: readonly Leg[];
  readonly expectedWork: number;
  /** The energy that is worth spending to prevent one miss. */
  readonly missJ: number;
  /** A step to a slower cost is taken only from above this speed, in work a second. */
  readonly leastSpeed: number;
}

/** One way to run a frame. */
export interface Course<Of extends Cost = Cost> {
  /** The efficient costs of a unit of work, from the fastest. */
  readonly costs: readonly Of[];
  /** The time from the start of the work until the frame is late. */
  readonly availableS: number;
  haltS(from: Of, to: Of): number;
}

/** A leg at one of the costs. The share `slowed` of it comes first, at the next slower cost. */
interface Run {
  readonly work: number;
  readonly chance: number;
  level: number;
  slowed: number;
}

/** Reserving time for halts can change the steps, and so the halts. This many rounds settle that. */
const FITTING_ROUNDS = 3;
/** This margin keeps the plan's own rounding, and the drains at its steps, from costing the deadline. */
const USABLE_SHARE = 0.998;

/**
 * Starts every leg at the top speed, and slows whichever saves most for the time. When the time is used up, it gives up
 * the last leg's time if what that saves is worth the risk.
 */
function slowedToFit({ legs, missJ, leastSpeed }: Goal, costs: readonly Cost[], budgetS: number): Run[] {
  const runs = legs.map(({ work, chance }): Run => ({ work, chance, level: 0, slowed: 0 }));
  const gainOf = ({ chance, level }: Run): number =>
    level + 1 < costs.length && costs[level].timeS * leastSpeed < 1
      ? chance * savingW(costs[level], costs[level + 1])
      : 0;
  const gains = runs.map(gainOf);
  const topS = costs[0].timeS;
  let leftS = legs.reduce((timeS, { work }) => timeS - work * topS, budgetS);
  let kept = legs.length;
  for (;;) {
    let best = 0;
    for (let index = 1; index < kept; index++) if (gains[index] > gains[best]) best = index;
    if (gains[best] === 0) return runs;
    const run = runs[best];
    const [fasterS, slowerS] = [costs[run.level].timeS, costs[run.level + 1].timeS];
    const addedS = run.work * (Math.min(slowerS, 1 / leastSpeed) - fasterS);
    for (; leftS < addedS && kept > best + 1 && runs[kept - 1].level === 0; kept--) {
      const { work, risk } = legs[kept - 1];
      if (gains[best] * work * topS <= risk * missJ) break;
      leftS += work * topS;
    }
    if (leftS <= 0) return runs;
    const isLast = leftS < addedS;
    const share = Math.min(leftS, addedS) / (run.work * (slowerS - fasterS));
    leftS -= addedS;
    if (isLast || slowerS * leastSpeed > 1) {
      gains[best] = 0;
      run.slowed = share;
      if (isLast) return runs;
    } else {
      run.level++;
      gains[best] = gainOf(run);
    }
  }
}

/** What the runs come to. A frame that outlasts them all goes on at the fastest cost. */
function rampOf<Of extends Cost>(
  { legs, missJ }: Goal,
  runs: readonly Run[],
  { costs, haltS, availableS }: Course<Of>,
): Ramp<Of> {
  const steps: Step<Of>[] = [];
  let [atS, haltsS, expectedJ, expectedS] = [0, 0, 0, 0];
  const add = (work: number, chance: number, cost: Of): void => {
    if (work === 0) return;
    const before = steps.at(-1)?.cost;
    if (cost !== before) {
      steps.push({ atS, cost, chance });
      const lostS = before ? haltS(before, cost) : 0;
      atS += lostS;
      haltsS += lostS;
    }
    atS += work * cost.timeS;
    expectedJ += chance * work * cost.energyJ;
    expectedS += chance * work * cost.timeS;
  };
  for (const [index, { work, chance, level, slowed }] of runs.entries()) {
    const startS = atS;
    add(work * slowed, chance, costs[level + 1]);
    add(work * (1 - slowed), chance, costs[level]);
    if (atS > availableS) expectedJ += missJ * legs[index].risk * Math.min((atS - availableS) / (atS - startS), 1);
  }
  if (steps.at(-1)?.cost !== costs[0]) steps.push({ atS, cost: costs[0], chance: 0 });
  return { steps, expectedJ, expectedS, haltsS };
}

function fittedRamp<Of extends Cost>(goal: Goal, course: Course<Of>): Ramp<Of> {
  for (let round = 1, reservedS = 0; ; round++) {
    const ramp = rampOf(goal, slowedToFit(goal, course.costs, course.availableS * USABLE_SHARE - reservedS), course);
    if (ramp.haltsS <= reservedS || round === FITTING_ROUNDS) return ramp;
    reservedS = ramp.haltsS;
  }
}

/** The ramps worth comparing. Where steps halt the processor, two of them may beat many. */
export function rampsFor<Of extends Cost>(goal: Goal, course: Course<Of>): Ramp<Of>[] {
  const { costs } = course;
  const full = fittedRamp(goal, course);
  if (full.haltsS === 0 || full.steps.length <= 2) return [full];
  const first = costs.indexOf(full.steps[0].cost);
  const starts = costs.slice(Math.max(first - 1, 1), first + 2);
  return [full, ...starts.map((start) => fittedRamp(goal, { ...course, costs: [costs[0], start] }))];
}

/** The ramp that keeps to one cost, unless that is too slow even for the expected work. */
export function steadyRamp<Of extends Cost>(goal: Goal, course: Course<Of>, cost: Of): Ramp<Of> | undefined {
  const availableS = course.availableS * USABLE_SHARE;
  if (goal.expectedWork * cost.timeS > availableS || cost.timeS * goal.leastSpeed > 1) return undefined;
  const runs = goal.legs.map(({ work, chance }): Run => ({ work, chance, level: 1, slowed: 0 }));
  return rampOf(goal, runs, { costs: [course.costs[0], cost], haltS: course.haltS, availableS });
}

/** Keeps the cheapest of the ramps that it is offered, and what that ramp was offered for. */
export class Cheapest<Of extends Cost, Owner> {
  ramp!: Ramp<Of>;
  owner!: Owner;
  private leastJ = Number.POSITIVE_INFINITY;

  constructor(private readonly goal: Goal) {}

  /** Whether all the work at this cost would be cheaper. If not, no ramp of dearer costs needs to be made. */
  canBeBeatenAt({ energyJ }: Cost): boolean {
    return this.goal.expectedWork * energyJ < this.leastJ;
  }

  offer(ramp: Ramp<Of>, owner: Owner, overheadJ = 0): void {
    if (this.ramp && ramp.expectedJ + overheadJ >= this.leastJ) return;
    [this.ramp, this.owner, this.leastJ] = [ramp, owner, ramp.expectedJ + overheadJ];
  }
}

/** The requests that take a frame through the steps, whose times count from `startS` after the frame's start. */
export function requestsOf<Of extends Cost>(
  steps: readonly Step<Of>[],
  startS: number,
  requestAt: (cost: Of, progress?: FrameProgress) => FrequencyRequest,
): FrequencyRequest {
  const from = (index: number, progress?: FrameProgress): FrequencyRequest => {
    const { frequencyHz, cluster } = requestAt(steps[index].cost, progress);
    const next = steps[index + 1];
    return { frequencyHz, cluster, timer: next && { atS: startS + next.atS, fire: (now) => from(index + 1, now) } };
  };
  return from(0);
}
