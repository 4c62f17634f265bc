import { Clock } from './clock.js';
import { type Device, DeviceClock } from './device.js';
import type { Frequencies } from './frequencies.js';
import type { Machine } from './schema.js';

/** What a policy runs on: a simulated machine, or a measured device in a replay. */
export type Target = Machine | Device;

export function isSimulated(target: Target): target is Machine {
  return 'core' in target;
}

export function clockOf(target: Target): Frequencies {
  return isSimulated(target) ? new Clock(target.clock) : new DeviceClock(target.clock);
}
