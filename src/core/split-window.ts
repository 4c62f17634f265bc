import type { Machine, WindowLevel } from '../machine/schema.js';
import type { ActivityLedger } from './activity.js';
import type { Adaptation } from './adaptation.js';
import { later } from './arithmetic.js';
import { IssueQueue } from './issue-queue.js';
import { LevelControl, type LevelledWindow } from './level-control.js';
import type { MemoryQueue } from './memory-queue.js';
import { monitor } from './monitor.js';
import type { OffChip } from './off-chip.js';
import { schedule, Unit } from './schedule.js';

/** A reorder buffer, an issue queue and a memory queue, which change size and pipeline depth together. */
export class SplitWindow implements LevelledWindow {
  readonly issueQueue: IssueQueue;
  private ledger!: ActivityLedger;
  private adaptation: Adaptation | undefined;
  private control: LevelControl | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly memoryQueue: MemoryQueue,
    private readonly offChip: OffChip,
    horizonCycles: number,
  ) {
    this.issueQueue = new IssueQueue(machine, horizonCycles);
  }

  get levelSwitches(): number {
    return this.control?.switches ?? 0;
  }

  /** A frame starts at the first level. With more than one, L2 misses move it between them. */
  startFrame(levels: readonly WindowLevel[], ledger: ActivityLedger, adaptation: Adaptation | undefined): void {
    const { machine, offChip } = this;
    this.ledger = ledger;
    this.adaptation = adaptation;
    this.issueQueue.startFrame();
    this.enter(levels[0], 0);
    const transitionCycles = machine.levels?.transitionCycles ?? 0;
    const control =
      levels.length > 1 ? new LevelControl(this, levels, offChip.cycles.memory, transitionCycles) : undefined;
    offChip.onL2Miss = control && ((cycle) => control.noteMiss(schedule.originCycle + cycle));
    this.control = control;
  }

  /** Lets time run up to the next dispatch, which any event on the way may move. Returns its cycle. */
  dispatch(frontCycle: number, unit: Unit): number {
    let cycle = this.roomCycle(frontCycle, unit);
    for (let event = this.fireNextEvent(cycle); event !== undefined; event = this.fireNextEvent(cycle)) {
      cycle = this.roomCycle(later(frontCycle, event), unit);
    }
    this.issueQueue.admit(cycle);
    return cycle;
  }

  runUntil(cycle: number): void {
    while (this.fireNextEvent(cycle) !== undefined);
  }

  vacancyCycle({ windowEntries, issueQueueEntries, memoryQueueEntries }: WindowLevel, earliest: number): number {
    const { originCycle } = schedule;
    const cycle = Math.max(
      earliest - originCycle,
      schedule.retireCycleOf(windowEntries + 1),
      this.memoryQueue.drainCycle(memoryQueueEntries),
    );
    return originCycle + this.issueQueue.drainCycle(issueQueueEntries, cycle);
  }

  /** Operations already in the window keep the timing of the level at which they were dispatched. */
  enter(level: WindowLevel, cycle: number): void {
    const { windowEntries, issueQueueEntries, memoryQueueEntries, queueStages, windowStages } = level;
    schedule.windowEntries = windowEntries;
    this.issueQueue.entries = issueQueueEntries;
    this.memoryQueue.resize(memoryQueueEntries, queueStages);
    schedule.setDepth(this.machine, queueStages, windowStages);
    this.ledger.turnTo({ windowEntries, level }, cycle);
  }

  /** The first cycle from `earliest` with room for an operation, unless an event comes first. */
  private roomCycle(earliest: number, unit: Unit): number {
    const { issueQueue, control } = this;
    let cycle = later(earliest, schedule.retireCycleOf(schedule.windowEntries));
    if (unit === Unit.AddressGenerator) cycle = later(cycle, this.memoryQueue.vacancyCycle);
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
