import type { Machine, WindowLevel } from '../machine/schema.js';
import type { Adaptation } from './adaptation/adaptation.js';
import { LevelControl, type LevelledWindow } from './adaptation/level-control.js';
import { monitor } from './adaptation/monitor.js';
import { later } from './arithmetic.js';
import { IssueQueue } from './issue-queue.js';
import type { LoadStoreQueue } from './memory/load-store-queue.js';
import type { OffChip } from './memory/off-chip.js';
import { Unit } from './opcodes.js';
import type { ActivityCounters } from './tables/activity-counters.js';
import { schedule } from './tables/schedule.js';

/** A reorder buffer, an issue queue and an LSQ, which change size and pipeline depth together. */
export class SplitWindow implements LevelledWindow {
  readonly issueQueue: IssueQueue;
  private counters!: ActivityCounters;
  private adaptation: Adaptation | undefined;
  private control: LevelControl | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly lsq: LoadStoreQueue,
    private readonly offChip: OffChip,
    issueWidth: number,
  ) {
    this.issueQueue = new IssueQueue(issueWidth);
  }

  /** Whether the sizes stay as they are for the whole frame. */
  get isSteady(): boolean {
    return this.adaptation === undefined && this.control === undefined;
  }

  get levelSwitches(): number {
    return this.control?.switches ?? 0;
  }

  /** A frame starts at the first level. With more than one level, L2 misses move the window between them. */
  startFrame(levels: readonly WindowLevel[], counters: ActivityCounters, adaptation: Adaptation | undefined): void {
    const { machine, offChip } = this;
    this.counters = counters;
    this.adaptation = adaptation;
    this.issueQueue.startFrame();
    this.enter(levels[0], 0);
    const transitionCycles = machine.levels?.transitionCycles ?? 0;
    const control =
      levels.length > 1 ? new LevelControl(this, levels, offChip.cycles.memory, transitionCycles) : undefined;
    offChip.onL2Miss = control && ((cycle) => control.noteMiss(schedule.originCycle + cycle));
    this.control = control;
  }

  /** Lets time run up to the next dispatch, which any event on the way may move. Returns the dispatch cycle. */
  dispatch(frontCycle: number, unit: Unit): number {
    let cycle = this.roomCycle(frontCycle, unit);
    for (let event = this.fireNextEvent(cycle); event !== undefined; event = this.fireNextEvent(cycle)) {
      cycle = this.roomCycle(later(frontCycle, event), unit);
    }
    return this.issueQueue.admit(cycle);
  }

  runUntil(cycle: number): void {
    while (this.fireNextEvent(cycle) !== undefined);
  }

  vacancyCycle({ windowEntries, issueQueueEntries, memoryQueueEntries }: WindowLevel, earliest: number): number {
    const { originCycle } = schedule;
    const cycle = Math.max(
      earliest - originCycle,
      schedule.retireCycleOf(windowEntries + 1),
      this.lsq.drainCycle(memoryQueueEntries),
    );
    return originCycle + this.issueQueue.drainCycle(issueQueueEntries, cycle);
  }

  /** Operations already in the window keep the timing of the level at which they were dispatched. */
  enter(level: WindowLevel, cycle: number): void {
    const { windowEntries, issueQueueEntries, memoryQueueEntries, queueStages, windowStages } = level;
    schedule.windowEntries = windowEntries;
    this.issueQueue.entries = issueQueueEntries;
    this.lsq.resize(memoryQueueEntries, queueStages);
    schedule.setDepth(this.machine, queueStages, windowStages);
    this.counters.turnTo({ windowEntries, level }, cycle);
  }

  /** The first cycle from `earliest` with room for an operation, unless an event comes first. */
  private roomCycle(earliest: number, unit: Unit): number {
    const { issueQueue, control } = this;
    let cycle = later(earliest, schedule.retireCycleOf(schedule.windowEntries));
    if (unit === Unit.AddressGenerator) cycle = later(cycle, this.lsq.vacancyCycle);
    if (control) cycle = Math.max(cycle, control.allocationCycle - schedule.originCycle) | 0;
    return issueQueue.drainCycle(issueQueue.entries - 1, cycle);
  }

  /** Fires the first event up to `cycle` that may change the room in the window, and returns when that was. */
  private fireNextEvent(cycle: number): number | undefined {
    const { adaptation, control } = this;
    const isLevelDue = control !== undefined && control.nextEventCycle <= schedule.originCycle + cycle;
    const untilCycle = isLevelDue ? (control.nextEventCycle - schedule.originCycle) | 0 : cycle;
    if (adaptation?.runUntilWindowChanges(untilCycle)) return monitor.cycle;
    if (!isLevelDue) return undefined;
    control.fireNextEvent();
    return untilCycle;
  }
}
