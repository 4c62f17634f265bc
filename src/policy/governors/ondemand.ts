import type { Frequencies } from '../../machine/frequencies.js';
import { governorSteps } from '../apply/steps.js';
import { inSysfs, type ValuesOf, wholeNumber } from '../parameters.js';
import { type ClockPart, defineClockPart } from '../part.js';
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
function samplerOf(clock: Frequencies, parameters: ValuesOf<typeof PARAMETERS>): LoadSampler {
  const sampler: LoadSampler = new LoadSampler(clock, parameters, ({ load }, frequencyHz) => {
    if (load > parameters.up) {
      if (frequencyHz < clock.maxHz) sampler.periodMultiplier = parameters.hold;
      return clock.maxHz;
    }
    sampler.periodMultiplier = 1;
    return clock.nearest(clock.minHz + (load * (clock.maxHz - clock.minHz)) / 100);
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
  create: ({ clock, parameters }) => samplerOf(clock, parameters).hooks,
  onDevice: ({ system, parameters }) => samplerHooks(system, parameters.hz, (clock) => samplerOf(clock, parameters)),
});
