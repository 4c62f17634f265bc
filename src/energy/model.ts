import type { Activity, Powered } from '../core/activity.js';
import type { FrameTiming } from '../core/pipeline.js';
import { Clock } from '../machine/clock.js';
import { firstLevel } from '../machine/levels.js';
import { allResources, type Resources, resourcesKey } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { CROSSOVER_FACTOR, IDLE_SHARE } from './constants.js';
import { ENERGY_UNITS, type EnergyUnit, type Floorplan, floorplanOf, type QueuePart } from './floorplan.js';
import type { QueueDesign } from './queue-circuits.js';

export type ByUnit = Record<EnergyUnit, number>;

export function byUnit(measure: (unit: EnergyUnit) => number): ByUnit {
  return Object.fromEntries(ENERGY_UNITS.map((unit) => [unit, measure(unit)])) as ByUnit;
}

export function totalOf(values: ByUnit): number {
  return ENERGY_UNITS.reduce((sum, unit) => sum + values[unit], 0);
}

/** What a frame did, in terms that do not depend on voltage or frequency. */
export interface Load {
  readonly switchedF: ByUnit;
  /** Cycles, each weighted by the share of the core that was powered. */
  leakingCycles: number;
  /** The issue queue's part of both. */
  readonly queue: Record<QueuePart | 'leakingCycles', number>;
}

function peakF({ structures }: Floorplan): number {
  return structures.reduce((sum, { accessF, ports }) => sum + accessF * ports, 0);
}

function addActivity(load: Load, floorplan: Floorplan, activity: Activity, fullPeakF: number): void {
  const { switchedF, queue } = load;
  let [coreF, corePeakF, poweredPeakF] = [0, 0, 0];
  for (const { unit, queuePart, accessF, ports, accesses, poweredShare } of floorplan.structures) {
    const used = accesses(activity);
    const poweredPorts = ports * (poweredShare?.(activity) ?? 1);
    const farads = accessF * (used + IDLE_SHARE * Math.max(0, poweredPorts * activity.cycles - used));
    switchedF[unit] += farads;
    poweredPeakF += accessF * poweredPorts;
    if (queuePart) {
      queue[queuePart] += farads;
      queue.leakingCycles += (activity.cycles * accessF * poweredPorts) / fullPeakF;
    }
    if (unit === 'l2') continue;
    coreF += farads;
    corePeakF += accessF * ports;
  }
  // As in Wattch, the clock is gated as far as the on-chip units that it drives.
  switchedF.clock += (floorplan.clockF * coreF) / corePeakF;
  load.leakingCycles += (activity.cycles * poweredPeakF) / fullPeakF;
}

function switchingJ(farads: number, voltageV: number): number {
  return CROSSOVER_FACTOR * farads * voltageV * voltageV;
}

/** Turns counted activity into joules. */
export class EnergyModel {
  private readonly clock: Clock;
  private readonly floorplans = new Map<string, Floorplan>();
  private readonly fullPeakF: number;

  constructor(
    private readonly machine: Machine,
    private readonly design?: QueueDesign,
  ) {
    this.clock = new Clock(machine.clock);
    const all = allResources(machine);
    const powered = { ...all, level: machine.issueQueue && firstLevel(machine) };
    // The machine's leakage is that of its conventional queue, so a smaller design leaks less.
    this.fullPeakF = peakF(
      floorplanOf({ machine, powered, physicalRegisters: this.physicalRegisters(powered, all), extraWindowBits: 0 }),
    );
  }

  load({ activity, windowEntryBits }: FrameTiming, configuration: Resources): Load {
    const load = {
      switchedF: byUnit(() => 0),
      leakingCycles: 0,
      queue: { wakeup: 0, select: 0, storage: 0, leakingCycles: 0 },
    };
    for (const part of activity)
      addActivity(load, this.floorplan(part.powered, configuration, windowEntryBits), part, this.fullPeakF);
    return load;
  }

  /** All but the idle energy. */
  busyEnergyJ({ switchedF, leakingCycles }: Load, frequencyHz: number): ByUnit {
    const voltageV = this.clock.voltageAt(frequencyHz);
    const energyJ = byUnit((unit) => switchingJ(switchedF[unit], voltageV));
    energyJ.leakage = this.leakageJ(leakingCycles, frequencyHz);
    return energyJ;
  }

  /** The issue queue's part of the window's energy and of the leakage. */
  queueEnergyJ({ queue }: Load, frequencyHz: number): Record<`${QueuePart | 'static'}J`, number> {
    const voltageV = this.clock.voltageAt(frequencyHz);
    return {
      wakeupJ: switchingJ(queue.wakeup, voltageV),
      selectJ: switchingJ(queue.select, voltageV),
      storageJ: switchingJ(queue.storage, voltageV),
      staticJ: this.leakageJ(queue.leakingCycles, frequencyHz),
    };
  }

  /** For the time from the end of a frame to the next, which a late frame leaves none of. */
  idleEnergyJ(idleS: number): number {
    return this.machine.power.idleW * Math.max(0, idleS);
  }

  private leakageJ(leakingCycles: number, frequencyHz: number): number {
    const { clock } = this;
    return (
      this.machine.power.leakageW *
      (clock.voltageAt(frequencyHz) / clock.voltageAt(clock.maxHz)) *
      (leakingCycles / frequencyHz)
    );
  }

  private physicalRegisters(powered: Powered, configuration: Resources): number {
    return this.machine.core.logicalRegisters + Math.max(configuration.windowEntries, powered.windowEntries);
  }

  private floorplan(powered: Powered, configuration: Resources, extraWindowBits: number): Floorplan {
    const { machine, design } = this;
    const physicalRegisters = this.physicalRegisters(powered, configuration);
    const key = `${resourcesKey(powered)} ${physicalRegisters} ${extraWindowBits} ${powered.level?.issueQueueEntries}`;
    const floorplan =
      this.floorplans.get(key) ?? floorplanOf({ machine, powered, physicalRegisters, extraWindowBits, design });
    this.floorplans.set(key, floorplan);
    return floorplan;
  }
}
