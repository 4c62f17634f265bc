/**
 * The counters that controllers read. The pipeline knows an operation's whole future when it dispatches it, so each
 * event is filed under its own cycle and counted only once that cycle has passed.
 */

import * as arithmetic from '../arithmetic.js';
import { COUNTERS } from '../controller.js';
import { Unit } from '../opcodes.js';
import { Half, Isa } from '../ops.js';
import { frameTable } from '../tables/owner.js';
import { Ring, schedule as sharedSchedule } from '../tables/schedule.js';

/** Indices into `totals`, in the order of `COUNTERS`. */
const enum Total {
  Retired,
  YoungestIssues,
  YoungestOccupied,
  WindowFull,
  AvoidableStalls,
  AluHazards,
  FpuHazards,
  LastAluBusy,
  LastFpuBusy,
}

/** What is noted for each future cycle. Each word holds two counts, in its halves. */
const enum Lane {
  /** The change in operations kept waiting for an ALU (low) and for an FPU. */
  Waiting,
  /** Operations retired (low), and their avoidable stalls. */
  Retirement,
  YoungestIssues,
  Count = 4,
}

export const enum OverlapTag {
  Max = 0xff,
  /** Ranks the tag of an operation that is ready on entry above those of operands that have arrived. */
  OnEntry = 0x100,
  LatenessShift = 9,
}

const { later, isBelow } = arithmetic;
const schedule = sharedSchedule;
const { resultCycles, retireCycles, capacity } = schedule;
const unitsInUse = schedule.reservations.counts;

const events = frameTable(Int32Array, Ring.HorizonCycles * Lane.Count);
/** The issue cycle of each operation, by ROB slot. */
const issueCycles = frameTable(Int32Array, Ring.Slots);
/** The overlap tag that each register's producer hands on to its consumers. */
const inheritedTags = frameTable(Uint8Array, Isa.Registers);
/** What one waiting operation adds to `Lane.Waiting`, by `Unit`. */
const waitingWeights = frameTable(Int32Array, Unit.Count);
waitingWeights.set([1, 1 << Half.Shift]);
const totals = frameTable(Float64Array, COUNTERS.length);
/** The cycle from which the most recently powered-up unit can be used, by `Unit`. */
const usableCycles = frameTable(Int32Array, Unit.Count);

const eventsAt = (cycle: number): number => (cycle & Ring.CycleMask) * Lane.Count;

/** An operand's lateness with its tag in the low bits, so that the greatest is the last to arrive. */
const arrivalOf = (register: number, now: number): number =>
  (later(resultCycles[register] - now, 0) << OverlapTag.LatenessShift) | inheritedTags[register];

/** Returns 1 if the last powered unit of the kind was used in the cycle. */
const lastBusy = (unit: Unit, cycle: number): number =>
  capacity[unit] > 0 && cycle >= usableCycles[unit]
    ? isBelow(capacity[unit] - 1, unitsInUse[(cycle & Ring.CycleMask) * Unit.Count + unit])
    : 0;

class Monitor {
  /** Every cycle before this one has been counted. */
  cycle = 0;
  readonly totals = totals;
  readonly usableCycles = usableCycles;
  overlapTag = 0;
  /** When the last floating-point operation in the window completes. */
  floatWorkEndCycle = 0;

  private segmentEntries = 0;
  private occupancy = 0;
  private waiting = 0;

  /** The events need no clearing here, because counting has cleared all those of the frame before. */
  startFrame(segmentEntries: number): void {
    this.segmentEntries = segmentEntries;
    this.cycle = this.overlapTag = this.floatWorkEndCycle = this.occupancy = this.waiting = 0;
    totals.fill(0);
    usableCycles.fill(0);
  }

  abandonFrame(): void {
    events.fill(0);
  }

  moveOrigin(cycles: number): void {
    const shifted = (cycle: number): number => Math.max(cycle - cycles, -Ring.HorizonCycles);
    this.cycle = shifted(this.cycle);
    this.floatWorkEndCycle = shifted(this.floatWorkEndCycle);
    for (const table of [usableCycles, issueCycles]) table.set(table.map(shifted));
  }

