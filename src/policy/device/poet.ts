/** POET, by Imes, Kim, Maggio and Hoffmann (RTAS 2015), with the constants of libpoet. */

import { fraction, wholeNumber } from '../parameters.js';
import { type ClockPart, type FramePlan, workScale } from '../part.js';
import { defineDevicePart } from './hooks.js';
import type { System } from './system.js';

const KALMAN = { processNoise: 1e-5, measurementNoise: 0.01, firstEstimate: 0.2, firstVariance: 1 } as const;

interface Configuration {
  readonly plan: FramePlan;
  /** The speed over the slowest configuration's. */
  readonly speedup: number;
  readonly powerW: number;
}

/** So many frames of the next window run in the lower configuration, and the rest in the upper. */
interface Schedule {
  readonly lower: Configuration;
  readonly upper: Configuration;
  lowerFrames: number;
}

function configurationsOf({ namedClusters }: System): Configuration[] {
  const all = namedClusters
    .flatMap(({ name, points, capacity }) =>
      points.map(({ frequencyHz, activeW, sharedW }) => ({
        plan: { cluster: name, frequencyHz },
        speed: capacity * frequencyHz,
        powerW: activeW + sharedW,
      })),
    )
    .sort((a, b) => a.speed - b.speed);
  return all.map(({ plan, speed, powerW }) => ({ plan, speedup: speed / all[0].speed, powerW }));
}

/** The cheapest pair of configurations that together give the speed-up over a window. */
function scheduleFor(configurations: readonly Configuration[], speedup: number, window: number): Schedule {
  let [best, leastCost]: [Schedule | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
  const lowers = configurations.filter((one) => one.speedup <= speedup);
  for (const upper of configurations.filter((one) => one.speedup >= speedup)) {
    for (const lower of lowers) {
      const share =
        upper.speedup === lower.speedup
          ? 0
          : (lower.speedup * (upper.speedup - speedup)) / (speedup * (upper.speedup - lower.speedup));
      const lowerFrames = Math.floor(window * share);
      const cost =
        (lowerFrames * lower.powerW) / lower.speedup + ((window - lowerFrames) * upper.powerW) / upper.speedup;
      if (cost < leastCost) [best, leastCost] = [{ lower, upper, lowerFrames }, cost];
    }
  }
  return best as Schedule;
}

export const poet: ClockPart = defineDevicePart({
  name: 'poet',
  description:
    'A controller that holds the mean time of a window of frames at the deadline, with the cheapest clusters and clocks',
  controls: ['placement', 'frequency'],
  reactsTo: 'deadline',
  parameters: {
    window: wholeNumber('Frames between decisions.', 20, 1, 100_000),
    slack: fraction('The share of the deadline that the goal leaves free.', 0),
  },
  onDevice({ system, parameters: { window, slack } }) {
    const configurations = configurationsOf(system);
    const fastest = configurations[configurations.length - 1];
    return {
      stream({ timing }) {
        const goalHz = 1 / ((1 - slack) * timing.deadlineS);
        let schedule: Schedule = { lower: fastest, upper: fastest, lowerFrames: 0 };
        let { speedup } = fastest;
        /** The filter's estimate of the frame rate in the slowest configuration. */
        let [baseHz, variance]: number[] = [KALMAN.firstEstimate, KALMAN.firstVariance];
        let [frames, busyS] = [0, 0];
        return {
          beforeFrame: () => (schedule.lowerFrames-- > 0 ? schedule.lower : schedule.upper).plan,
          afterFrame(_, outcome): void {
            busyS += outcome.timeS * workScale(outcome);
            if (++frames < window || busyS === 0) return;
            const rateHz = frames / busyS;
            [frames, busyS] = [0, 0];
            const predicted = variance + KALMAN.processNoise;
            const gain = (predicted * speedup) / (speedup * predicted * speedup + KALMAN.measurementNoise);
            baseHz += gain * (rateHz - speedup * baseHz);
            variance = (1 - gain * speedup) * predicted;
            // With its poles at zero, the controller corrects the whole error at once.
            speedup = Math.min(Math.max(speedup + (goalHz - rateHz) / baseHz, 1), fastest.speedup);
            schedule = scheduleFor(configurations, speedup, window);
          },
        };
      },
    };
  },
});
