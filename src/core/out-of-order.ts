/**
 * The out-of-order pipeline, in one pass. With oldest-first selection an operation's cycles depend only on older
 * operations, so each is taken through every stage before the next is looked at. The latest dispatch cycle is
 * "now": nothing before it can change any more.
 */

import { longestBacklogCycles, MOST_VECTOR_BUSY_CYCLES, offChipCycles } from '../machine/latency.js';
import { firstLevel } from '../machine/levels.js';
import { pooled } from '../machine/partitions.js';
import { cappedBy, type Resources } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { Adaptation } from './adaptation/adaptation.js';
import { monitor as sharedMonitor } from './adaptation/monitor.js';
import { AnnotatedWord, fetchMissOf, Note } from './annotation.js';
import * as arithmetic from './arithmetic.js';
import { type FetchGroup, fetchGroupOf } from './fetch-group.js';
import type { Carried, Core, CoreExtensions, FrameSetup, FrameTiming } from './frame.js';
import { IssueStage } from './issue/stage.js';
import type { IssueQueue } from './issue-queue.js';
import { LoadStoreQueue } from './memory/load-store-queue.js';
import { OffChip } from './memory/off-chip.js';
import { type OpcodeTables, opcodeTablesOf, Unit } from './opcodes.js';
import { Half, Header, HintWord, Isa, OpKind, OpWord } from './ops.js';
import type { BackEnd } from './partitions/back-end.js';
import { ClusteredBackEnd } from './partitions/clustered.js';
import { DomainBackEnd } from './partitions/domains.js';
import { Runahead } from './runahead/runahead.js';
import { SplitWindow } from './split-window.js';
import { ActivityCounters, Count, openCounts } from './tables/activity-counters.js';
import { HOUSEKEEPING_CYCLES, horizonCyclesOf, originShiftAt } from './tables/housekeeping.js';
import { LONG_PAST, Ring, book as sharedBook, schedule as sharedSchedule } from './tables/schedule.js';

const { later } = arithmetic;
const schedule = sharedSchedule;
const { dispatchCycles, resultCycles, retireCycles, reservations, capacity } = schedule;
const { unitClasses, units, busyCycles, latencies } = schedule;
const book = sharedBook;
const monitor = sharedMonitor;
const counts = openCounts;

export class OutOfOrderCore implements Core {
  /** The machine as the shared stages see it, with any partitions pooled. */
  private readonly machine: Machine;
  private readonly opcodes: OpcodeTables;
  private readonly backlogCycles: number;
  private readonly offChip: OffChip;
  private readonly lsq: LoadStoreQueue;
  /** The separate ROB, issue queue and LSQ, on a machine with an issue queue. */
  private readonly splitWindow: SplitWindow | undefined;
  /** The issue stage, under a design of issue logic. */
  private readonly issueStage: IssueStage | undefined;
  /** The partitioned back end, on a machine with clusters or clock domains. */
  private readonly backEnd: BackEnd | undefined;

  /** The issue queue, in a frame where nothing but its own room holds dispatch up. */
  private steadyQueue: IssueQueue | undefined;
  private now = 0;
  private counters!: ActivityCounters;
  private configuration!: Resources;
  private adaptation: Adaptation | undefined;
  private runahead: Runahead | undefined;
  private runsAhead = false;
  private peakFpus: number | undefined;
  /** The first cycle in which the front end can deliver the next operation. */
  private fetchCycle = 0;
  private fetchGroup: FetchGroup | undefined;
  private nextEventCycle = 0;
  private forgottenCycle = 0;

