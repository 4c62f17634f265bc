import { InputError } from '../../base/errors.js';
import { withUnit } from '../../base/format.js';
import type { Frequencies } from '../../machine/frequencies.js';
import { clockOf } from '../../machine/target.js';
import { cpuGroupsOf, frequencyStep, governorSteps } from '../apply/steps.js';
import type { DeviceHooks } from '../device/hooks.js';
import { frequency, inSysfs, searching } from '../parameters.js';
import { type ClockPart, defineClockPart, type Outcome, type PolicyHooks } from '../part.js';

function hooksFor({ maxHz }: Frequencies, frequencyHz: number): PolicyHooks<Outcome> {
  if (frequencyHz > maxHz)
    throw new InputError(
      `frequency is ${withUnit(frequencyHz, 'Hz')}, above the top clock; give at most ${maxHz / 1e6}MHz`,
    );
  const plan = { frequencyHz: frequencyHz || maxHz };
  return { beforeFrame: () => plan };
}

/** The governor holds every cluster there, whether it has work or not. */
export function fixedClockHooks(clock: Frequencies, frequencyHz: number): DeviceHooks {
  return { restingHz: frequencyHz || clock.maxHz, stream: () => hooksFor(clock, frequencyHz) };
}

export const userspace: ClockPart = defineClockPart({
  name: 'userspace',
  description: "Linux's governor that stays at one frequency",
  controls: ['frequency'],
  fixesFrequency: true,
  parameters: {
    frequency: inSysfs(
      'scaling_setspeed',
      searching(
        ({ target }) => [...clockOf(target).stopsHz.slice(0, -1), 0],
        frequency("It is rounded up to a point, or down to a cluster's top; 0 for the top."),
      ),
    ),
  },
  deployment: 'setting',
  steps: ({ target, parameters }) => [
    ...governorSteps('userspace'),
    ...cpuGroupsOf(target).map((group) =>
      frequencyStep(group, 'scaling_setspeed', group.clock.grantedHz(parameters.frequency || undefined)),
    ),
  ],
  create: ({ clock, parameters }) => hooksFor(clock, parameters.frequency),
  onDevice: ({ system, parameters }) => fixedClockHooks(clockOf(system.device), parameters.frequency),
});
