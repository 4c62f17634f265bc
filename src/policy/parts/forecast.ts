import { isSimulated } from '../../machine/target.js';
import { configurationsOf, configurationsParameter } from '../configurations.js';
import { type Gear, gearOf, wholeMachineGear } from '../forecast/gears.js';
import { paceOf, rampFor } from '../forecast/ramp.js';
import { WorkModel } from '../forecast/work-model.js';
import { leastBy } from '../least-by.js';
import { fraction, wholeNumber } from '../parameters.js';
import { type ClockPart, defineClockPart, type FrameInfo, workScale } from '../part.js';

/** With a buffer, a frame could take the time of those after it. This clock keeps up, and works the backlog off. */
function sustainingHz({ deadlineS, graceS, paceS, waitS }: FrameInfo, meanCycles: number): number {
  const dueS = waitS + deadlineS + graceS;
  return dueS > paceS ? meanCycles / (paceS * Math.max(1 - waitS / dueS / 2, 0.1)) : 0;
}

export const forecast: ClockPart = defineClockPart({
  name: 'forecast',
  description: "Predicts each frame's work from its type, size and history; starts slow, and speeds up if it runs long",
  controls: ['configuration', 'frequency'],
  parameters: {
    history: wholeNumber('Frames of a type whose errors of prediction are remembered.', 48, 1, 10_000),
    margin: fraction('How far beyond the worst of those errors a frame can go and still be in time.', 0.1),
    configs: configurationsParameter,
  },
  create({ machine, clock, parameters }) {
    const model = new WorkModel(parameters);
    const gearsByType = new Map<string, readonly Gear[]>();
    let latestGears: readonly Gear[] = [wholeMachineGear(clock)];
    let [gear] = latestGears;
    return {
      profile: isSimulated(machine)
        ? {
            configurations: configurationsOf(machine, parameters.configs),
            isOfThePast: true,
            receive(type, outcomes) {
              latestGears = outcomes.map((outcome) => gearOf(outcome, outcomes[0], clock));
              gearsByType.set(type, latestGears);
            },
          }
        : undefined,
      beforeFrame(frame) {
        const outlook = model.outlook(frame);
        // Nothing is known of the first frame, so only the top frequency is safe.
        if (!outlook) return undefined;
        const ramps = (gearsByType.get(frame.type) ?? latestGears).map((one) =>
          rampFor(
            outlook,
            one,
            clock,
            frame.deadlineS + frame.graceS,
            sustainingHz(frame, model.meanWork * one.cyclesPerWork),
          ),
        );
        const inTime = ramps.filter(({ isInTime }) => isInTime);
        const ramp =
          inTime.length > 0
            ? leastBy(inTime, ({ expectedCost }) => expectedCost)
            : leastBy(ramps, (one) => one.gear.cyclesPerWork);
        gear = ramp.gear;
        const { frequencyHz, timer } = paceOf(ramp.steps);
        return { configuration: gear.configuration, frequencyHz, timer };
      },
      afterFrame(frame, outcome) {
        const scale = workScale(outcome);
        model.learn(frame, (scale * outcome.cycles) / gear.cyclesPerWork, scale * (outcome.memoryS ?? 0));
      },
    };
  },
});