  constructor(whole: Machine, { scheme, clusterControl, domainControls }: CoreExtensions = {}) {
    const machine = pooled(whole);
    this.machine = machine;
    this.opcodes = opcodeTablesOf(machine);
    this.backlogCycles = longestBacklogCycles(whole);
    const horizonCycles = horizonCyclesOf(whole);
    this.offChip = new OffChip(machine, horizonCycles);
    this.lsq = new LoadStoreQueue(machine, this.offChip);
    this.splitWindow = machine.issueQueue && new SplitWindow(machine, this.lsq, this.offChip, machine.issueQueue.width);
    this.issueStage = scheme && new IssueStage(machine, scheme, this.splitWindow?.issueQueue, horizonCycles);
    const stages = { machine: whole, lsq: this.lsq, offChip: this.offChip };
    this.backEnd = whole.clusters
      ? new ClusteredBackEnd(stages, whole.clusters, clusterControl)
      : whole.domains && new DomainBackEnd(stages, whole.domains, domainControls);
  }

  get retiredCycles(): number {
    return schedule.originCycle + schedule.retireCycleOf(1) + 1;
  }

  run(ops: Int32Array): void {
    if (this.runsAhead) this.runahead?.run(ops);
    else this.runOperations(ops);
  }

  startFrame({
    configuration,
    frequencyHz,
    controllers = [],
    carriedOver = configuration as Carried,
    levels,
    runsAhead = false,
    recordsChanges,
    findsPeakFpus,
  }: FrameSetup): void {
    const { machine, offChip } = this;
    const isAdaptive = controllers.length > 0;
    const active = isAdaptive ? cappedBy(carriedOver, configuration) : configuration;
    schedule.startFrame(machine, this.opcodes, active);
    this.lsq.startFrame(machine.core.memoryQueueEntries);
    offChip.startFrame(offChipCycles(machine, frequencyHz));
    this.configuration = configuration;
    const window = levels ?? [{ ...firstLevel(machine), windowEntries: active.windowEntries }];
    const [level] = window;
    this.counters = new ActivityCounters(
      this.splitWindow ? { ...active, windowEntries: level.windowEntries, level } : active,
      recordsChanges ? [] : undefined,
    );
    this.now = LONG_PAST;
    this.fetchGroup = fetchGroupOf(machine.core);
    this.fetchCycle = this.nextEventCycle = this.forgottenCycle = 0;
    this.adaptation = isAdaptive
      ? new Adaptation({ machine, counters: this.counters, limit: configuration, active }, controllers)
      : undefined;
    this.splitWindow?.startFrame(window, this.counters, this.adaptation);
    this.steadyQueue = this.splitWindow?.isSteady && !this.issueStage ? this.splitWindow.issueQueue : undefined;
    this.issueStage?.startFrame(
      Math.min(configuration.windowEntries, machine.issueQueue?.entries ?? configuration.windowEntries),
    );
    this.backEnd?.startFrame(this.counters, carriedOver.predictorState);
    this.peakFpus = findsPeakFpus && !isAdaptive && !this.issueStage && !this.backEnd ? 1 : undefined;
    this.runsAhead = runsAhead;
    if (runsAhead) this.runahead ??= this.newRunahead();
  }

  private newRunahead(): Runahead {
    const core = {
      runOperations: (ops: Int32Array): void => this.runOperations(ops),
      now: (): number => this.now,
      refetchFrom: (cycle: number): void => {
        this.fetchCycle = cycle;
      },
    };
    return new Runahead(this.machine, core, this.offChip);
  }

