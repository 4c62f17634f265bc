/**
 * The out-of-order pipeline, in one pass. With oldest-first selection an operation's cycles depend only on older
 * operations, so each is taken through every stage before the next is looked at. The latest dispatch cycle is
 * "now": nothing before it can change any more.
 */

import { longestBacklogCycles, offChipCycles } from '../machine/latency.js';
import { allResources, cappedBy, type Resources } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { type Activity, ActivityLedger, Count } from './activity.js';
import { Adaptation } from './adaptation.js';
import { type AnnotatedFrame, Half, Miss, Note, Word } from './annotation.js';
import { isBelow, later, ringLength } from './arithmetic.js';
import type { ControllerFactory } from './controller.js';
import { MemoryQueue } from './memory-queue.js';
import { Monitor } from './monitor.js';
import { OffChip } from './off-chip.js';
import { OpKind } from './ops.js';
import { LONG_PAST, Schedule, Unit } from './schedule.js';

export interface FrameSetup {
  readonly configuration: Resources;
  readonly frequencyHz: number;
  readonly controllers?: readonly ControllerFactory[];
  /** What the controllers left on at the end of the frame before. */
  readonly carriedOver?: Resources;
}

export interface FrameTiming {
  readonly instructions: number;
  readonly cycles: number;
  readonly activity: readonly Activity[];
  /** Bits that the controllers added to each window entry. */
  readonly windowEntryBits: number;
  readonly leftOn: Resources;
}

const HOUSEKEEPING_CYCLES = 1024;
const MOVE_ORIGIN_CYCLES = 1 << 24;

export class Pipeline {
  private readonly schedule: Schedule;
  private readonly offChip: OffChip;
  private readonly memoryQueue: MemoryQueue;
  private readonly monitor: Monitor;
  /** By `OpKind`. */
  private readonly latencies: Int32Array;
  private readonly units: Uint8Array;
  private readonly fetchWidth: number;
  private readonly retireWidth: number;

  private ledger: ActivityLedger;
  private adaptation: Adaptation | undefined;
  private now = 0;
  /** The first cycle in which the front end can deliver the next operation. */
  private fetchCycle = 0;
  private nextEventCycle = 0;
  private forgottenCycle = 0;

  constructor(private readonly machine: Machine) {
    this.schedule = new Schedule(machine, ringLength(longestBacklogCycles(machine) + HOUSEKEEPING_CYCLES));
    this.offChip = new OffChip(machine, this.schedule.horizonCycles);
    this.memoryQueue = new MemoryQueue(machine, this.schedule, this.offChip);
    this.monitor = new Monitor(machine, this.schedule);
    this.ledger = new ActivityLedger(allResources(machine));
    this.fetchWidth = machine.core.fetchWidth;
    this.retireWidth = machine.core.retireWidth;

    const { intAlu, intMultiply, intDivide, float, floatDivide } = machine.latencyCycles;
    this.latencies = new Int32Array(Note.KindMask + 1).fill(intAlu);
    this.latencies.set([intMultiply, intDivide, float, floatDivide], OpKind.IntMultiply);
    this.units = new Uint8Array(Note.KindMask + 1).fill(Unit.Alu);
    this.units.set([Unit.Fpu, Unit.Fpu, Unit.AddressGenerator, Unit.AddressGenerator], OpKind.Float);
  }

  /** Runs a frame from an empty pipeline until it has drained. The result depends on the arguments alone. */
  run(frame: AnnotatedFrame, setup: FrameSetup): FrameTiming {
    this.startFrame(setup);
    frame.play((words) => this.runOperations(words));
    return this.drain(setup);
  }

