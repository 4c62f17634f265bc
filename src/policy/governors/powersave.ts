import { governorSteps } from '../apply/steps.js';
import { type ClockPart, defineClockPart } from '../part.js';

export const powersave: ClockPart = defineClockPart({
  name: 'powersave',
  description: "Linux's governor that stays at the lowest frequency",
  controls: ['frequency'],
  fixesFrequency: true,
  deployment: 'setting',
  steps: () => governorSteps('powersave'),
  create: ({ clock }) => ({ beforeFrame: () => ({ frequencyHz: clock.minHz }) }),
});
