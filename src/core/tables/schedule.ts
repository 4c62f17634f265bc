/**
 * When the operations in flight pass each stage, and what they have booked. The schedule's ring of slots is the ROB.
 */

import type { Resources } from '../../machine/resources.js';
import type { Machine } from '../../machine/schema.js';
import { OPCODES, type OpcodeTables, Unit, unitCountsOf } from '../opcodes.js';
import { Isa } from '../ops.js';
import { frameTable } from './owner.js';
import { ReservationTable } from './reservation-table.js';

/** Sizes that hold the largest machine that the schema allows. */
export const enum Ring {
  Slots = 1 << 12,
  SlotMask = Slots - 1,
  HorizonCycles = 1 << 20,
  CycleMask = HorizonCycles - 1,
}

/** A cycle before any that can hold an operation up. */
export const LONG_PAST = -1;

export function shiftBack(cycles: Int32Array, shift: number): void {
  for (let index = 0; index < cycles.length; index++) cycles[index] = Math.max(cycles[index] - shift, LONG_PAST);
}

class Schedule {
  readonly reservations = new ReservationTable(Unit.Count, Ring.HorizonCycles);
  /** The number of active units, by `Unit`. */
  readonly capacity = frameTable(Int32Array, Unit.Count);
  /** The machine's `OpcodeTables`. A pipelined issue queue lengthens the latencies. */
  readonly unitClasses = frameTable(Uint8Array, OPCODES);
  readonly units = frameTable(Uint8Array, OPCODES);
  readonly busyCycles = frameTable(Int32Array, OPCODES);
  readonly latencies = frameTable(Int32Array, OPCODES);
  private leastLatencies: Int32Array = this.latencies;
  mispredictPenaltyCycles = 0;
  /** The window entries that dispatch may use. */
  windowEntries = 0;
  /** The cycle that stored cycles count from. It moves forward now and then, so that they stay small integers. */
  originCycle = 0;

  /** The ring slot of the next operation. Its elder by `n` is at `(slot - n) & Ring.SlotMask`. */
  slot = 0;
  readonly dispatchCycles = frameTable(Int32Array, Ring.Slots);
  readonly retireCycles = frameTable(Int32Array, Ring.Slots);
  /**
   * The first cycle in which a consumer of each register's latest value can issue. Renaming removes the other hazards.
   */
  readonly resultCycles = frameTable(Int32Array, Isa.Registers);
  private readonly tables = [this.dispatchCycles, this.retireCycles, this.resultCycles];

  startFrame(machine: Machine, opcodes: OpcodeTables, active: Resources): void {
    this.unitClasses.set(opcodes.unitClasses);
    this.units.set(opcodes.units);
    this.busyCycles.set(opcodes.busyCycles);
    this.leastLatencies = opcodes.latencies;
    this.setDepth(machine, 1, 1);
    this.windowEntries = active.windowEntries;
    this.capacity.set(unitCountsOf(machine, active));
    this.originCycle = 0;
    this.slot = 0;
    for (const table of this.tables) table.fill(LONG_PAST);
  }

  /**
   * A pipelined issue queue cannot issue a consumer sooner than its depth, and resolves branches that much later.
   * A pipelined reorder buffer lengthens the refetch.
   */
  setDepth({ core }: Machine, queueStages: number, windowStages: number): void {
    for (let opcode = 0; opcode < OPCODES; opcode++)
      this.latencies[opcode] = Math.max(this.leastLatencies[opcode], queueStages);
    this.mispredictPenaltyCycles = core.mispredictPenaltyCycles + windowStages - 1;
  }

  moveOrigin(cycles: number): void {
    this.originCycle += cycles;
    for (const table of this.tables) shiftBack(table, cycles);
  }

  /** When the operation that is `age` older than the next one retires. */
  retireCycleOf(age: number): number {
    return this.retireCycles[(this.slot - age) & Ring.SlotMask];
  }
}

export const schedule: Schedule = new Schedule();

const { capacity } = schedule;
const { counts } = schedule.reservations;

/**
 * `ReservationTable.bookRun` for one cycle of a unit, which nearly every operation needs, with the ring's shape built
 * in.
 */
export function book(unit: Unit, earliest: number): number {
  const units = capacity[unit];
  for (let cycle = earliest; ; cycle = (cycle + 1) | 0) {
    const at = (cycle & Ring.CycleMask) * Unit.Count + unit;
    const inUse = counts[at];
    if (inUse < units) {
      counts[at] = inUse + 1;
      return cycle;
    }
  }
}
