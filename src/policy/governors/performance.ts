import { clockOf } from '../../machine/target.js';
import { governorSteps } from '../apply/steps.js';
import { type ClockPart, defineClockPart } from '../part.js';
import { fixedClockHooks } from './userspace.js';

export const performance: ClockPart = defineClockPart({
  name: 'performance',
  description: "Linux's governor that stays at the top frequency",
  controls: ['frequency'],
  fixesFrequency: true,
  roles: ['baseline'],
  deployment: 'setting',
  steps: () => governorSteps('performance'),
  create: ({ clock }) => ({ beforeFrame: () => ({ frequencyHz: clock.maxHz }) }),
  onDevice: ({ system }) => fixedClockHooks(clockOf(system.device), 0),
});