  /** The stages stand in one loop because V8 inlines only so much. What is rare is called, and `| 0` spares a check. */
  private runOperations(ops: Int32Array): void {
    const { lsq, issueStage, backEnd, fetchGroup, steadyQueue } = this;
    const { fetchWidth, retireWidth } = this.machine.core;
    const isAdaptive = this.adaptation !== undefined;
    const issueQueue = this.splitWindow?.issueQueue;
    const isIssueGeneral = issueStage !== undefined || (isAdaptive && issueQueue !== undefined);
    let { slot, windowEntries } = schedule;
    let { now, fetchCycle, nextEventCycle } = this;
    let retireCycle = schedule.retireCycleOf(1);

    for (let at = 0; at < ops.length; at = (at + OpWord.Count) | 0) {
      const extra = ops[(at + AnnotatedWord.Extra) | 0];
      const notes = ops[(at + AnnotatedWord.Notes) | 0];
      const sources = ops[(at + OpWord.Sources) | 0];
      const header = ops[at];
      const kind: OpKind = header & Header.KindMask;
      const opcode = header & Header.OpcodeMask;
      const unitClass: Unit = unitClasses[opcode];

      // Fetch. It is not decoupled from dispatch: an instruction miss starts when the operation's turn comes.
      let frontCycle = later(fetchCycle, (dispatchCycles[(slot - fetchWidth) & Ring.SlotMask] + 1) | 0);
      if (notes & (Note.FetchMisses | Note.IsRecord)) {
        if (notes & Note.IsRecord) {
          if (notes & Note.IsHint) fetchCycle = this.takeHint(ops, at, fetchCycle) | 0;
          else this.offChip.readRecord(ops, at);
          continue;
        }
        frontCycle = this.offChip.codeArrival(frontCycle, fetchMissOf(notes)) | 0;
      }

      // Dispatch, once the LSQ, the ROB and the issue queue have room.
      let dispatchCycle = later(frontCycle, retireCycles[(slot - windowEntries) & Ring.SlotMask]);
      const isAccess = unitClass === Unit.AddressGenerator;
      if (isAccess) dispatchCycle = later(dispatchCycle, lsq.vacancyCycle);
      if (steadyQueue !== undefined) frontCycle = dispatchCycle = steadyQueue.admit(dispatchCycle) | 0;
      if (backEnd !== undefined) {
        schedule.slot = slot;
        frontCycle = dispatchCycle = backEnd.dispatch(ops, at, dispatchCycle) | 0;
      }
      if (dispatchCycle >= nextEventCycle) {
        dispatchCycle = this.fireEvents(ops, at, slot, frontCycle, unitClass) | 0;
        nextEventCycle = this.nextEventCycle | 0;
        windowEntries = schedule.windowEntries | 0;
        retireCycle = schedule.retireCycleOf(1);
      }
      counts[Count.FetchCycles] += Number(dispatchCycle !== now);
      now = dispatchCycle;

      // Wake up, issue and execute, and then retire in order.
      const turnCycle = later(retireCycle, (retireCycles[(slot - retireWidth) & Ring.SlotMask] + 1) | 0);
      let resultCycle: number;
      if (backEnd !== undefined) {
        resultCycle = backEnd.execute(now, turnCycle) | 0;
        retireCycle = backEnd.retire(later(resultCycle + 1, turnCycle)) | 0;
      } else {
        const firstCycle = (now + 1) | 0;
        const sourceBCycle = resultCycles[sources >>> Half.Shift];
        let readyCycle = later(firstCycle, resultCycles[sources & Half.Mask]);
        // A store issues when its address is ready; its data may come later.
        if (kind !== OpKind.Store) readyCycle = later(readyCycle, sourceBCycle);
        const thirdSource = isAccess ? Isa.NoRegister : extra & Half.Mask;
        if (thirdSource !== Isa.NoRegister) readyCycle = later(readyCycle, resultCycles[thirdSource]);
        let issueCycle: number;
        if (busyCycles[opcode] > 1 || capacity[unitClass] === 0 || isIssueGeneral)
          issueCycle = this.issue(opcode, readyCycle) | 0;
        else if (issueQueue === undefined) issueCycle = book(unitClass, readyCycle);
        else issueCycle = issueQueue.issue(units[opcode], readyCycle, firstCycle) | 0;
        if (!isAccess) resultCycle = (issueCycle + latencies[opcode]) | 0;
        else if (kind === OpKind.Load) resultCycle = lsq.load(notes, extra, issueCycle, turnCycle) | 0;
        else resultCycle = lsq.store(notes, extra, issueCycle, sourceBCycle, turnCycle) | 0;
        retireCycle = later((resultCycle + 1) | 0, turnCycle);

        counts[Count.WaitingEntryCycles] += (readyCycle - firstCycle) | 0;
        if (isAdaptive) {
          monitor.observe(slot, unitClass, issueStage ? issueStage.requestCycle : readyCycle, issueCycle, resultCycle);
          monitor.followTag(slot, header >>> Half.Shift, sources, thirdSource, resultCycle, retireCycle);
        }
        resultCycles[header >>> Half.Shift] = issueStage === undefined ? resultCycle : issueStage.complete(resultCycle);
      }

      // A taken branch ends the fetch group, unless the front end fetches several blocks.
      fetchCycle = (now + (notes & Note.Taken)) | 0;
      if (fetchGroup !== undefined && notes & Note.Taken)
        fetchCycle = (now + fetchGroup.waitCyclesAfterTaken(schedule.originCycle + now)) | 0;
      if (notes & Note.Mispredicted) fetchCycle = this.redirect(now, resultCycle) | 0;

      counts[header & Header.SignatureMask]++;
      dispatchCycles[slot] = now;
      retireCycles[slot] = retireCycle;
      slot = (slot + 1) & Ring.SlotMask;
    }

    schedule.slot = slot;
    this.now = now;
    this.fetchCycle = fetchCycle;
  }

