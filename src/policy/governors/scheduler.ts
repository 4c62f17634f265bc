/**
 * What Linux's scheduler shows a governor of one task on an otherwise idle, tickless processor. Governors have no
 * timer of their own: they are called when the task wakes, at each tick while it runs, and when it sleeps.
 */

import type { Frequencies } from '../../machine/frequencies.js';
import { type Parameter, searching, wholeNumber } from '../parameters.js';
import type { FrequencyRequest, PolicyHooks } from '../part.js';

export type SchedulerEvent = 'wake' | 'tick' | 'sleep';

export interface Governor {
  run(durationUs: number, frequencyHz: number): void;
  idle(durationUs: number): void;
  /** Returns a frequency that the clock has, or nothing to leave the clock as it is. */
  update(nowUs: number, event: SchedulerEvent, frequencyHz: number): number | undefined;
}

export const DEFAULT_TICK_HZ = 250;
/** It is not searched, since a change needs another kernel. */
export const tickParameter: Parameter<number> = searching(
  [],
  wholeNumber('Scheduler ticks a second: CONFIG_HZ.', DEFAULT_TICK_HZ, 1, 100_000),
);

/** The kernel's default least time between changes: half as much again as the latency, or 1 ms if that is unknown. */
export function transitionDelayUs({ latencyS }: Frequencies): number {
  const latencyUs = wholeUs(latencyS);
  return latencyUs > 0 ? latencyUs + (latencyUs >> 1) : 1000;
}

export function wholeUs(timeS: number): number {
  return Math.round(timeS * 1e6);
}

/** Governors start at the top frequency, where a kernel boots. Their clock counts whole microseconds. */
export function governorHooks(governor: Governor, clock: Frequencies, ticksPerSecond: number): PolicyHooks {
  const tickUs = wholeUs(1 / ticksPerSecond);
  let frequencyHz = clock.maxHz;
  let [nowUs, frameStartS] = [0, 0];
  let frameEndS = 0;

  const update = (event: SchedulerEvent): void => {
    frequencyHz = governor.update(nowUs, event, frequencyHz) ?? frequencyHz;
  };
  const runUntil = (timeUs: number): void => {
    if (timeUs > nowUs) governor.run(timeUs - nowUs, frequencyHz);
    nowUs = Math.max(nowUs, timeUs);
  };
  let nextTickUs = tickUs;
  const request = (): FrequencyRequest => ({
    frequencyHz,
    timer: { atS: Math.max(nextTickUs / 1e6 - frameStartS, 0), fire },
  });
  const fire = (): FrequencyRequest => {
    runUntil(nextTickUs);
    update('tick');
    nextTickUs += tickUs;
    return request();
  };

  return {
    beforeFrame({ index, idleS }): FrequencyRequest {
      frameStartS = frameEndS + idleS;
      const startUs = wholeUs(frameStartS);
      // With a frame waiting, the task never sleeps.
      if (startUs > nowUs) {
        update('sleep');
        governor.idle(startUs - nowUs);
        nowUs = startUs;
        nextTickUs = (Math.floor(nowUs / tickUs) + 1) * tickUs;
        update('wake');
      } else if (index === 0) {
        update('wake');
      }
      return request();
    },
    afterFrame(_, { timeS }): void {
      frameEndS = frameStartS + timeS;
      runUntil(wholeUs(frameEndS));
    },
  };
}
