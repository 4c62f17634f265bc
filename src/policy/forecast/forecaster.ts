/** What `forecast` wants of a frame, on any processor: the work to plan for, and what a miss would cost. */

import { min } from 'd3-array';
import { isLate } from '../../workload/timing.js';
import type { Cost } from '../efficient-costs.js';
import type { FrameInfo, Outcome } from '../part.js';
import { exp } from './arithmetic.js';
import type { Goal } from './ramp.js';
import { blindLegs, type Leg, type ModelSettings, WorkModel } from './work-model.js';

export interface ForecastSettings extends ModelSettings {
  readonly headroom: number;
  readonly price: number;
  readonly misses: number;
}

/** Each miss adds `step` to the logarithm of the price, which rises by `most` at most. */
const RAISE = { step: 0.35, most: 4 } as const;
/** The first frame takes no risk that it can avoid. */
const BLIND_PRICE = 1e6;

/** The time from a frame's start until it is late, waking and moving included. */
export function availableSOf({ deadlineS, graceS, startDelayS = 0 }: FrameInfo): number {
  return startDelayS + deadlineS + graceS;
}

/** With a buffer, a frame could take the time of those after it. This speed keeps up and works the backlog off. */
function sustainingSpeed(frame: FrameInfo, meanWork: number): number {
  const { paceS, waitS, startDelayS = 0 } = frame;
  const dueS = waitS + availableSOf(frame);
  if (!isLate(dueS, paceS)) return 0;
  return meanWork / Math.max(paceS * (1 - waitS / dueS / 2) - startDelayS, 0.1 * paceS);
}

/** The energy of some work at the slowest of the costs that does it in time. */
function steadyJ(work: number, costs: readonly Cost[], availableS: number): number {
  return work * (costs.findLast(({ timeS }) => work * timeS <= availableS) ?? costs[0]).energyJ;
}

function goalOf(legs: readonly Leg[], missJ: number, leastSpeed: number): Goal {
  return { legs, expectedWork: legs.reduce((sum, { work, chance }) => sum + work * chance, 0), missJ, leastSpeed };
}

export class Forecaster {
  /** The likeliest work of the frame in hand, if there is anything to go by. */
  predictedWork: number | undefined;
  private readonly model: WorkModel;
  /** The logarithm of what misses have multiplied the price by. */
  private raise = 0;

  constructor(private readonly settings: ForecastSettings) {
    this.model = new WorkModel(settings);
  }

  /** `choices` has the efficient costs of each way to run the frame. */
  goalFor(frame: FrameInfo, choices: readonly (readonly Cost[])[]): Goal {
    const { model, settings } = this;
    const availableS = availableSOf(frame);
    const energyOf = (work: number): number =>
      Math.abs(min(choices, (costs) => steadyJ(work, costs, availableS)) as number);
    const predicted = model.predict(frame);
    this.predictedWork = predicted;
    if (predicted === undefined) {
      const mostWork = ((1 - settings.headroom) * availableS) / (min(choices, ([{ timeS }]) => timeS) as number);
      return goalOf(blindLegs(mostWork), BLIND_PRICE * energyOf(mostWork), 0);
    }
    // A small frame is as bad to miss as one of the usual size.
    const missJ = settings.price * exp(this.raise) * energyOf(Math.max(predicted, model.meanWork));
    return goalOf(model.legsAround(predicted, frame), missJ, sustainingSpeed(frame, model.meanWork));
  }

  /** The price settles where the share of misses is the one that is tolerated. */
  learn(frame: FrameInfo, { timeS, isDropped }: Outcome, work: number): void {
    if (this.predictedWork !== undefined) {
      const isMissed = isDropped || isLate(timeS, availableSOf(frame));
      const raise = this.raise + RAISE.step * (Number(isMissed) - this.settings.misses);
      this.raise = Math.min(Math.max(raise, 0), RAISE.most);
    }
    this.model.learn(frame, work);
  }
}
