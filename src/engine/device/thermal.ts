/** One temperature with one time constant, and the trips that throttle by it, after thermal_core.c of Linux 6.12. */

import { sum } from 'd3-array';
import type { Thermal } from '../../machine/devices/thermal-schema.js';
import type { ClusterState, System } from '../../policy/device/system.js';
import { cpuUtilization } from '../../policy/device/utilization.js';
import { CoolingDevice, CoolingRequest, type ThermalGovernor } from './cooling/cooling-device.js';
import { powerBudget } from './cooling/power-budget.js';
import { stepWise } from './cooling/step-wise.js';

const DEFAULTS = { ambientC: 25, pollS: 0.1 } as const;

export class ThermalZone {
  readonly pollS: number;
  temperatureC: number;
  /** Each clock domain's energy since the last poll, which the loop adds to. */
  readonly meteredJ: Float64Array;
  /** Whether a governor reads the scheduler's utilization, which must then be up to date at a poll. */
  readonly readsLoad: boolean;
  private readonly ambientC: number;
  /** What is left of the way to the final temperature after one poll. */
  private readonly decay: number;
  private readonly devices: readonly CoolingDevice[];
  private readonly requests: CoolingRequest[] = [];
  private readonly governors: readonly ThermalGovernor[];
  private polledJ = 0;

  constructor(
    private readonly thermal: Thermal,
    system: System,
  ) {
    const {
      ambientC = DEFAULTS.ambientC,
      startC = ambientC,
      pollS = DEFAULTS.pollS,
      timeConstantS,
      trips = [],
    } = thermal;
    this.ambientC = ambientC;
    this.temperatureC = startC;
    this.pollS = pollS;
    this.decay = Math.exp(-pollS / timeConstantS);
    this.meteredJ = new Float64Array(system.clusters.length);
    this.readsLoad = trips.some((trip) => trip.powerBudget && trip.powerBudget.governor !== 'pixel');
    this.devices = system.clusters.map((cluster) => new CoolingDevice(cluster));
    // get_load() gives each core's utilization in whole percent of its capacity.
    const loadOf = ({ cpus, scale }: ClusterState): number =>
      sum(cpus, (cpu) => Math.floor((100 * cpuUtilization(system, cpu)) / scale)) / 100;
    this.governors = trips.map((trip) => {
      const requests = this.devices
        .filter(({ cluster }) => trip.clusters?.includes(cluster.name) ?? true)
        .map((device) => new CoolingRequest(device, trip));
      this.requests.push(...requests);
      return trip.powerBudget ? powerBudget(trip, trip.powerBudget, requests, loadOf) : stepWise(trip, requests);
    });
  }

  get isThrottling(): boolean {
    return this.devices.some(({ state }) => state > 0);
  }

  /** The temperature `sinceS` after the last poll, if the power has been steady. `totalJ` is all the energy so far. */
  temperatureAfter(sinceS: number, totalJ: number): number {
    return sinceS > 0 ? this.heated(sinceS, totalJ, Math.exp(-sinceS / this.thermal.timeConstantS)) : this.temperatureC;
  }

  /** Moves the temperature on by one poll, and caps each clock at the deepest cooling state that any trip asks for. */
  poll(totalJ: number): void {
    this.temperatureC = this.heated(this.pollS, totalJ, this.decay);
    this.polledJ = totalJ;
    for (const device of this.devices) device.meteredW = this.meteredJ[device.cluster.index] / this.pollS;
    this.meteredJ.fill(0);
    // The kernel reads whole millidegrees, so a temperature that has settled has no trend.
    const readingC = Math.round(1000 * this.temperatureC) / 1000;
    for (const governor of this.governors) governor(readingC);
    for (const device of this.devices) device.setState(0);
    for (const { device, state } of this.requests) if (state > device.state) device.setState(state);
  }

  private heated(spanS: number, totalJ: number, decay: number): number {
    const finalC = this.ambientC + (this.thermal.resistanceKPerW * (totalJ - this.polledJ)) / spanS;
    return finalC + (this.temperatureC - finalC) * decay;
  }
}
