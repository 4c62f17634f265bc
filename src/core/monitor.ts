import type { Machine } from '../machine/schema.js';
import { Half } from './annotation.js';
import { isBelow, later } from './arithmetic.js';
import { COUNTERS } from './controller.js';
import { LONG_PAST, type Schedule, Unit } from './schedule.js';

/** Indices into `Monitor.totals`, in the order of `COUNTERS`. */
const enum Total {
  Retired,
  YoungestDispatches,
  YoungestIssues,
  WindowFills,
  AvoidableStalls,
  AluHazards,
  FpuHazards,
  LastAluBusy,
  LastFpuBusy,
}

/** What is noted for each future cycle. The first lanes, by `Unit`, hold the change in operations kept waiting. */
const enum Lane {
  Retired = Unit.Count,
  YoungestIssues,
  AvoidableStalls,
  CycleShift = 3,
}

/**
 * The counters that controllers read. The pipeline knows an operation's whole future when it dispatches it, so each
 * event is filed under its own cycle and counted only once that cycle has passed.
 */
export class Monitor {
  /** Every cycle before this one has been counted. */
  cycle = 0;
  readonly totals = new Float64Array(COUNTERS.length);
  overlapTag = 0;
  /** When the last floating-point operation in the window completes. */
  floatWorkEndCycle = 0;
  /** By `Unit`: when the unit that was powered up last can be used. */
  readonly usableCycles = new Int32Array(Unit.Count);

  private readonly events: Int32Array;
  private readonly eventMask: number;
  /** By slot: the overlap that an operation hands on to its consumers. */
  private readonly inheritedTags: Int32Array;
  private readonly segmentEntries: number;
  private waitingForAlu = 0;
  private waitingForFpu = 0;

  constructor(
    machine: Machine,
    private readonly schedule: Schedule,
  ) {
    this.events = new Int32Array(schedule.horizonCycles << Lane.CycleShift);
    this.eventMask = this.events.length - 1;
    this.inheritedTags = new Int32Array(schedule.slotMask + 1);
    this.segmentEntries = machine.window.segmentEntries;
  }

  /** Counting has cleared every event of the frame before. */
  startFrame(): void {
    this.cycle = this.overlapTag = this.floatWorkEndCycle = 0;
    this.totals.fill(0);
    this.usableCycles.fill(0);
  }

  moveOrigin(cycles: number): void {
    const shifted = (cycle: number): number => Math.max(cycle - cycles, LONG_PAST - this.schedule.horizonCycles);
    this.cycle = shifted(this.cycle);
    this.floatWorkEndCycle = shifted(this.floatWorkEndCycle);
    this.usableCycles.set(this.usableCycles.map(shifted));
  }

  noteIssue(unit: Unit, dispatchCycle: number, readyCycle: number, issueCycle: number, resultCycle: number): void {
    const { schedule, events, totals } = this;
    events[this.indexOf(unit, readyCycle)]++;
    events[this.indexOf(unit, issueCycle)]--;
    if (unit === Unit.Fpu) this.floatWorkEndCycle = later(this.floatWorkEndCycle, resultCycle);

    // An operation is in the youngest segment until enough of its elders have retired. This takes the window's
    // size at dispatch, although it may change before the operation issues.
    const leavesYoungestCycle = this.cycleWithFewerElders(schedule.windowEntries - this.segmentEntries);
    events[this.indexOf(Lane.YoungestIssues, issueCycle)] += isBelow(issueCycle, leavesYoungestCycle);
    totals[Total.YoungestDispatches] += isBelow(dispatchCycle, leavesYoungestCycle);
    totals[Total.WindowFills] += isBelow(dispatchCycle, this.cycleWithFewerElders(schedule.windowEntries - 1));
  }

  /** Follows the overlap tags of Figure 2 in Sasanka's thesis. */
  noteRetirement(
    producers: number,
    producerC: number,
    dispatchCycle: number,
    resultCycle: number,
    retireCycle: number,
  ): void {
    const { schedule, events } = this;
    const lastArrival = later(
      later(
        this.arrivalOf(producers & Half.Mask, dispatchCycle),
        this.arrivalOf(producers >>> Half.Shift, dispatchCycle),
      ),
      later(this.arrivalOf(producerC, dispatchCycle), this.overlapTag),
    );
    const tag = lastArrival & MAX_OVERLAP_TAG;
    const headCycle = later(schedule.retireCycleOf(1), dispatchCycle + 1);
    const remainingTag = later(0, tag - later(0, resultCycle + 1 - headCycle));
    this.inheritedTags[schedule.slot] = remainingTag;
    events[this.indexOf(Lane.AvoidableStalls, retireCycle)] += tag - remainingTag;
    events[this.indexOf(Lane.Retired, retireCycle)]++;
  }

  countCycle(): void {
    const { events, totals, cycle } = this;
    const at = this.indexOf(0, cycle);
    this.waitingForAlu += events[at + Unit.Alu];
    this.waitingForFpu += events[at + Unit.Fpu];
    totals[Total.AluHazards] += this.waitingForAlu;
    totals[Total.FpuHazards] += this.waitingForFpu;
    totals[Total.Retired] += events[at + Lane.Retired];
    totals[Total.YoungestIssues] += events[at + Lane.YoungestIssues];
    totals[Total.AvoidableStalls] += events[at + Lane.AvoidableStalls];
    totals[Total.LastAluBusy] += this.isLastBusy(Unit.Alu);
    totals[Total.LastFpuBusy] += this.isLastBusy(Unit.Fpu);
    for (let lane = 0; lane <= Lane.AvoidableStalls; lane++) events[at + lane] = 0;
    this.cycle = cycle + 1;
  }

  private isLastBusy(unit: Unit): number {
    const { calendar, capacity } = this.schedule;
    const isFull = isBelow(capacity[unit] - 1, calendar.inUse(unit, this.cycle)) & isBelow(0, capacity[unit]);
    return isFull & isBelow(this.usableCycles[unit] - 1, this.cycle);
  }

  /** The cycle from which the next operation has fewer than `elders` older ones in the window. */
  private cycleWithFewerElders(elders: number): number {
    return elders > 0 ? this.schedule.retireCycleOf(elders) : NEVER;
  }

  /** An operand's lateness with its tag in the low bits, so that the greatest is the last to arrive. */
  private arrivalOf(producer: number, dispatchCycle: number): number {
    const { slot, slotMask, resultCycles } = this.schedule;
    const at = (slot - producer) & slotMask;
    const waitCycles = resultCycles[at] - dispatchCycle;
    return ((waitCycles << TAG_BITS) | this.inheritedTags[at]) & -isBelow(0, waitCycles);
  }

  private indexOf(lane: number, cycle: number): number {
    return ((cycle << Lane.CycleShift) | lane) & this.eventMask;
  }
}

const TAG_BITS = 8;
export const MAX_OVERLAP_TAG: number = (1 << TAG_BITS) - 1;
const NEVER = 1 << 30;
