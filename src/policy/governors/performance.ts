import { governorSteps } from '../apply/steps.js';
import { type ClockPart, defineClockPart } from '../part.js';

export const performance: ClockPart = defineClockPart({
  name: 'performance',
  description: "Linux's governor that stays at the top frequency",
  controls: ['frequency'],
  fixesFrequency: true,
  roles: ['baseline'],
  deployment: 'setting',
  steps: () => governorSteps('performance'),
  create: ({ clock }) => ({ beforeFrame: () => ({ frequencyHz: clock.maxHz }) }),
});
