import { leastBy } from '../../base/least-by.js';
import { isSimulated } from '../../machine/target.js';
import { afterWarmup } from '../../workload/timing.js';
import { type ClockOracle, defineClockOracle, type Foresight, type FramePlan, type TrialRun } from '../part.js';
import { deviceOracle } from './device-oracle.js';
import { OfflineSchedule, type ScheduledFrame } from './offline-schedule.js';
import type { Means } from './strategy.js';
import { tableOracle } from './table-oracle.js';

/** On the simulated core a change of frequency also drains the pipeline, so a mixture may need correcting. */
const MOST_CORRECTIONS = 3;

const MEANS: Means = { scalesFrequency: true, mixes: true };

interface Trial {
  readonly plan: FramePlan;
  readonly outcome: TrialRun;
}

/** Part of the frame at one frequency and the rest at another, so that it takes `timeS`. */
function mixture(first: Trial, second: Trial, timeS: number): FramePlan {
  const share = (timeS - second.outcome.timeS) / (first.outcome.timeS - second.outcome.timeS);
  return { ...first.plan, timer: { atS: Math.max(share, 0) * first.outcome.timeS, fire: () => second.plan } };
}

function cheapestPlan(
  { slowHz, fastHz }: ScheduledFrame,
  aimS: number,
  limitS: number,
  stopsHz: readonly number[],
  runTrial: Foresight,
): FramePlan {
  const trial = (plan: FramePlan): Trial => ({ plan, outcome: runTrial(plan) });
  const isInTime = ({ outcome }: Trial): boolean => outcome.timeS <= limitS;
  let fast = trial({ frequencyHz: fastHz });
  let slow = slowHz === fastHz ? fast : trial({ frequencyHz: slowHz });
  for (const frequencyHz of stopsHz) {
    if (frequencyHz > fastHz && !isInTime(fast)) [slow, fast] = [fast, trial({ frequencyHz })];
  }
  if (!isInTime(fast)) return fast.plan;
  if (isInTime(slow)) return slow.plan;
  // Starting at the frequency that the last frame ended on saves a switch, so both orders are tried.
  const mixtures = [
    [slow, fast],
    [fast, slow],
  ].map(([first, second]) => {
    let timeS = aimS;
    let mixed = trial(mixture(first, second, timeS));
    for (let tries = 0; tries < MOST_CORRECTIONS && !isInTime(mixed); tries++) {
      timeS -= (tries + 1) * (mixed.outcome.timeS - aimS);
      mixed = trial(mixture(first, second, timeS));
    }
    return mixed;
  });
  const inTime = mixtures.filter(isInTime);
  return (inTime.length > 0 ? leastBy(inTime, ({ outcome }) => outcome.energyJ) : fast).plan;
}

/** The problem of Yao, Demers and Shenker, for frames that are due in the order that they arrive. */
export const yds: ClockOracle = defineClockOracle({
  name: 'yds',
  description: 'The least-energy schedule of frequencies for the whole run, which uses the buffer to even out the work',
  controls: ['configuration', 'frequency'],
  reactsTo: 'deadline',
  seeks: 'energy',
  // The offline profile runs each frame twice, and finding its mixture takes about six trials more.
  effort: () => ({ traces: 2, passes: 8 }),
  onDevice: ({ system }) => deviceOracle(system, MEANS),
  create({ machine, clock }) {
    if (!isSimulated(machine)) return tableOracle(clock, MEANS);
    let schedule: OfflineSchedule;
    let firstIndex = 0;
    return {
      async profileOffline({ timing, warmupFrames, eachFrameCosts }) {
        firstIndex = warmupFrames;
        schedule = new OfflineSchedule(afterWarmup(timing, warmupFrames), clock.latencyS);
        await eachFrameCosts(clock.stopsHz, (costs) => schedule.add(costs));
        schedule.finish();
      },
      foresee({ index, waitS, deadlineS, graceS }, runTrial) {
        if (index < firstIndex) return { frequencyHz: schedule.frames[0].slowHz };
        const frame = schedule.frames[index - firstIndex];
        const aimS = frame.endS - waitS;
        return cheapestPlan(
          frame,
          aimS,
          Math.min(aimS + 2 * schedule.roundingS, deadlineS + graceS),
          clock.stopsHz,
          runTrial,
        );
      },
    };
  },
});
