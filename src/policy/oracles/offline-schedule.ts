/**
 * The least-energy schedule for frames that arrive and are due in order, in one pass. Every frame starts at its top
 * speed and makes offers: so many more seconds for so many joules saved. Time before the next arrival is free, and
 * goes to the best offers. What would overrun a deadline is cut from the worst. Costs are convex, so this is exact.
 * Where a cycle costs the same in every frame, it is the schedule of Yao, Demers and Shenker.
 */

import { backlogS, dueS, type Timing } from '../../workload/timing.js';
import { type Cost, efficientCosts, savingW } from '../efficient-costs.js';

/** The frame runs at one of the two frequencies or a mixture, and ends `endS` after it arrived. */
export interface ScheduledFrame {
  fastHz: number;
  slowHz: number;
  timeS: number;
  endS: number;
}

interface Offer {
  readonly frame: ScheduledFrame;
  readonly fastHz: number;
  readonly slowHz: number;
  readonly savingW: number;
  timeS: number;
}

const ROUNDING_SHARE = 1e-9;

export class OfflineSchedule {
  readonly frames: ScheduledFrame[] = [];
  /** Frames are planned to end this much early, so that rounding cannot make one late. */
  readonly roundingS: number;

  /** The offers still open, from the worst to the best. */
  private readonly offers: Offer[] = [];
  private offeredS = 0;
  /** How long the next frame waits after its arrival, if no more offers are taken. */
  private waitS = 0;

  /** Each frame keeps `switchS` free for a change of frequency. */
  constructor(
    private readonly timing: Timing,
    private readonly switchS: number,
  ) {
    this.roundingS = ROUNDING_SHARE * dueS(timing);
  }

  /** Takes the next frame's costs, from the slowest clock to the fastest. */
  add(costs: readonly Cost[]): void {
    const [fastest, ...slower] = efficientCosts(costs);
    const frame = {
      fastHz: fastest.frequencyHz,
      slowHz: fastest.frequencyHz,
      timeS: fastest.timeS + this.switchS,
      endS: Number.NaN,
    };
    const index = this.frames.push(frame) - 1;
    slower.reduce((faster, cost) => {
      this.open({
        frame,
        fastHz: faster.frequencyHz,
        slowHz: cost.frequencyHz,
        savingW: savingW(faster, cost),
        timeS: cost.timeS - faster.timeS,
      });
      return cost;
    }, fastest);

    const endS = this.waitS + frame.timeS;
    // With no time even for a switch, the frame before must leave the clock at the top.
    const overrunS = endS - dueS(this.timing, index);
    const previous = this.frames.at(-2);
    if (previous && overrunS > 0 && overrunS <= this.switchS) previous.fastHz = previous.slowHz = fastest.frequencyHz;
    this.withdrawWorst(endS + this.offeredS - (dueS(this.timing, index) - this.roundingS));
    const nextWaitS = backlogS(this.timing, index, endS);
    this.takeBest(-nextWaitS);
    this.waitS = Math.max(nextWaitS, 0);
  }

  finish(): void {
    this.takeBest(Number.POSITIVE_INFINITY);
    let waitS = 0;
    for (const [index, frame] of this.frames.entries()) {
      frame.endS = waitS + frame.timeS;
      waitS = Math.max(backlogS(this.timing, index, frame.endS), 0);
    }
  }

  /** Among equal offers the earlier is the better, which keeps each frame's own in their order. */
  private open(offer: Offer): void {
    const { offers } = this;
    let at = offers.length;
    for (; at > 0 && offers[at - 1].savingW >= offer.savingW; at--) offers[at] = offers[at - 1];
    offers[at] = offer;
    this.offeredS += offer.timeS;
  }

  private withdrawWorst(timeS: number): void {
    for (let leftS = timeS; leftS > 0 && this.offers.length > 0; ) {
      leftS -= this.shorten(this.offers[0], leftS);
      if (this.offers[0].timeS === 0) this.offers.shift();
    }
  }

  private takeBest(timeS: number): void {
    for (let leftS = timeS; leftS > 0 && this.offers.length > 0; ) {
      const offer = this.offers[this.offers.length - 1];
      const takenS = this.shorten(offer, leftS);
      offer.frame.timeS += takenS;
      offer.frame.fastHz = offer.fastHz;
      offer.frame.slowHz = offer.slowHz;
      leftS -= takenS;
      if (offer.timeS === 0) this.offers.pop();
    }
    if (this.offers.length === 0) this.offeredS = 0;
  }

  private shorten(offer: Offer, mostS: number): number {
    const timeS = Math.min(offer.timeS, mostS);
    offer.timeS -= timeS;
    this.offeredS -= timeS;
    return timeS;
  }
}
