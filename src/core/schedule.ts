import type { Resources } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { ringLength } from './arithmetic.js';
import { Calendar } from './calendar.js';

/** The resources that an operation holds for a cycle. */
export const enum Unit {
  Alu,
  Fpu,
  AddressGenerator,
  CachePort,
  Count,
}

/** When the operations in flight pass each stage, and what they have booked. Cycles count from `originCycle`. */
export class Schedule {
  readonly calendar: Calendar;
  /** By `Unit`. */
  readonly capacity = new Int32Array(Unit.Count);
  /** The window entries that dispatch may use. */
  windowEntries = 0;
  /** Moved forward now and then, so that every stored cycle stays a small integer. */
  originCycle = 0;

  /** The ring slot of the next operation. Its elder by `n` is at `(slot - n) & slotMask`. */
  slot = 0;
  readonly slotMask: number;
  readonly dispatchCycles: Int32Array;
  /** The first cycle in which a consumer can issue. */
  readonly resultCycles: Int32Array;
  readonly retireCycles: Int32Array;

  constructor(
    machine: Machine,
    readonly horizonCycles: number,
  ) {
    const { fetchWidth, retireWidth } = machine.core;
    const slots = ringLength(Math.max(machine.window.entries, fetchWidth, retireWidth));
    this.slotMask = slots - 1;
    this.dispatchCycles = new Int32Array(slots);
    this.resultCycles = new Int32Array(slots);
    this.retireCycles = new Int32Array(slots);
    this.calendar = new Calendar(Unit.Count, horizonCycles);
    this.capacity[Unit.AddressGenerator] = machine.units.addressGenerators;
    this.capacity[Unit.CachePort] = machine.l1d.ports;
  }

  startFrame({ windowEntries, alus, fpus }: Resources): void {
    this.windowEntries = windowEntries;
    this.capacity[Unit.Alu] = alus;
    this.capacity[Unit.Fpu] = fpus;
    this.originCycle = 0;
    this.slot = 0;
    for (const cycles of this.rings) cycles.fill(LONG_PAST);
  }

  moveOrigin(cycles: number): void {
    this.originCycle += cycles;
    for (const ring of this.rings) shiftBack(ring, cycles);
  }

  /** When the operation that is `age` older than the next one retires. */
  retireCycleOf(age: number): number {
    return this.retireCycles[(this.slot - age) & this.slotMask];
  }

  resultCycleOf(age: number): number {
    return this.resultCycles[(this.slot - age) & this.slotMask];
  }

  book(unit: Unit, earliest: number): number {
    return this.calendar.book(unit, earliest, this.capacity[unit]);
  }

  private get rings(): Int32Array[] {
    return [this.dispatchCycles, this.resultCycles, this.retireCycles];
  }
}

/** A cycle before any that can hold an operation up. */
export const LONG_PAST = -1;

export function shiftBack(cycles: Int32Array, shift: number): void {
  for (let index = 0; index < cycles.length; index++) cycles[index] = Math.max(cycles[index] - shift, LONG_PAST);
}
