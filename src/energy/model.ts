import type { Activity } from '../core/activity.js';
import type { FrameTiming } from '../core/pipeline.js';
import { Clock } from '../machine/clock.js';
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
  readonly cycles: number;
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
    this.fullPeakF = peakF(this.floorplan(all, all, 0));
  }

  load({ cycles, activity, windowEntryBits }: FrameTiming, configuration: Resources): Load {
    const switchedF = byUnit(() => 0);
    let leakingCycles = 0;
    for (const part of activity) {
      const floorplan = this.floorplan(part.powered, configuration, windowEntryBits);
      addSwitching(switchedF, floorplan, part);
      leakingCycles += (part.cycles * peakF(floorplan)) / this.fullPeakF;
    }
    return { cycles, switchedF, leakingCycles };
  }

  /** The energy of one frame period: the frame itself, then idling until the next. */
  energyJ({ cycles, switchedF, leakingCycles }: Load, frequencyHz: number, periodS: number): ByUnit {
    const { clock } = this;
    const { leakageW, idleW } = this.machine.power;
    const voltageV = clock.voltageAt(frequencyHz);
    const energyJ = byUnit((unit) => CROSSOVER_FACTOR * switchedF[unit] * voltageV * voltageV);
    energyJ.leakage = leakageW * (voltageV / clock.voltageAt(clock.maxHz)) * (leakingCycles / frequencyHz);
    energyJ.idle = idleW * Math.max(0, periodS - cycles / frequencyHz);
    return energyJ;
  }

  private floorplan(powered: Resources, configuration: Resources, extraWindowBits: number): Floorplan {
    const { machine } = this;
    const physicalRegisters = machine.core.logicalRegisters + configuration.windowEntries;
    const key = `${resourcesKey(powered)} ${physicalRegisters} ${extraWindowBits}`;
    const floorplan = this.floorplans.get(key) ?? floorplanOf({ machine, powered, physicalRegisters, extraWindowBits });
    this.floorplans.set(key, floorplan);
    return floorplan;
  }
}
