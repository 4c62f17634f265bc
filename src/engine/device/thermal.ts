/** One temperature with one time constant, and Linux's step_wise governor on it. */

import type { Thermal } from '../../machine/devices/schema.js';
import type { ClusterState } from '../../policy/device/system.js';

const DEFAULTS = { ambientC: 25, pollS: 0.1 } as const;

interface Trip {
  readonly temperatureC: number;
  readonly hysteresisK: number;
  readonly clusters: readonly ClusterState[];
  isCrossed: boolean;
  /** The points that the trip takes off the top of each of its clusters. */
  readonly steps: number[];
}

export class ThermalZone {
  readonly pollS: number;
  temperatureC: number;
  private readonly ambientC: number;
  /** What is left of the way to the final temperature after one poll. */
  private readonly decay: number;
  private readonly trips: readonly Trip[];
  private polledJ = 0;

  constructor(
    private readonly thermal: Thermal,
    private readonly clusters: readonly ClusterState[],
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
    this.trips = trips.map(({ temperatureC, hysteresisK = 0, clusters: names }) => {
      const own = clusters.filter(({ name }) => names?.includes(name) ?? true);
      return { temperatureC, hysteresisK, clusters: own, isCrossed: false, steps: own.map(() => 0) };
    });
  }

  get isThrottling(): boolean {
    return this.clusters.some(({ thermalHz, clock }) => thermalHz < clock.maxHz);
  }

  /** The temperature `sinceS` after the last poll, if the power has been steady. `totalJ` is all the energy so far. */
  temperatureAfter(sinceS: number, totalJ: number): number {
    return sinceS > 0 ? this.heated(sinceS, totalJ, Math.exp(-sinceS / this.thermal.timeConstantS)) : this.temperatureC;
  }

  /** Moves the temperature on by one poll, and each cluster's cap by at most a step for each trip. */
  poll(totalJ: number): void {
    const beforeC = this.temperatureC;
    this.temperatureC = this.heated(this.pollS, totalJ, this.decay);
    this.polledJ = totalJ;
    const trend = Math.sign(this.temperatureC - beforeC);
    for (const cluster of this.clusters) cluster.thermalHz = cluster.clock.maxHz;
    for (const trip of this.trips) {
      trip.isCrossed = this.temperatureC >= trip.temperatureC - (trip.isCrossed ? trip.hysteresisK : 0);
      for (const [at, cluster] of trip.clusters.entries()) {
        const mostSteps = cluster.points.length - 1;
        if (trip.isCrossed) trip.steps[at] = Math.min(Math.max(trip.steps[at] + trend, 1), mostSteps);
        else if (trend < 0) trip.steps[at] = 0;
        cluster.thermalHz = Math.min(cluster.thermalHz, cluster.points[mostSteps - trip.steps[at]].frequencyHz);
      }
    }
  }

  private heated(spanS: number, totalJ: number, decay: number): number {
    const finalC = this.ambientC + (this.thermal.resistanceKPerW * (totalJ - this.polledJ)) / spanS;
    return finalC + (this.temperatureC - finalC) * decay;
  }
}