  /** Files the events of the operation at `slot`, before the schedule takes it in. */
  observe(slot: number, unit: Unit, readyCycle: number, issueCycle: number, resultCycle: number): void {
    this.occupancy++;
    events[eventsAt(readyCycle) + Lane.Waiting] += waitingWeights[unit];
    events[eventsAt(issueCycle) + Lane.Waiting] -= waitingWeights[unit];
    if (unit === Unit.Fpu) this.floatWorkEndCycle = later(this.floatWorkEndCycle, resultCycle);
    issueCycles[slot] = issueCycle;
    events[eventsAt(issueCycle) + Lane.YoungestIssues] += this.isInYoungest(slot, issueCycle, schedule.windowEntries);
  }

  /** Gives dispatch another window size. The operations yet to issue now have another youngest segment too. */
  resizeWindow(entries: number): void {
    for (let age = 1; age <= this.occupancy; age++) {
      const slot = (schedule.slot - age) & Ring.SlotMask;
      const issueCycle = issueCycles[slot];
      if (issueCycle < this.cycle) continue;
      events[eventsAt(issueCycle) + Lane.YoungestIssues] +=
        this.isInYoungest(slot, issueCycle, entries) - this.isInYoungest(slot, issueCycle, schedule.windowEntries);
    }
    schedule.windowEntries = entries;
  }

  /** Returns 1 if the operation is in the youngest segment, which holds until enough of its elders have retired. */
  private isInYoungest(slot: number, cycle: number, windowEntries: number): number {
    const elders = windowEntries - this.segmentEntries;
    return elders === 0 ? 1 : isBelow(cycle, retireCycles[(slot - elders) & Ring.SlotMask]);
  }

  /** Figure 2 of Sasanka's thesis: the tag comes from the last operand to arrive, and a stall uses it up. */
  followTag(
    slot: number,
    destination: number,
    sources: number,
    thirdSource: number,
    resultCycle: number,
    retireCycle: number,
  ): void {
    const now = this.cycle;
    let arrival = later(
      later(OverlapTag.OnEntry | this.overlapTag, arrivalOf(sources & Half.Mask, now)),
      arrivalOf(sources >>> Half.Shift, now),
    );
    if (thirdSource !== Isa.NoRegister) arrival = later(arrival, arrivalOf(thirdSource, now));
    const tag = arrival & OverlapTag.Max;
    const headCycle = later(retireCycles[(slot - 1) & Ring.SlotMask], now + 1);
    const remainingTag = later(0, tag - later(0, resultCycle + 1 - headCycle));
    inheritedTags[destination] = remainingTag;
    events[eventsAt(retireCycle) + Lane.Retirement] += 1 | ((tag - remainingTag) << Half.Shift);
  }

  countCycle(): void {
    const { cycle } = this;
    const at = eventsAt(cycle);
    const waiting = this.waiting + events[at + Lane.Waiting];
    const retirement = events[at + Lane.Retirement];
    const occupancy = this.occupancy - (retirement & Half.Mask);
    totals[Total.Retired] += retirement & Half.Mask;
    totals[Total.YoungestIssues] += events[at + Lane.YoungestIssues];
    totals[Total.YoungestOccupied] += isBelow(schedule.windowEntries - this.segmentEntries, occupancy);
    totals[Total.WindowFull] += isBelow(schedule.windowEntries - 1, occupancy);
    totals[Total.AvoidableStalls] += retirement >> Half.Shift;
    totals[Total.AluHazards] += waiting & Half.Mask;
    totals[Total.FpuHazards] += waiting >> Half.Shift;
    totals[Total.LastAluBusy] += lastBusy(Unit.Alu, cycle);
    totals[Total.LastFpuBusy] += lastBusy(Unit.Fpu, cycle);
    events[at + Lane.Waiting] = events[at + Lane.Retirement] = events[at + Lane.YoungestIssues] = 0;
    this.waiting = waiting;
    this.occupancy = occupancy;
    this.cycle = cycle + 1;
  }
}

export const monitor: Monitor = new Monitor();