  private startFrame({ configuration, frequencyHz, controllers = [], carriedOver = configuration }: FrameSetup): void {
    const active = controllers.length > 0 ? cappedBy(carriedOver, configuration) : configuration;
    this.schedule.startFrame(active);
    this.memoryQueue.startFrame();
    this.offChip.cycles = offChipCycles(this.machine, frequencyHz);
    this.ledger = new ActivityLedger(active);
    this.forget(this.forgottenCycle + this.schedule.horizonCycles);
    this.now = LONG_PAST;
    this.fetchCycle = this.nextEventCycle = this.forgottenCycle = 0;
    const { machine, schedule, monitor, ledger } = this;
    this.adaptation =
      controllers.length > 0
        ? new Adaptation({ machine, schedule, monitor, ledger, limit: configuration, active }, controllers)
        : undefined;
  }

  private runOperations(words: Int32Array): void {
    const { schedule, memoryQueue, adaptation, ledger } = this;
    for (let at = 0; at < words.length; at += Word.Count) {
      const notes = words[at + Word.Notes];
      const producers = words[at + Word.Producers];
      const extra = words[at + Word.Extra];
      const kind: OpKind = notes & Note.KindMask;
      const unit: Unit = this.units[kind];
      const isMemory = unit === Unit.AddressGenerator;

      const dispatchCycle = this.dispatch(this.fetch(notes), isMemory);

      // A store issues when its address is ready; its data may come later.
      const sourceACycle = schedule.resultCycleOf(producers & Half.Mask);
      const sourceBCycle = schedule.resultCycleOf(producers >>> Half.Shift);
      let readyCycle = later(dispatchCycle + 1, sourceACycle);
      let issueCycle: number;
      let resultCycle: number;
      let retireCycle: number;
      if (!isMemory) {
        readyCycle = later(readyCycle, later(sourceBCycle, schedule.resultCycleOf(extra)));
        issueCycle = this.issue(kind, unit, readyCycle);
        resultCycle = issueCycle + this.latencies[kind];
        retireCycle = this.retire(resultCycle);
      } else if (kind === OpKind.Load) {
        readyCycle = later(readyCycle, sourceBCycle);
        issueCycle = schedule.book(unit, readyCycle);
        resultCycle = memoryQueue.load(notes, extra, issueCycle, ledger);
        retireCycle = this.retire(resultCycle);
        memoryQueue.retireLoad(retireCycle);
      } else {
        issueCycle = schedule.book(unit, readyCycle);
        resultCycle = memoryQueue.store(notes, extra, issueCycle, sourceBCycle, ledger);
        retireCycle = this.retire(resultCycle);
        memoryQueue.retireStore(extra, retireCycle);
      }

      this.fetchCycle = dispatchCycle + ((notes >> Note.TakenShift) & 1);
      if (notes & Note.Mispredicted) this.redirect(dispatchCycle, resultCycle);

      ledger.counts[notes & Note.SignatureMask]++;
      ledger.counts[Count.WaitingEntryCycles] += readyCycle - dispatchCycle - 1;
      if (adaptation) {
        this.monitor.noteIssue(unit, dispatchCycle, readyCycle, issueCycle, resultCycle);
        this.monitor.noteRetirement(producers, isMemory ? 0 : extra, dispatchCycle, resultCycle, retireCycle);
      }

      const { slot } = schedule;
      schedule.dispatchCycles[slot] = dispatchCycle;
      schedule.resultCycles[slot] = resultCycle;
      schedule.retireCycles[slot] = retireCycle;
      schedule.slot = (slot + 1) & schedule.slotMask;
    }
  }

  /** Fetch is not decoupled from dispatch: an instruction miss starts when the operation's turn comes. */
  private fetch(notes: number): number {
    const { dispatchCycles, slot, slotMask } = this.schedule;
    const cycle = later(this.fetchCycle, dispatchCycles[(slot - this.fetchWidth) & slotMask] + 1);
    return notes & Note.FetchMisses ? this.fetchLine(notes, cycle) : cycle;
  }

  private fetchLine(notes: number, cycle: number): number {
    const miss = (notes >> Note.FetchMissShift) & Miss.Mask;
    this.ledger.countMiss(Count.L1iMisses, miss);
    return this.offChip.lineArrival(cycle, miss);
  }

