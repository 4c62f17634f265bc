import { InputError } from '../../base/errors.js';
import { governorSteps } from '../apply/steps.js';
import { inSysfs, type ValuesOf, wholeNumber } from '../parameters.js';
import { type ClockPart, defineClockPart } from '../part.js';
import { type CpufreqPolicy, resolveHz, withoutLimits } from './cpufreq-policy.js';
import { LoadSampler, samplerHooks, samplingParameters } from './load-sampler.js';

const PARAMETERS = {
  up: inSysfs('up_threshold', wholeNumber('up_threshold, in percent.', 80, 1, 100)),
  down: inSysfs('down_threshold', wholeNumber('down_threshold, in percent.', 20, 1, 99)),
  step: inSysfs(
    'freq_step',
    wholeNumber('freq_step, in percent of the top frequency that the limits allow.', 5, 1, 100),
  ),
  hold: inSysfs('sampling_down_factor', wholeNumber('sampling_down_factor: samples between steps down.', 1, 1, 10)),
  ...samplingParameters,
};

/** This follows cs_dbs_update() of Linux 6.12. */
function samplerOf(policy: CpufreqPolicy, parameters: ValuesOf<typeof PARAMETERS>): LoadSampler {
  const { up, down, hold } = parameters;
  if (down >= up) throw new InputError(`down is ${down} and up is ${up}; make down the smaller`);
  // The request moves in steps that may be smaller than the gaps between operating points.
  let requestedHz = policy.clock.maxHz;
  let skipped = 0;
  return new LoadSampler(policy, parameters, ({ load, measuredLoad, idlePeriods }, frequencyHz) => {
    const { floorHz, ceilingHz } = policy;
    if (requestedHz > ceilingHz || requestedHz < floorHz) requestedHz = frequencyHz;
    const stepHz = (parameters.step * ceilingHz) / 100;
    const afterIdleHz = measuredLoad < down ? Math.max(requestedHz - idlePeriods * stepHz, floorHz) : requestedHz;
    if (load > up) {
      skipped = 0;
      requestedHz = Math.min(afterIdleHz + stepHz, ceilingHz);
      return resolveHz(policy, requestedHz, 'atMost');
    }
    skipped = (skipped + 1) % hold;
    // A clock that a cap has lowered stays there when the cap is lifted.
    if (skipped > 0 || load >= down) return frequencyHz;
    requestedHz = Math.max(afterIdleHz - stepHz, floorHz);
    return resolveHz(policy, requestedHz, 'atLeast');
  });
}

export const conservative: ClockPart = defineClockPart({
  name: 'conservative',
  description: "Linux's governor that steps the frequency up under a high load, and down under a low one",
  controls: ['frequency'],
  reactsTo: 'load',
  parameters: PARAMETERS,
  unmodelled: ['ignore_nice_load'],
  deployment: 'setting',
  steps({ parameters: { up, down, step, hold, rate, hz } }) {
    // Linux refuses a write that would leave the lower threshold at or above the upper.
    const thresholds =
      up > PARAMETERS.down.default
        ? { up_threshold: up, down_threshold: down }
        : { down_threshold: down, up_threshold: up };
    return governorSteps(
      'conservative',
      { ...thresholds, freq_step: step, sampling_down_factor: hold, sampling_rate: rate },
      hz,
    );
  },
  create: ({ clock, parameters }) => samplerOf(withoutLimits(clock), parameters).hooks,
  onDevice: ({ system, parameters }) => samplerHooks(system, parameters.hz, (policy) => samplerOf(policy, parameters)),
});
