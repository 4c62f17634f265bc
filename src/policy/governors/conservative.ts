import { InputError } from '../../base/errors.js';
import type { Frequencies } from '../../machine/frequencies.js';
import { governorSteps } from '../apply/steps.js';
import { inSysfs, type ValuesOf, wholeNumber } from '../parameters.js';
import { type ClockPart, defineClockPart } from '../part.js';
import { LoadSampler, samplerHooks, samplingParameters } from './load-sampler.js';

const PARAMETERS = {
  up: inSysfs('up_threshold', wholeNumber('up_threshold, in percent.', 80, 1, 100)),
  down: inSysfs('down_threshold', wholeNumber('down_threshold, in percent.', 20, 1, 99)),
  step: inSysfs('freq_step', wholeNumber('freq_step, in percent of the top frequency.', 5, 1, 100)),
  hold: inSysfs('sampling_down_factor', wholeNumber('sampling_down_factor: samples between steps down.', 1, 1, 10)),
  ...samplingParameters,
};

/** This follows cs_dbs_update() of Linux 6.12. */
function samplerOf(clock: Frequencies, parameters: ValuesOf<typeof PARAMETERS>): LoadSampler {
  const { up, down, hold } = parameters;
  if (down >= up) throw new InputError(`down is ${down} and up is ${up}; make down the smaller`);
  const stepHz = (parameters.step * clock.maxHz) / 100;
  // The request moves in steps that may be smaller than the gaps between operating points.
  let requestedHz = clock.maxHz;
  let skipped = 0;
  return new LoadSampler(clock, parameters, ({ load, measuredLoad, idlePeriods }) => {
    const afterIdleHz = measuredLoad < down ? Math.max(requestedHz - idlePeriods * stepHz, clock.minHz) : requestedHz;
    if (load > up) {
      skipped = 0;
      requestedHz = Math.min(afterIdleHz + stepHz, clock.maxHz);
      return clock.atMost(requestedHz);
    }
    skipped = (skipped + 1) % hold;
    if (skipped > 0 || load >= down) return undefined;
    requestedHz = Math.max(afterIdleHz - stepHz, clock.minHz);
    return clock.atLeast(requestedHz);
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
  create: ({ clock, parameters }) => samplerOf(clock, parameters).hooks,
  onDevice: ({ system, parameters }) => samplerHooks(system, parameters.hz, (clock) => samplerOf(clock, parameters)),
});
