import { leastResources, type Resources } from '../../machine/resources.js';
import type { Machine } from '../../machine/schema.js';
import { Unit } from '../opcodes.js';
import type { ActivityCounters } from '../tables/activity-counters.js';
import { schedule } from '../tables/schedule.js';
import { monitor } from './monitor.js';

/** The core that adaptation acts on, and the resources that it starts with. */
export interface AdaptedCore {
  readonly machine: Machine;
  readonly counters: ActivityCounters;
  readonly limit: Resources;
  readonly active: Resources;
}

/** Powers window segments and units up and down. Cycles here count from the start of the frame. */
export class PowerGates {
  active: Resources;
  /** When `settleWindow` is next due. */
  windowSettlesCycle = Number.POSITIVE_INFINITY;
  /** The most FPUs that have been on at once. */
  peakFpus: number;
  private readonly least: Resources;
  private poweredWindowEntries: number;
  private hasResizedWindow = false;

  constructor(private readonly core: AdaptedCore) {
    this.active = core.active;
    this.peakFpus = core.active.fpus;
    this.least = leastResources(core.machine);
    this.poweredWindowEntries = core.active.windowEntries;
  }

  resize(resource: keyof Resources, steps: number): void {
    const { machine, limit } = this.core;
    const hasFloatWork = resource === 'fpus' && monitor.floatWorkEndCycle > monitor.cycle;
    const least = hasFloatWork ? 1 : this.least[resource];
    const step = resource === 'windowEntries' ? machine.window.segmentEntries : 1;
    const before = this.active[resource];
    const after = Math.min(Math.max(before + steps * step, least), limit[resource]);
    if (after === before) return;
    const { windowEntries, alus, fpus } = this.active;
    const active = { windowEntries, alus, fpus };
    active[resource] = after;
    this.active = active;
    this.peakFpus = Math.max(this.peakFpus, active.fpus);
    if (resource === 'windowEntries') this.resizeWindow(after);
    else this.resizeUnits(resource === 'alus' ? Unit.Alu : Unit.Fpu, before, after);
    this.recordPower();
  }

  /** Completes a resize, once new segments have powered up or old ones have emptied. */
  settleWindow(): void {
    this.poweredWindowEntries = this.active.windowEntries;
    if (schedule.windowEntries < this.poweredWindowEntries) monitor.resizeWindow(this.poweredWindowEntries);
    this.windowSettlesCycle = Number.POSITIVE_INFINITY;
    this.recordPower();
  }

  private resizeWindow(entries: number): void {
    const { machine } = this.core;
    this.hasResizedWindow = true;
    const isGrowing = entries > schedule.windowEntries;
    const settlesCycle = isGrowing ? monitor.cycle + machine.core.powerUpCycles : schedule.retireCycleOf(entries + 1);
    this.windowSettlesCycle = schedule.originCycle + settlesCycle;
    this.poweredWindowEntries = Math.max(this.poweredWindowEntries, entries);
    if (!isGrowing) monitor.resizeWindow(entries);
  }

  /** Operations already in the window keep the issue cycles that they were given. */
  private resizeUnits(unit: Unit, before: number, after: number): void {
    const { machine } = this.core;
    schedule.capacity[unit] = after;
    // A unit that is powering up is booked, so that nothing issues to it.
    for (let added = before; added < after; added++) {
      monitor.usableCycles[unit] = monitor.cycle + machine.core.powerUpCycles;
      schedule.reservations.hold(unit, monitor.cycle, monitor.usableCycles[unit]);
    }
  }

  private recordPower(): void {
    const { alus, fpus } = this.active;
    // A window that no controller has resized may be following its levels.
    const windowEntries = this.hasResizedWindow ? this.poweredWindowEntries : undefined;
    this.core.counters.turnTo({ windowEntries, alus, fpus }, schedule.originCycle + monitor.cycle);
  }
}
