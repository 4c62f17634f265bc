import { type ClockPart, defineClockPart } from '../part.js';

export const base: ClockPart = defineClockPart({
  name: 'base',
  description: 'The whole machine for every frame',
  controls: ['configuration'],
  roles: ['baseline', 'deadline-reference'],
  // On a real system this is the top clock, which is what a policy with no governor is given.
  deployment: 'setting',
  create: () => ({}),
});
