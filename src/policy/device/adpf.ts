import { InputError } from '../../base/errors.js';
import { deadlineAt } from '../../workload/timing.js';
import { FULL_CAPACITY } from '../governors/pelt.js';
import { wholeUs } from '../governors/scheduler.js';
import { fraction, quantity, wholeNumber } from '../parameters.js';
import type { ClockPart } from '../part.js';
import { defineDevicePart } from './hooks.js';

/** A vote lapses after this many targets, and a new session's boost after half as many. */
const STALE_TARGETS = 15;

/** The HAL counts in whole steps of 100 µs, and rounds towards zero. */
const stepsIn = (timeS: number): number => Math.trunc(Math.round(timeS * 1e9) / 1e5);

/**
 * The application's side, after performance_hint.cpp of Android. A late frame is reported at once, and so is every
 * frame for `rateUs` after the target is met again. Only then are frames held back, for `rateUs` at a time.
 */
class HintClient {
  private firstMetUs: number | undefined;
  private lastMetUs: number | undefined;

  constructor(private readonly rateUs: number) {}

  reports(nowUs: number, isLate: boolean): boolean {
    const { rateUs } = this;
    if (isLate) {
      this.firstMetUs = undefined;
      return true;
    }
    const sinceLastUs = nowUs - (this.lastMetUs ?? Number.NEGATIVE_INFINITY);
    if (this.firstMetUs === undefined || sinceLastUs > 2 * rateUs) this.firstMetUs = nowUs;
    if (nowUs - this.firstMetUs > rateUs && sinceLastUs <= rateUs) return false;
    this.lastMetUs = nowUs;
    return true;
  }
}

/** This follows PowerHintSession.cpp of the Pixel's power HAL, with the constants that the Pixel 6 ships. */
export const adpf: ClockPart = defineDevicePart({
  name: 'adpf',
  description: "Android's performance hints: feedback on each frame's time sets a floor under the task's utilization",
  controls: ['clamps'],
  reactsTo: 'deadline',
  needsGovernor: true,
  parameters: {
    slack: fraction('The share of the deadline that the target leaves free.', 0),
    rate: wholeNumber(
      'The time between reports in a long run of frames on time, in µs; 0 reports every frame.',
      166_667,
      0,
    ),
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
        let [floor, lastError, reportedError] = [init, 0, 0];
        let client = new HintClient(rate);
        let reportedS: number | undefined;
        return {
          beforeFrame({ index }): undefined {
            const lastTargetS = targetS;
            targetS = (1 - slack) * deadlineAt(task.timing, index);
            // A new target discards the frames that were held back, and starts the client afresh.
            if (stepsIn(targetS - lastTargetS) !== 0) [client, lastError] = [new HintClient(rate), reportedError];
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
            if (!client.reports(wholeUs(system.nowS), Math.round((timeS - targetS) * 1e9) >= 0)) return;
            // Only the last frame of a batch counts.
            [reportedS, reportedError] = [system.nowS, error];
            const derivative = growth > 0 ? Math.trunc((kd * growth) / Math.max(stepsIn(targetS), 1)) : 0;
            floor = Math.max(Math.min(floor + Math.trunc((error > 0 ? up : down) * error) + derivative, max), min);
            task.clampMin = floor;
          },
        };
      },
    };
  },
});
