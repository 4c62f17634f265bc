import { governorSteps } from '../apply/steps.js';
import { inSysfs, type ValuesOf, wholeNumber } from '../parameters.js';
import { type ClockPart, defineClockPart } from '../part.js';
import { type CpufreqPolicy, resolveHz, withoutLimits } from './cpufreq-policy.js';
import { LoadSampler, samplerHooks, samplingParameters } from './load-sampler.js';

const PARAMETERS = {
  up: inSysfs(
    'up_threshold',
    wholeNumber('up_threshold, in percent. A kernel that is not tickless has 80.', 95, 1, 100),
  ),
  hold: inSysfs(
    'sampling_down_factor',
    wholeNumber('sampling_down_factor: periods to stay at the top frequency.', 1, 1, 100_000),
  ),
  ...samplingParameters,
};

/** This follows od_update() of Linux 6.12. */
function samplerOf(policy: CpufreqPolicy, parameters: ValuesOf<typeof PARAMETERS>): LoadSampler {
  const { minHz, maxHz } = policy.clock;
  const sampler: LoadSampler = new LoadSampler(policy, parameters, ({ load }, frequencyHz) => {
    if (load > parameters.up) {
      if (frequencyHz < policy.ceilingHz) sampler.periodMultiplier = parameters.hold;
      return frequencyHz === policy.ceilingHz ? frequencyHz : resolveHz(policy, maxHz, 'atMost');
    }
    sampler.periodMultiplier = 1;
    return resolveHz(policy, minHz + (load * (maxHz - minHz)) / 100, 'nearest');
  });
  return sampler;
}

export const ondemand: ClockPart = defineClockPart({
  name: 'ondemand',
  description: "Linux's governor that jumps to the top frequency under a high load, and otherwise follows the load",
  controls: ['frequency'],
  reactsTo: 'load',
  parameters: PARAMETERS,
  unmodelled: ['powersave_bias', 'ignore_nice_load', 'io_is_busy'],
  deployment: 'setting',
  steps: ({ parameters: { up, hold, rate, hz } }) =>
    governorSteps('ondemand', { up_threshold: up, sampling_down_factor: hold, sampling_rate: rate }, hz),
  create: ({ clock, parameters }) => samplerOf(withoutLimits(clock), parameters).hooks,
  onDevice: ({ system, parameters }) => samplerHooks(system, parameters.hz, (policy) => samplerOf(policy, parameters)),
});
