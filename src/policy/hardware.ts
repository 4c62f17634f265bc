/** Refuses a part on a machine that lacks its hardware, and names the machine that has it. */

import { InputError } from '../base/errors.js';
import { isResizable } from '../machine/order.js';
import type { Machine } from '../machine/schema.js';

export function required<Hardware>(
  hardware: Hardware | undefined,
  setting: string,
  machine: Machine,
  preset = 'p6',
): Hardware {
  if (hardware !== undefined) return hardware;
  throw new InputError(`the machine ${machine.name} has no ${setting}; use --machine ${preset}, which has`);
}

/** Refuses a partitioned or in-order machine, for parts that resize a single window or replace its issue logic. */
export function requireMonolithic(machine: Machine): void {
  required(isResizable(machine) ? machine : undefined, 'single window and pool of units', machine, 'r10k');
}
