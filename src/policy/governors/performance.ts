import { type ClockPart, defineClockPart } from '../part.js';
import { governorLines } from './shell.js';

export const performance: ClockPart = defineClockPart({
  name: 'performance',
  description: "Linux's governor that stays at the top frequency",
  controls: ['frequency'],
  fixesFrequency: true,
  roles: ['baseline'],
  shellLines: () => governorLines('performance'),
  create: ({ clock }) => ({ beforeFrame: () => ({ frequencyHz: clock.maxHz }) }),
});
