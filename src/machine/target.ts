import { Clock } from './clock.js';
import { oppTableOf } from './devices/device.js';
import type { Device } from './devices/schema.js';
import type { Frequencies } from './frequencies.js';
import { type OppTable, TableClock } from './opp-table.js';
import type { Machine } from './schema.js';

/** What a policy runs on: a simulated machine, one core's table of operating points, or a device with clusters. */
export type Target = Machine | OppTable | Device;

export function isSimulated(target: Target): target is Machine {
  return 'core' in target;
}

export function isDevice(target: Target): target is Device {
  return 'clusters' in target && Array.isArray(target.clusters);
}

/** A device's clock has the frequencies of all its clusters. */
export function clockOf(target: Target): Frequencies {
  if (isSimulated(target)) return new Clock(target.clock);
  const points = isDevice(target)
    ? target.clusters.flatMap((cluster) => oppTableOf(cluster).clock.points)
    : target.clock.points;
  return new TableClock({ scaling: 'discrete', points });
}
