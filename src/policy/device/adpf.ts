import { InputError } from '../../base/errors.js';
import { deadlineAt } from '../../workload/timing.js';
import { FULL_CAPACITY } from '../governors/pelt.js';
import { fraction, quantity, wholeNumber } from '../parameters.js';
import type { ClockPart } from '../part.js';
import { defineDevicePart } from './hooks.js';

/** A vote lapses after this many targets, and a new session's boost after half as many. */
const STALE_TARGETS = 15;
/** A report that is due to the microsecond is not held back by rounding. */
const ROUNDING_S = 1e-6;

/** The HAL counts in whole steps of 100 µs, and rounds towards zero. */
const stepsIn = (timeS: number): number => Math.trunc(Math.round(timeS * 1e9) / 1e5);

/** This follows PowerHintSession.cpp of the Pixel's power HAL, with the constants that the Pixel 6 ships. */
export const adpf: ClockPart = defineDevicePart({
  name: 'adpf',
  description: "Android's performance hints: feedback on each frame's time sets a floor under the task's utilization",
  controls: ['clamps'],
  reactsTo: 'deadline',
  needsGovernor: true,
  parameters: {
    slack: fraction('The share of the deadline that the target leaves free.', 0),
    rate: wholeNumber('The least time between reports, in µs; 0 reports every frame.', 166_667, 0),
    up: quantity('PID_Po: the gain for a late frame.', 2),
    down: quantity('PID_Pu: the gain for an early one.', 1),
    kd: quantity('PID_Do: the gain for an error that has grown.', 500),
    init: wholeNumber('UclampMin_Init.', 162, 0, FULL_CAPACITY),
    min: wholeNumber('UclampMin_Low.', 2, 0, FULL_CAPACITY),
    max: wholeNumber('UclampMin_High, which is also the boost of a new session.', 480, 0, FULL_CAPACITY),
  },
  onDevice({ system, parameters: { slack, rate, up, down, kd, init, min, max } }) {
    if (min > max) throw new InputError(`min is ${min} and max is ${max}; make min the smaller`);
    return {
      stream(task) {
        let targetS = 0;
        let [floor, lastError] = [init, 0];
        let reportedS: number | undefined;
        return {
          beforeFrame({ index }): undefined {
            targetS = (1 - slack) * deadlineAt(task.timing, index);
            const lastsS =
              reportedS === undefined
                ? (STALE_TARGETS * targetS) / 2
                : Math.max(STALE_TARGETS * targetS, (2 * rate) / 1e6);
            const vote = reportedS === undefined ? max : floor;
            task.clampMin = system.nowS - (reportedS ?? 0) < lastsS ? vote : 0;
          },
          afterFrame(_, { timeS }): void {
            const error = stepsIn(timeS - targetS);
            const growth = error - lastError;
            lastError = error;
            // Only the last frame of a batch counts.
            if (reportedS !== undefined && system.nowS - reportedS < rate / 1e6 - ROUNDING_S) return;
            reportedS = system.nowS;
            const derivative = growth > 0 ? Math.trunc((kd * growth) / Math.max(stepsIn(targetS), 1)) : 0;
            floor = Math.max(Math.min(floor + Math.trunc((error > 0 ? up : down) * error) + derivative, max), min);
            task.clampMin = floor;
          },
        };
      },
    };
  },
});
