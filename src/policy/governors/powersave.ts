import { type ClockPart, defineClockPart } from '../part.js';
import { governorLines } from './shell.js';

export const powersave: ClockPart = defineClockPart({
  name: 'powersave',
  description: "Linux's governor that stays at the lowest frequency",
  controls: ['frequency'],
  fixesFrequency: true,
  shellLines: () => governorLines('powersave'),
  create: ({ clock }) => ({ beforeFrame: () => ({ frequencyHz: clock.minHz }) }),
});
