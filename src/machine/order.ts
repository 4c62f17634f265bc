import { isPartitioned } from './partitions.js';
import type { Machine } from './schema.js';

export function isInOrder({ core }: Machine): boolean {
  return core.order === 'in-order';
}

/** A machine whose frames are estimates, which hold only for the core as it was built. */
export type SampledMachine = Machine & { readonly isSampled: true };

export function asSampled(machine: Machine): SampledMachine {
  return { ...machine, isSampled: true };
}

export function isSampled(machine: Machine): machine is SampledMachine {
  return 'isSampled' in machine;
}

/** Whether the core has a single window and pool of units, which parts can resize or give other issue logic. */
export function isResizable(machine: Machine): boolean {
  return !isPartitioned(machine) && !isInOrder(machine) && !isSampled(machine);
}
