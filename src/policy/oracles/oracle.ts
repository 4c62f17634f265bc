import { InputError } from '../../base/errors.js';
import { leastBy } from '../../base/least-by.js';
import type { Resources } from '../../machine/resources.js';
import { isSimulated } from '../../machine/target.js';
import { configurationsOf, configurationsParameter } from '../configurations.js';
import { type ClockOracle, defineClockOracle, type Foresight, type TrialRun } from '../part.js';
import { deviceOracle } from './device-oracle.js';
import { type FrequencyRange, FrequencySearch, frequencyRange } from './frequency-search.js';
import { tableOracle } from './table-oracle.js';

/** The search repeats about this many trials to settle the frequency. */
const SETTLING_TRIALS = 2;

/**
 * The cheapest trial in time, or else the fastest. No configuration can run slower than the whole machine may, so the
 * others start at its frequency, and only the search that promises least is ever taken further.
 */
function bestTrial(
  runTrial: Foresight,
  [whole, ...others]: readonly Resources[],
  range: FrequencyRange,
  deadlineS: number,
): TrialRun {
  const start = (configuration: Resources, firstHz: number): FrequencySearch =>
    new FrequencySearch((frequencyHz) => runTrial({ configuration, frequencyHz }), range, deadlineS, firstHz);
  const first = start(whole, range.atLeast(0));
  while (first.step());
  const searches = [first, ...others.map((configuration) => start(configuration, first.floorHz))];
  const leader = (): FrequencySearch => leastBy(searches, ({ promiseJ }) => promiseJ);
  while (leader().step());
  return (
    leader().best ??
    leastBy(
      searches.flatMap(({ trials }) => trials),
      ({ timeS }) => timeS,
    )
  );
}

function scalesWith(frequencyPart: string | undefined): boolean {
  if (frequencyPart === undefined || frequencyPart === 'dvs') return frequencyPart !== undefined;
  throw new InputError(`oracle chooses the frequency itself, so ${frequencyPart} would overrule it; write oracle+dvs`);
}

export const oracle: ClockOracle = defineClockOracle({
  name: 'oracle',
  description:
    'For each frame, the least-energy configuration or cluster (and frequency, with dvs) that meets the deadline',
  seeks: 'energy',
  controls: ['configuration'],
  reactsTo: 'deadline',
  parameters: { configs: configurationsParameter },
  effort: (machine, { configs }) => ({
    traces: 1,
    passes: configurationsOf(machine, configs).length + SETTLING_TRIALS,
  }),
  onDevice: ({ system, frequencyPart }) =>
    deviceOracle(system, { scalesFrequency: scalesWith(frequencyPart), mixes: false }),
  create({ machine, clock, parameters, frequencyPart }) {
    const scalesFrequency = scalesWith(frequencyPart);
    if (!isSimulated(machine)) return tableOracle(clock, { scalesFrequency, mixes: false });
    const configurations = configurationsOf(machine, parameters.configs);
    const range = frequencyRange(clock, scalesFrequency, machine.power.leakageW > 0);
    return {
      foresee({ deadlineS }, runTrial) {
        const bestWith = (suspendControllers: boolean): TrialRun =>
          bestTrial((plan) => runTrial({ ...plan, suspendControllers }), configurations, range, deadlineS);
        // Controllers cost some speed, and that must not cost a deadline.
        const adapted = bestWith(false);
        const plain = adapted.timeS > deadlineS ? bestWith(true) : adapted;
        const suspendControllers = plain.timeS < adapted.timeS;
        const { configuration, frequencyHz } = suspendControllers ? plain : adapted;
        return { configuration, frequencyHz, suspendControllers };
      },
    };
  },
});