  finishFrame(): FrameTiming {
    const { adaptation, splitWindow, backEnd } = this;
    const runaheadEpisodes = this.runahead?.finishFrame() ?? 0;
    const endCycle = later(schedule.retireCycleOf(1), this.lsq.lastWriteCycle) + 1;
    splitWindow?.runUntil(endCycle);
    while (adaptation?.runUntilWindowChanges(endCycle));
    backEnd?.runUntil(endCycle);
    this.notePeakFpus(endCycle);
    // A unit is held past the end only by a vector or while it powers up, and the rest may be booked further.
    const heldCycles = MOST_VECTOR_BUSY_CYCLES + this.machine.core.powerUpCycles;
    this.forget(endCycle + this.backlogCycles, endCycle + heldCycles);

    const dependences = this.issueStage?.finishFrame();
    const cycles = schedule.originCycle + endCycle;
    const activity = this.counters.close(cycles);
    return {
      instructions: activity.reduce(
        (sum, { operations, discardedOperations }) => sum + operations - discardedOperations,
        0,
      ),
      cycles,
      activity,
      windowEntryBits: adaptation?.windowEntryBits ?? 0,
      leftOn: backEnd
        ? { ...this.configuration, predictorState: backEnd.predictorState }
        : (adaptation?.active ?? this.configuration),
      levelSwitches: splitWindow?.levelSwitches ?? 0,
      runaheadEpisodes,
      changes: this.counters.changes,
      peakFpus: adaptation ? adaptation.peakFpus : this.peakFpus,
      dependences,
    };
  }

  abandonFrame(): void {
    this.forget(this.forgottenCycle + Ring.HorizonCycles);
    monitor.abandonFrame();
    this.offChip.abandonFrame();
    this.runahead?.abandonFrame();
  }

  /**
   * Issues the rarer cases: an operation that holds its unit or wakes an FPU, any under a design of issue logic, and any
   * in an issue queue whose units come and go.
   */
  private issue(opcode: number, readyCycle: number): number {
    if (capacity[unitClasses[opcode]] === 0) this.adaptation?.wakeFpu();
    const unit: Unit = units[opcode];
    // A divide holds its unit until its result, which a pipelined queue may delay.
    const isDivide = (opcode & Header.KindMask) === OpKind.FloatDivide;
    const cycles = isDivide ? latencies[opcode] : busyCycles[opcode];
    if (this.issueStage) return this.issueStage.issue(unit, readyCycle, cycles);
    const queue = this.splitWindow?.issueQueue;
    if (!queue) return reservations.bookRun(unit, readyCycle, cycles, capacity[unit]);
    const cycle = queue.firstFreeCycle(unit, readyCycle, cycles);
    queue.book(unit, cycle, cycles);
    return cycle;
  }

