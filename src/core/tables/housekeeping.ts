/** How a core keeps its rings of cycles clear, and its cycles small. */

import { longestBacklogCycles } from '../../machine/latency.js';
import type { Machine } from '../../machine/schema.js';
import { ringLength } from '../arithmetic.js';
import { Ring } from './schedule.js';

/** The past is forgotten this often. */
export const HOUSEKEEPING_CYCLES = 1024;
const MOVE_ORIGIN_CYCLES = 1 << 24;

/** The length of a reservation table that holds all that the machine can book. */
export function horizonCyclesOf(machine: Machine): number {
  return ringLength(longestBacklogCycles(machine) + HOUSEKEEPING_CYCLES);
}

/** The origin moves by whole turns of the reservation tables, whose contents then stay where they are. */
export function originShiftAt(cycle: number): number {
  return cycle < MOVE_ORIGIN_CYCLES ? 0 : cycle - (cycle & Ring.CycleMask);
}
