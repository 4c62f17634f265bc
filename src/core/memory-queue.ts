import type { Machine } from '../machine/schema.js';
import { type ActivityLedger, Count } from './activity.js';
import { Half, Miss, Note } from './annotation.js';
import { later, ringLength } from './arithmetic.js';
import type { OffChip } from './off-chip.js';
import { LONG_PAST, type Schedule, shiftBack, Unit } from './schedule.js';

/**
 * Loads and stores from address generation on. A load waits only for an older store to its own bytes, as with
 * perfect dependence prediction. A store asks for its line as soon as its address is known, and writes after it
 * has retired.
 */
export class MemoryQueue {
  lastWriteCycle = 0;

  private readonly entries: number;
  private readonly hitCycles: number;
  private readonly slotMask: number;
  private slot = 0;
  /** By queue slot: when a store's address and data are both there, and when an entry is free again. */
  private readonly storeReadyCycles: Int32Array;
  private readonly freeCycles: Int32Array;
  /** By L1 line slot: when the last miss asked for the line, and when it arrives. */
  private readonly lineRequestCycles: Int32Array;
  private readonly lineArrivalCycles: Int32Array;

  constructor(
    machine: Machine,
    private readonly schedule: Schedule,
    private readonly offChip: OffChip,
  ) {
    this.entries = machine.core.memoryQueueEntries;
    this.hitCycles = machine.l1d.hitCycles;
    const slots = ringLength(this.entries);
    this.slotMask = slots - 1;
    this.storeReadyCycles = new Int32Array(slots);
    this.freeCycles = new Int32Array(slots);
    const lines = (machine.l1d.sizeKiB * 1024) / machine.lineBytes;
    this.lineRequestCycles = new Int32Array(lines);
    this.lineArrivalCycles = new Int32Array(lines);
  }

  startFrame(): void {
    this.lastWriteCycle = 0;
    for (const cycles of this.tables) cycles.fill(LONG_PAST);
  }

  moveOrigin(cycles: number): void {
    this.lastWriteCycle = Math.max(this.lastWriteCycle - cycles, LONG_PAST);
    for (const table of this.tables) shiftBack(table, cycles);
  }

  /** The first cycle in which the queue has room for another operation. */
  vacancyCycle(): number {
    return this.freeCycles[(this.slot - this.entries) & this.slotMask];
  }

  /** Returns the cycle of the load's result. */
  load(notes: number, extra: number, addressCycle: number, ledger: ActivityLedger): number {
    // With no store to wait for, the distance is zero, and this slot's old cycles are in the past.
    const store = (this.slot - (extra >>> Half.Shift)) & this.slotMask;
    const storeGoneCycle = this.freeCycles[store];
    const storeCycle = notes & Note.PartialOverlap ? storeGoneCycle : this.storeReadyCycles[store];
    const accessCycle = this.schedule.book(Unit.CachePort, later(addressCycle, storeCycle));
    const line = extra & Half.Mask;
    if (notes & Note.DataMisses) this.requestLine(notes, line, accessCycle, ledger);

    const hitCycle = accessCycle + this.hitCycles;
    const arrivalCycle = this.lineArrivalCycles[line];
    if (arrivalCycle <= hitCycle || storeGoneCycle > accessCycle) return hitCycle;
    // The oldest access to a line is marked as the miss. One that gets there sooner would have asked sooner.
    return later(hitCycle, arrivalCycle - later(0, this.lineRequestCycles[line] - accessCycle));
  }

  /** Returns the cycle in which the store is complete. */
  store(notes: number, extra: number, addressCycle: number, dataCycle: number, ledger: ActivityLedger): number {
    if (notes & Note.DataMisses) this.requestLine(notes, extra & Half.Mask, addressCycle, ledger);
    const readyCycle = later(addressCycle + 1, dataCycle);
    this.storeReadyCycles[this.slot] = readyCycle;
    return readyCycle;
  }

  retireLoad(retireCycle: number): void {
    this.release(retireCycle);
  }

  retireStore(extra: number, retireCycle: number): void {
    const inOrderCycle = later(retireCycle, this.lastWriteCycle);
    const lineCycle = this.lineArrivalCycles[extra & Half.Mask];
    this.lastWriteCycle = this.schedule.book(Unit.CachePort, later(inOrderCycle, lineCycle));
    this.release(this.lastWriteCycle + 1);
  }

  private release(cycle: number): void {
    this.freeCycles[this.slot] = cycle;
    this.slot = (this.slot + 1) & this.slotMask;
  }

  private requestLine(notes: number, line: number, cycle: number, ledger: ActivityLedger): void {
    const miss = (notes >> Note.DataMissShift) & Miss.Mask;
    ledger.countMiss(Count.L1dMisses, miss);
    this.lineRequestCycles[line] = cycle;
    this.lineArrivalCycles[line] = this.offChip.dataArrival(cycle, miss);
  }

  private get tables(): Int32Array[] {
    return [this.storeReadyCycles, this.freeCycles, this.lineRequestCycles, this.lineArrivalCycles];
  }
}
