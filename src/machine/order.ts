import { isPartitioned } from './partitions.js';
import type { Machine } from './schema.js';

export function isInOrder({ core }: Machine): boolean {
  return core.order === 'in-order';
}

/** Whether the core has a single window and pool of units, which parts can resize or give other issue logic. */
export function isResizable(machine: Machine): boolean {
  return !isPartitioned(machine) && !isInOrder(machine);
}
