import type { Resources } from '../../machine/resources.js';
import {
  COUNTERS,
  type Controller,
  type ControllerFactory,
  type CoreControls,
  type CounterName,
} from '../controller.js';
import { schedule as sharedSchedule } from '../tables/schedule.js';
import { OverlapTag, monitor as sharedMonitor } from './monitor.js';
import { type AdaptedCore, PowerGates } from './power-gates.js';

const monitor = sharedMonitor;
const schedule = sharedSchedule;
const { totals } = monitor;

const NEVER = Number.POSITIVE_INFINITY;

interface Alarm {
  readonly name: CounterName;
  readonly counter: number;
  readonly threshold: number;
  /** The counter's total at which the alarm fires. */
  dueTotal: number;
}

/** A frame's configuration, which notes whether a controller has looked at its FPUs. */
class WatchedLimit implements Resources {
  readonly windowEntries: number;
  readonly alus: number;
  areFpusRead = false;

  constructor(private readonly limit: Resources) {
    this.windowEntries = limit.windowEntries;
    this.alus = limit.alus;
  }

  get fpus(): number {
    this.areFpusRead = true;
    return this.limit.fpus;
  }
}

/** One controller, with its period, its alarms and its own zero for each counter. */
class ControllerContext implements CoreControls {
  readonly controller: Controller;
  readonly alarms: Alarm[];
  periodEndCycle: number;
  private readonly zeros = new Float64Array(COUNTERS.length);

  constructor(
    readonly limit: Resources,
    private readonly gates: PowerGates,
    create: ControllerFactory,
  ) {
    this.controller = create(this);
    this.periodEndCycle = this.controller.periodCycles;
    this.alarms = COUNTERS.flatMap((name, counter) => {
      const threshold = this.controller.alarms?.[name];
      return threshold === undefined ? [] : [{ name, counter, threshold, dueTotal: threshold }];
    });
  }

  get active(): Resources {
    return this.gates.active;
  }

  count(name: CounterName): number {
    const counter = COUNTERS.indexOf(name);
    return totals[counter] - this.zeros[counter];
  }

  restart(name: CounterName): void {
    const counter = COUNTERS.indexOf(name);
    this.zeros[counter] = totals[counter];
    for (const alarm of this.alarms) if (alarm.name === name) this.arm(alarm);
  }

  resize(resource: keyof Resources, steps: number): void {
    this.gates.resize(resource, steps);
  }

  setOverlapTag(cycles: number): void {
    monitor.overlapTag = Math.min(cycles, OverlapTag.Max) | 0;
  }

  fire(cycle: number): void {
    for (const alarm of this.alarms) {
      if (totals[alarm.counter] < alarm.dueTotal) continue;
      alarm.dueTotal = NEVER;
      this.controller.onAlarm?.(alarm.name);
    }
    if (cycle < this.periodEndCycle) return;
    this.controller.onPeriod();
    this.periodEndCycle += this.controller.periodCycles;
    this.zeros.set(totals);
    for (const alarm of this.alarms) this.arm(alarm);
  }

  private arm(alarm: Alarm): void {
    alarm.dueTotal = this.zeros[alarm.counter] + alarm.threshold;
  }
}

/** Runs a frame's controllers as time passes. Each acts at the start of a cycle, on the cycles before it. */
export class Adaptation {
  readonly windowEntryBits: number;
  private readonly gates: PowerGates;
  private readonly limit: WatchedLimit;
  private readonly contexts: ControllerContext[];
  private readonly alarms: Alarm[];
  private readonly lastFpuIdleCycles: number;
  private nextTimerCycle = 0;

  constructor(core: AdaptedCore, factories: readonly ControllerFactory[]) {
    monitor.startFrame(core.machine.window.segmentEntries);
    this.gates = new PowerGates(core);
    this.limit = new WatchedLimit(core.limit);
    this.contexts = factories.map((create) => new ControllerContext(this.limit, this.gates, create));
    this.alarms = this.contexts.flatMap(({ alarms }) => alarms);
    const controllers = this.contexts.map(({ controller }) => controller);
    this.windowEntryBits = controllers.reduce((sum, { windowEntryBits = 0 }) => sum + windowEntryBits, 0);
    this.lastFpuIdleCycles = Math.min(...controllers.map(({ lastFpuIdleCycles = NEVER }) => lastFpuIdleCycles));
  }

  get active(): Resources {
    return this.gates.active;
  }

  /** The fewest FPUs with which the frame would have run the same, unless a controller looked at their number. */
  get peakFpus(): number | undefined {
    return this.limit.areFpusRead ? undefined : this.gates.peakFpus;
  }

  /** Fetching a floating-point operation powers up an FPU if none is on. */
  wakeFpu(): void {
    this.gates.resize('fpus', 1);
  }

  /** Runs to the start of `cycle`. Stops early, and returns true, when dispatch must look at the window again. */
  runUntilWindowChanges(cycle: number): boolean {
    const { windowEntries } = schedule;
    while (monitor.cycle < cycle) {
      monitor.countCycle();
      if (monitor.cycle - monitor.floatWorkEndCycle >= this.lastFpuIdleCycles) this.sleepLastFpu();
      if (schedule.originCycle + monitor.cycle >= this.nextTimerCycle || this.isAlarmDue()) {
        this.fire(schedule.originCycle + monitor.cycle);
        if (schedule.windowEntries !== windowEntries) return true;
      }
    }
    return false;
  }

  private isAlarmDue(): boolean {
    const { alarms } = this;
    for (let index = 0; index < alarms.length; index++) {
      if (totals[alarms[index].counter] >= alarms[index].dueTotal) return true;
    }
    return false;
  }

  private sleepLastFpu(): void {
    if (this.gates.active.fpus === 1) this.gates.resize('fpus', -1);
  }

  private fire(cycle: number): void {
    const { gates, contexts } = this;
    for (const context of contexts) context.fire(cycle);
    if (cycle >= gates.windowSettlesCycle) gates.settleWindow();
    this.nextTimerCycle = contexts.reduce(
      (next, context) => Math.min(next, context.periodEndCycle),
      gates.windowSettlesCycle,
    );
  }
}
