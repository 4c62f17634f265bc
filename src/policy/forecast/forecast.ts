import { isSimulated, type Target } from '../../machine/target.js';
import { configurationsOf, configurationsParameter } from '../configurations.js';
import type { Cost } from '../efficient-costs.js';
import { fraction, quantity, wholeNumber } from '../parameters.js';
import { type ClockPart, defineClockPart, type TrialRun } from '../part.js';
import { CoreSpeeds } from './core-speeds.js';
import { type CostCurve, costCurvesOf, wholeMachineCurve } from './cost-curves.js';
import { availableSOf, Forecaster, type ForecastSettings } from './forecaster.js';
import { DeviceForecast } from './on-device.js';
import { Cheapest, rampsFor, requestsOf, steadyRamp } from './ramp.js';

/** On measured chips the energy of a cycle rises less with the clock than in the simulated model, so safety is cheaper. */
const USUAL_PRICE = { simulated: 0.2, measured: 1 } as const;

function settingsOn(target: Target, parameters: ForecastSettings): ForecastSettings {
  return { ...parameters, price: parameters.price || USUAL_PRICE[isSimulated(target) ? 'simulated' : 'measured'] };
}

export const forecast: ClockPart = defineClockPart({
  name: 'forecast',
  description: "Predicts each frame's work from its type, size and history; starts slow, and speeds up if it runs long",
  controls: ['configuration', 'frequency'],
  reactsTo: 'deadline',
  parameters: {
    price: quantity(
      `What preventing one miss is worth, as a multiple of a frame's energy; 0 for ${USUAL_PRICE.simulated} on a simulated machine and ${USUAL_PRICE.measured} elsewhere.`,
      0,
    ),
    misses: fraction('The share of frames that may miss before that price rises.', 0.002),
    history: wholeNumber('Frames of each type whose errors of prediction are remembered.', 64, 1, 10_000),
    margin: fraction('A share that is added to the work of a frame that runs long, for safety.', 0),
    headroom: fraction(
      'The share of the deadline that the first frame is trusted to leave free at the top frequency.',
      0.33,
    ),
    configs: configurationsParameter,
  },
  onDevice: ({ system, parameters }) => ({
    stream: (task) => new DeviceForecast(system, task, settingsOn(system.device, parameters)),
  }),
  create({ machine, clock, parameters }) {
    const forecaster = new Forecaster(settingsOn(machine, parameters));
    const speeds = new CoreSpeeds([1]);
    const profiles: (readonly TrialRun[])[] = [];
    const { latencyS } = clock;
    const haltS = (): number => latencyS;
    let curves: readonly CostCurve[] = [wholeMachineCurve(clock)];
    let [curve] = curves;
    let stallsS = 0;
    return {
      profile: isSimulated(machine)
        ? {
            configurations: configurationsOf(machine, parameters.configs),
            // Memory weighs more at a fast clock, so the middle of the range ranks configurations more fairly.
            frequencyHz: clock.atLeast(Math.sqrt(clock.minHz * clock.maxHz)),
            isOfThePast: true,
            receive(_, trials) {
              profiles.push(trials);
              curves = costCurvesOf(profiles, clock);
            },
          }
        : undefined,
      beforeFrame(frame) {
        const [{ memoryPerWorkS }] = speeds.speedsOf(frame.type);
        if (profiles.length === 0 && memoryPerWorkS !== stallsS) curves = [wholeMachineCurve(clock, memoryPerWorkS)];
        stallsS = memoryPerWorkS;
        const goal = forecaster.goalFor(
          frame,
          curves.map(({ costs }) => costs),
        );
        const availableS = availableSOf(frame) - latencyS;
        const best = new Cheapest<Cost, CostCurve>(goal);
        for (const one of curves) {
          const course = { costs: one.costs, availableS, haltS };
          for (const ramp of rampsFor(goal, course)) best.offer(ramp, one);
          // Where switches take time, one frequency for the whole frame can be the cheaper way.
          for (const cost of latencyS > 0 ? one.costs.toReversed() : []) {
            const ramp = best.canBeBeatenAt(cost) && steadyRamp(goal, course, cost);
            if (ramp) best.offer(ramp, one);
          }
        }
        curve = best.owner;
        const { frequencyHz, timer } = requestsOf(best.ramp.steps, latencyS, (cost) => cost);
        return { configuration: curve.configuration, frequencyHz, timer };
      },
      afterFrame(frame, outcome) {
        const work = speeds.learn(frame.type, [outcome.cycles / curve.cyclesPerWork], outcome, undefined);
        forecaster.learn(frame, outcome, work);
      },
    };
  },
});
