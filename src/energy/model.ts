import type { Activity, Powered } from '../core/activity.js';
import type { FrameTiming } from '../core/pipeline.js';
import { Clock } from '../machine/clock.js';
import { firstLevel } from '../machine/levels.js';
import { allResources, type Resources, resourcesKey } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { CROSSOVER_FACTOR, IDLE_SHARE } from './constants.js';
import { ENERGY_UNITS, type EnergyUnit, type Floorplan, floorplanOf } from './floorplan.js';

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
  readonly leakingCycles: number;
}

function peakF({ structures }: Floorplan): number {
  return structures.reduce((sum, { accessF, ports }) => sum + accessF * ports, 0);
}

function addSwitching(switchedF: ByUnit, floorplan: Floorplan, activity: Activity): void {
  let coreF = 0;
  let corePeakF = 0;
  for (const { unit, accessF, ports, accesses } of floorplan.structures) {
    const used = accesses(activity);
    const farads = accessF * (used + IDLE_SHARE * Math.max(0, ports * activity.cycles - used));
    switchedF[unit] += farads;
    if (unit === 'l2') continue;
    coreF += farads;
    corePeakF += accessF * ports;
  }
  // As in Wattch, the clock is gated as far as the on-chip units that it drives.
  switchedF.clock += (floorplan.clockF * coreF) / corePeakF;
}

/** Turns counted activity into joules. */
export class EnergyModel {
  private readonly clock: Clock;
  private readonly floorplans = new Map<string, Floorplan>();
  private readonly fullPeakF: number;

  constructor(private readonly machine: Machine) {
    this.clock = new Clock(machine.clock);
    const all = allResources(machine);
    this.fullPeakF = peakF(this.floorplan({ ...all, level: machine.issueQueue && firstLevel(machine) }, all, 0));
  }

  load({ activity, windowEntryBits }: FrameTiming, configuration: Resources): Load {
    const switchedF = byUnit(() => 0);
    let leakingCycles = 0;
    for (const part of activity) {
      const floorplan = this.floorplan(part.powered, configuration, windowEntryBits);
      addSwitching(switchedF, floorplan, part);
      leakingCycles += (part.cycles * peakF(floorplan)) / this.fullPeakF;
    }
    return { switchedF, leakingCycles };
  }

  /** All but the idle energy. */
  busyEnergyJ({ switchedF, leakingCycles }: Load, frequencyHz: number): ByUnit {
    const { clock } = this;
    const { leakageW } = this.machine.power;
    const voltageV = clock.voltageAt(frequencyHz);
    const energyJ = byUnit((unit) => CROSSOVER_FACTOR * switchedF[unit] * voltageV * voltageV);
    energyJ.leakage = leakageW * (voltageV / clock.voltageAt(clock.maxHz)) * (leakingCycles / frequencyHz);
    return energyJ;
  }

  /** For the time from the end of a frame to the next, which a late frame leaves none of. */
  idleEnergyJ(idleS: number): number {
    return this.machine.power.idleW * Math.max(0, idleS);
  }

  private floorplan(powered: Powered, configuration: Resources, extraWindowBits: number): Floorplan {
    const { machine } = this;
    const physicalRegisters =
      machine.core.logicalRegisters + Math.max(configuration.windowEntries, powered.windowEntries);
    const key = `${resourcesKey(powered)} ${physicalRegisters} ${extraWindowBits} ${powered.level?.issueQueueEntries}`;
    const floorplan = this.floorplans.get(key) ?? floorplanOf({ machine, powered, physicalRegisters, extraWindowBits });
    this.floorplans.set(key, floorplan);
    return floorplan;
  }
}
