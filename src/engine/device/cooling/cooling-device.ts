/** What a thermal governor acts on, after drivers/thermal/cpufreq_cooling.c of Linux 6.12. */

import type { Trip } from '../../../machine/devices/thermal-schema.js';
import type { ClusterState } from '../../../policy/device/system.js';

/** One clock domain. Its cooling state is the number of operating points that are taken off the top. */
export class CoolingDevice {
  state = 0;
  readonly maxState: number;
  /** The domain's mean power between the last two polls. */
  meteredW = 0;

  constructor(readonly cluster: ClusterState) {
    this.maxState = cluster.points.length - 1;
  }

  /** What the kernel's energy model gives one busy core in a cooling state. */
  coreW(state: number): number {
    return this.cluster.points[this.maxState - state].modelW;
  }

  /** The same for all of its cores. */
  fullLoadW(state: number): number {
    return this.cluster.cpus.length * this.coreW(state);
  }

  /** The lightest cooling state in which so many busy cores keep to a budget, or else the deepest. */
  stateWithin(budgetW: number, busyCores: number): number {
    let state = 0;
    while (state < this.maxState && busyCores * this.coreW(state) > budgetW) state++;
    return state;
  }

  setState(state: number): void {
    this.state = state;
    this.cluster.thermalHz = this.cluster.points[this.maxState - state].frequencyHz;
  }
}

/** A trip's request to one cooling device, which is the kernel's thermal_instance. The deepest request holds. */
export class CoolingRequest {
  state = 0;
  readonly lower: number;
  readonly upper: number;

  constructor(
    readonly device: CoolingDevice,
    { coolingStates = {} }: Trip,
  ) {
    const { name } = device.cluster;
    const { min = 0, max = device.maxState } = Object.hasOwn(coolingStates, name) ? coolingStates[name] : {};
    this.upper = Math.min(max, device.maxState);
    this.lower = Math.min(min, this.upper);
  }

  /** Asks for the nearest state that the trip's cooling map allows. */
  ask(state: number): void {
    this.state = Math.min(Math.max(state, this.lower), this.upper);
  }
}

/** Renews one trip's requests at a poll. */
export type ThermalGovernor = (temperatureC: number) => void;

/** Follows whether a threshold is crossed, as handle_thermal_trip() does. Once crossed, it is lower by the hysteresis. */
export function thresholdAt(thresholdC: number, hysteresisK = 0): (temperatureC: number) => boolean {
  let isCrossed = false;
  return (temperatureC) => {
    isCrossed = temperatureC >= thresholdC - (isCrossed ? hysteresisK : 0);
    return isCrossed;
  };
}