  /** Returns when the front end can deliver the next operation. */
  private takeHint(ops: Int32Array, at: number, fetchCycle: number): number {
    const miss = fetchMissOf(ops[at + AnnotatedWord.Notes]);
    const frontCycle = miss ? this.offChip.codeArrival(fetchCycle, miss) : fetchCycle;
    return (
      this.issueStage?.takeHint(ops[at + HintWord.Entries], ops[at + HintWord.IsNoOp] === 1, frontCycle) ?? frontCycle
    );
  }

  /** Until the branch resolves, fetch runs down the wrong path, at most until that path has filled the window. */
  private redirect(dispatchCycle: number, resultCycle: number): number {
    const fillCycles = Math.ceil(schedule.windowEntries / this.machine.core.fetchWidth);
    const wrongPathCycles = Math.min(resultCycle - dispatchCycle, fillCycles);
    this.backEnd?.noteWrongPath?.(wrongPathCycles);
    counts[Count.WrongPathFetchCycles] += wrongPathCycles;
    counts[Count.Mispredictions]++;
    return resultCycle + schedule.mispredictPenaltyCycles;
  }

  /** Lets time run up to the next dispatch, which an event on the way may move. Returns the dispatch cycle. */
  private fireEvents(ops: Int32Array, at: number, slot: number, fetchedCycle: number, unit: Unit): number {
    const { adaptation, issueStage } = this;
    const splitWindow = this.steadyQueue ? undefined : this.splitWindow;
    const frontCycle = issueStage ? issueStage.admit(ops, at, unit, fetchedCycle) : fetchedCycle;
    schedule.slot = slot;
    let cycle: number;
    if (splitWindow) {
      cycle = splitWindow.dispatch(frontCycle, unit);
    } else {
      const earliest = unit === Unit.AddressGenerator ? later(frontCycle, this.lsq.vacancyCycle) : frontCycle;
      cycle = later(earliest, schedule.retireCycleOf(schedule.windowEntries));
      while (adaptation?.runUntilWindowChanges(cycle)) {
        cycle = later(later(earliest, monitor.cycle), schedule.retireCycleOf(schedule.windowEntries));
      }
    }
    issueStage?.dispatch(cycle);
    if (cycle >= this.forgottenCycle + HOUSEKEEPING_CYCLES) cycle = this.keepHouse(cycle);
    // A window that changes has to see every dispatch, and controllers every cycle.
    if (splitWindow || issueStage) this.nextEventCycle = LONG_PAST;
    else this.nextEventCycle = adaptation ? cycle + 1 : this.forgottenCycle + HOUSEKEEPING_CYCLES;
    return cycle;
  }

  /** Returns `cycle` as counted from the origin, which may move. */
  private keepHouse(cycle: number): number {
    this.notePeakFpus(cycle);
    this.splitWindow?.issueQueue.countUntil(cycle);
    this.forget(cycle);
    this.counters.post(schedule.originCycle + cycle);
    const shift = originShiftAt(cycle);
    if (shift === 0) return cycle;
    schedule.moveOrigin(shift);
    this.lsq.moveOrigin(shift);
    this.offChip.moveOrigin(shift);
    this.splitWindow?.issueQueue.moveOrigin(shift);
    this.backEnd?.moveOrigin(shift);
    monitor.moveOrigin(shift);
    this.forgottenCycle -= shift;
    return cycle - shift;
  }

  private notePeakFpus(untilCycle: number): void {
    if (this.peakFpus === undefined || this.peakFpus === capacity[Unit.Fpu]) return;
    this.peakFpus = Math.max(this.peakFpus, reservations.peak(Unit.Fpu, this.forgottenCycle, untilCycle));
  }

  private forget(untilCycle: number, unitsUntilCycle = untilCycle): void {
    reservations.forget(this.forgottenCycle, unitsUntilCycle);
    this.offChip.forget(this.forgottenCycle, untilCycle);
    this.splitWindow?.issueQueue.forget(this.forgottenCycle, unitsUntilCycle);
    this.issueStage?.reservations.forget(this.forgottenCycle, untilCycle);
    this.backEnd?.forget(untilCycle);
    this.forgottenCycle = untilCycle;
  }
}