  private dispatch(fetchedCycle: number, isMemory: boolean): number {
    const earliest = isMemory ? later(fetchedCycle, this.memoryQueue.vacancyCycle()) : fetchedCycle;
    let cycle = this.windowVacancy(earliest);
    if (cycle >= this.nextEventCycle) cycle = this.fireEvents(earliest);
    this.ledger.counts[Count.FetchCycles] += isBelow(this.now, cycle);
    this.now = cycle;
    return cycle;
  }

  private windowVacancy(earliest: number): number {
    return later(earliest, this.schedule.retireCycleOf(this.schedule.windowEntries));
  }

  private issue(kind: OpKind, unit: Unit, readyCycle: number): number {
    return unit === Unit.Alu ? this.schedule.book(unit, readyCycle) : this.issueFloat(kind, readyCycle);
  }

  private issueFloat(kind: OpKind, readyCycle: number): number {
    const { calendar, capacity } = this.schedule;
    if (capacity[Unit.Fpu] === 0) this.adaptation?.wakeFpu();
    const busyCycles = kind === OpKind.FloatDivide ? this.latencies[kind] : 1;
    return calendar.bookRun(Unit.Fpu, readyCycle, busyCycles, capacity[Unit.Fpu]);
  }

  private retire(resultCycle: number): number {
    const { schedule } = this;
    const inOrderCycle = later(schedule.retireCycleOf(1), schedule.retireCycleOf(this.retireWidth) + 1);
    return later(resultCycle + 1, inOrderCycle);
  }

  /** Until the branch resolves, fetch runs down the wrong path, at most until that has filled the window. */
  private redirect(dispatchCycle: number, resultCycle: number): void {
    this.fetchCycle = resultCycle + this.machine.core.mispredictPenaltyCycles;
    const fillCycles = Math.ceil(this.schedule.windowEntries / this.fetchWidth);
    this.ledger.counts[Count.WrongPathFetchCycles] += Math.min(resultCycle - dispatchCycle, fillCycles);
    this.ledger.counts[Count.Mispredictions]++;
  }

  /** Lets time run up to the next dispatch, which a controller may move by resizing the window. Returns its cycle. */
  private fireEvents(earliest: number): number {
    const { adaptation } = this;
    let cycle = this.windowVacancy(earliest);
    while (adaptation?.runUntilWindowChanges(cycle)) cycle = this.windowVacancy(later(earliest, this.monitor.cycle));
    if (cycle >= this.forgottenCycle + HOUSEKEEPING_CYCLES) {
      this.forget(cycle);
      if (cycle >= MOVE_ORIGIN_CYCLES) cycle -= this.moveOrigin(cycle - (cycle % this.schedule.horizonCycles));
    }
    this.nextEventCycle = adaptation ? cycle + 1 : this.forgottenCycle + HOUSEKEEPING_CYCLES;
    return cycle;
  }

  private forget(untilCycle: number): void {
    this.schedule.calendar.forget(this.forgottenCycle, untilCycle);
    this.offChip.calendar.forget(this.forgottenCycle, untilCycle);
    this.forgottenCycle = untilCycle;
  }

  /** By whole turns of the calendars, whose contents then stay where they are. */
  private moveOrigin(cycles: number): number {
    this.schedule.moveOrigin(cycles);
    this.memoryQueue.moveOrigin(cycles);
    this.monitor.moveOrigin(cycles);
    this.now -= cycles;
    this.forgottenCycle -= cycles;
    return cycles;
  }

  private drain({ configuration }: FrameSetup): FrameTiming {
    const { schedule, adaptation } = this;
    const endCycle = later(schedule.retireCycleOf(1), this.memoryQueue.lastWriteCycle) + 1;
    while (adaptation?.runUntilWindowChanges(endCycle));
    const cycles = schedule.originCycle + endCycle;
    const activity = this.ledger.close(cycles);
    return {
      instructions: activity.reduce((sum, { operations }) => sum + operations, 0),
      cycles,
      activity,
      windowEntryBits: adaptation?.windowEntryBits ?? 0,
      leftOn: adaptation?.active ?? configuration,
    };
  }
}
