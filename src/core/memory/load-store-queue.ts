/**
 * Loads and stores from address generation on. A load waits only for an older store to its own bytes, as with
 * perfect dependence prediction. A store asks for its line as soon as its address is known, and writes after it
 * has retired.
 */

import { largest } from '../../machine/levels.js';
import type { Machine } from '../../machine/schema.js';
import { dataMissOf, Note } from '../annotation.js';
import * as arithmetic from '../arithmetic.js';
import { Unit } from '../opcodes.js';
import { Half } from '../ops.js';
import { frameTable } from '../tables/owner.js';
import { LONG_PAST, Ring, book as sharedBook, shiftBack } from '../tables/schedule.js';
import type { OffChip } from './off-chip.js';

const { later } = arithmetic;
const book = sharedBook;

/** When a store's address and data are both there, and when an entry is free again, by LSQ slot. */
const storeReadyCycles = frameTable(Int32Array, Ring.Slots);
const freeCycles = frameTable(Int32Array, Ring.Slots);
/** When the last miss asked for each line, and when the line arrives, by L1 slot. */
const lineRequestCycles = frameTable(Int32Array, Half.Mask + 1);
const lineArrivalCycles = frameTable(Int32Array, Half.Mask + 1);

export function lineArrivalCycle(line: number): number {
  return lineArrivalCycles[line];
}

export class LoadStoreQueue {
  lastWriteCycle = 0;
  /** The first cycle in which the queue has room for another operation. */
  vacancyCycle = 0;

  private entries = 0;
  /** The cycles that a pipelined LSQ adds to each load. */
  private delayCycles = 0;
  private readonly largestEntries: number;
  private readonly hitCycles: number;
  private readonly tables: Int32Array[];
  private slot = 0;

  constructor(
    machine: Machine,
    private readonly offChip: OffChip,
  ) {
    const { l1d, lineBytes } = machine;
    this.largestEntries = largest(machine, 'memoryQueueEntries');
    this.hitCycles = l1d.hitCycles;
    const lines = (l1d.sizeKiB * 1024) / lineBytes;
    this.tables = [
      storeReadyCycles,
      freeCycles,
      lineRequestCycles.subarray(0, lines),
      lineArrivalCycles.subarray(0, lines),
    ];
  }

  startFrame(entries: number): void {
    this.entries = entries;
    this.delayCycles = 0;
    this.lastWriteCycle = this.vacancyCycle = 0;
    for (const table of this.tables) table.fill(LONG_PAST);
  }

  moveOrigin(cycles: number): void {
    this.lastWriteCycle = Math.max(this.lastWriteCycle - cycles, LONG_PAST);
    this.vacancyCycle = Math.max(this.vacancyCycle - cycles, LONG_PAST);
    for (const table of this.tables) shiftBack(table, cycles);
  }

  resize(entries: number, stages: number): void {
    this.entries = entries;
    this.delayCycles = stages - 1;
    this.vacancyCycle = this.drainCycle(entries - 1);
  }

  /** When no more than `most` operations will be left. The queue is circular, so a store holds up younger loads. */
  drainCycle(most: number): number {
    let cycle = LONG_PAST;
    for (let age = most + 1; age <= this.largestEntries; age++) {
      cycle = Math.max(cycle, freeCycles[(this.slot - age) & Ring.SlotMask]);
    }
    return cycle;
  }

  /** Returns the cycle of the load's result. `turnCycle` is when its elders let it retire. */
  load(notes: number, extra: number, addressCycle: number, turnCycle: number): number {
    // With no store to wait for, the distance is zero, and this slot's old cycles are in the past.
    const store = (this.slot - (extra >>> Half.Shift)) & Ring.SlotMask;
    const storeGoneCycle = freeCycles[store];
    const storeCycle = notes & Note.PartialOverlap ? storeGoneCycle : storeReadyCycles[store];
    const accessCycle = book(Unit.CachePort, later(addressCycle + this.delayCycles, storeCycle));
    const line = extra & Half.Mask;
    if (notes & Note.DataMisses) this.requestLine(notes, line, accessCycle);

    let resultCycle = accessCycle + this.hitCycles;
    if (lineArrivalCycles[line] > resultCycle && storeGoneCycle <= accessCycle) {
      // The oldest access to a line is marked as the miss. One that gets there sooner would have asked sooner.
      resultCycle = later(resultCycle, lineArrivalCycles[line] - later(0, lineRequestCycles[line] - accessCycle));
    }
    this.release(later(resultCycle + 1, turnCycle));
    return resultCycle;
  }

  /** Returns the cycle in which the store is complete. */
  store(notes: number, line: number, addressCycle: number, dataCycle: number, turnCycle: number): number {
    if (notes & Note.DataMisses) this.requestLine(notes, line, addressCycle);
    const readyCycle = later(addressCycle + 1, dataCycle);
    storeReadyCycles[this.slot] = readyCycle;
    const inOrderCycle = later(later(readyCycle + 1, turnCycle), this.lastWriteCycle);
    this.lastWriteCycle = book(Unit.CachePort, later(inOrderCycle, lineArrivalCycles[line]));
    this.release(this.lastWriteCycle + 1);
    return readyCycle;
  }

  private release(cycle: number): void {
    freeCycles[this.slot] = cycle;
    this.slot = (this.slot + 1) & Ring.SlotMask;
    this.vacancyCycle = freeCycles[(this.slot - this.entries) & Ring.SlotMask];
  }

  private requestLine(notes: number, line: number, cycle: number): void {
    lineRequestCycles[line] = cycle;
    lineArrivalCycles[line] = this.offChip.dataArrival(cycle, dataMissOf(notes));
  }
}
