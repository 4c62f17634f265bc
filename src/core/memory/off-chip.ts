import type { OffChipCycles } from '../../machine/latency.js';
import { l2LineBytes } from '../../machine/lines.js';
import type { Machine } from '../../machine/schema.js';
import { dataMissOf, LineRecord, Miss, RecordWord } from '../annotation.js';
import { Count, countMiss, openCounts } from '../tables/activity-counters.js';
import { ReservationTable } from '../tables/reservation-table.js';
import { LONG_PAST, schedule, shiftBack } from '../tables/schedule.js';
import { tracksL2Lines } from './cache-hierarchy.js';

const enum Resource {
  L1Mshr,
  L2Port,
  L2Mshr,
  FirstBank,
}

const NO_SLOT = -1;

/** When a missing line arrives, given the contention for MSHRs, the L2's ports and the memory banks. */
export class OffChip {
  cycles: OffChipCycles = { l2: 0, l3: 0, memory: 0, bankBusy: 0 };
  /** A callback for each demand miss in the L2, given the cycle in which the miss is detected. */
  onL2Miss: ((cycle: number) => void) | undefined;

  private readonly reservations: ReservationTable;
  /** The arrival cycle of each L2 slot's line, on machines that have line records. */
  private readonly l2ArrivalCycles: Int32Array;
  /** What the line records have said of the next data miss. */
  private demandSlot = NO_SLOT;
  private knownArrivalCycle: number | undefined;
  private readonly prefetches: { slot: number; miss: number }[] = [];

  constructor(
    private readonly machine: Machine,
    horizonCycles: number,
  ) {
    const { l2, memory } = machine;
    this.reservations = new ReservationTable(Resource.FirstBank + memory.banks, horizonCycles);
    this.l2ArrivalCycles = new Int32Array(tracksL2Lines(machine) ? (l2.sizeKiB * 1024) / l2LineBytes(machine) : 0);
  }

  startFrame(cycles: OffChipCycles): void {
    this.cycles = cycles;
    this.demandSlot = NO_SLOT;
    this.reservations.heldUntilCycle = 0;
    this.l2ArrivalCycles.fill(LONG_PAST);
  }

  abandonFrame(): void {
    this.knownArrivalCycle = undefined;
    this.prefetches.length = 0;
  }

  moveOrigin(cycles: number): void {
    shiftBack(this.l2ArrivalCycles, cycles);
    this.reservations.heldUntilCycle = Math.max(this.reservations.heldUntilCycle - cycles, 0);
  }

  /** Misses are few, so there is often little or nothing to clear. */
  forget(startCycle: number, endCycle: number): void {
    const { reservations } = this;
    if (reservations.heldUntilCycle > startCycle)
      reservations.forget(startCycle, Math.min(endCycle, reservations.heldUntilCycle));
  }

  readRecord(ops: Int32Array, at: number): void {
    const value = ops[at + RecordWord.Value];
    const type: LineRecord = ops[at + RecordWord.Type];
    if (type === LineRecord.Demand) this.demandSlot = value;
    if (type === LineRecord.Requested) this.knownArrivalCycle = (value - schedule.originCycle) | 0;
    if (type === LineRecord.Prefetch)
      this.prefetches.push({ slot: value, miss: dataMissOf(ops[at + RecordWord.Notes]) });
  }

  /** The first cycle from `earliest` in which the L1 can take another miss. */
  freeMshrCycle(earliest: number): number {
    return this.reservations.findFree(Resource.L1Mshr, earliest, 1, this.machine.l1d.mshrs);
  }

  /** Returns when the line arrives for a data access that starts in `accessCycle`. */
  dataArrival(accessCycle: number, miss: number): number {
    const { knownArrivalCycle } = this;
    this.knownArrivalCycle = undefined;
    if (knownArrivalCycle !== undefined) return knownArrivalCycle;

    countMiss(Count.L1dMisses, miss);
    const { l1d, tlb } = this.machine;
    const l1Cycles = l1d.hitCycles + (tlb && miss & Miss.InTlb ? tlb.missCycles : 0);
    const leastCycles = l1Cycles + this.cycles.l2 + (miss & Miss.InL2 ? this.beyondL2Cycles(miss) : 0);
    const start = this.reservations.findFree(Resource.L1Mshr, accessCycle, leastCycles, l1d.mshrs);
    let arrival = this.lineArrival(start + l1Cycles, miss);
    if (this.demandSlot !== NO_SLOT) arrival = this.followRecords(start + l1Cycles + this.cycles.l2, arrival, miss);
    this.reservations.hold(Resource.L1Mshr, start, arrival);
    return arrival;
  }

  /** Returns when the line arrives for an instruction fetch that misses in `cycle`. */
  codeArrival(cycle: number, miss: number): number {
    countMiss(Count.L1iMisses, miss);
    return this.lineArrival(cycle, miss);
  }

  private lineArrival(requestCycle: number, miss: number): number {
    const { reservations } = this;
    const { ports } = this.machine.l2;
    const lookup = reservations.bookRun(Resource.L2Port, requestCycle, 1, ports);
    if (miss & Miss.L1VictimIsDirty) reservations.bookRun(Resource.L2Port, lookup, 1, ports);
    const outcomeCycle = lookup + this.cycles.l2;
    if (!(miss & Miss.InL2)) return outcomeCycle;
    this.onL2Miss?.(outcomeCycle);
    return this.refillL2(outcomeCycle, miss);
  }

  private beyondL2Cycles(miss: number): number {
    return this.cycles.l3 + (miss & Miss.EndsAtL3 ? 0 : this.cycles.memory);
  }

  /** The L3 is taken to have ports and MSHRs for all that the L2 can ask of it. */
  private refillL2(requestCycle: number, miss: number): number {
    const { reservations } = this;
    const start = reservations.findFree(
      Resource.L2Mshr,
      requestCycle,
      this.beyondL2Cycles(miss),
      this.machine.l2.mshrs,
    );
    const outcomeCycle = start + this.cycles.l3;
    const arrival = miss & Miss.EndsAtL3 ? outcomeCycle : this.memoryArrival(outcomeCycle, miss);
    reservations.hold(Resource.L2Mshr, start, arrival);
    return arrival;
  }

  private memoryArrival(requestCycle: number, miss: number): number {
    const { reservations, cycles } = this;
    // A victim shares its set, and so its bank, with the line that replaces it.
    const transfers = miss & Miss.LastVictimIsDirty ? 2 : 1;
    const bank = Resource.FirstBank + ((miss >> Miss.BankShift) & Miss.BankMask);
    return reservations.bookRun(bank, requestCycle, transfers * cycles.bankBusy, 1) + cycles.memory;
  }

  /** An L2 hit waits for a line that is still on its way. Prefetches go out behind the demand. */
  private followRecords(outcomeCycle: number, arrival: number, miss: number): number {
    const { l2ArrivalCycles, demandSlot, prefetches } = this;
    if (miss & Miss.InL2) l2ArrivalCycles[demandSlot] = arrival;
    const lineCycle = Math.max(arrival, l2ArrivalCycles[demandSlot]);
    for (const prefetch of prefetches) l2ArrivalCycles[prefetch.slot] = this.refillL2(outcomeCycle, prefetch.miss);
    openCounts[Count.Prefetches] += prefetches.length;
    prefetches.length = 0;
    this.demandSlot = NO_SLOT;
    return lineCycle;
  }
}
