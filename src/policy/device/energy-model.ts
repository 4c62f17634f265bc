/** What the kernel believes that a cluster costs, after kernel/power/energy_model.c of Linux 6.12. */

import { topMhzOf } from '../../machine/devices/device.js';
import type { Cluster } from '../../machine/devices/schema.js';
import { hertzOf } from '../../machine/frequencies.js';

interface PerformanceState {
  /** The utilization that it serves. */
  readonly performance: number;
  /** The power for each unit of that, in tenths of a microwatt. */
  readonly cost: number;
}

export class EnergyModel {
  /** The frequencies that cost no less than a faster one. The scheduler and the governors skip them. */
  readonly inefficientHz: ReadonlySet<number>;
  /** From the slowest. */
  private readonly states: readonly PerformanceState[];

  /** Where the measured points stand in for the model, none is skipped, since the real kernel would not know to. */
  constructor(cluster: Cluster, scale: number) {
    const topHz = hertzOf({ frequencyMhz: topMhzOf(cluster) });
    const rows = (cluster.energyModel ?? cluster.points).toSorted((a, b) => b.frequencyMhz - a.frequencyMhz);
    const [states, inefficientHz] = [[] as PerformanceState[], new Set<number>()];
    for (const row of rows) {
      const performance = Math.max(Math.floor((scale * hertzOf(row)) / topHz), 1);
      const cost = Math.floor((10 * Math.round(row.activeW * 1e6)) / performance);
      if (cluster.energyModel && cost >= states[0]?.cost && hertzOf(row) < topHz) inefficientHz.add(hertzOf(row));
      else states.unshift({ performance, cost });
    }
    this.states = states;
    this.inefficientHz = inefficientHz;
  }

  /** The cost at the slowest state that serves the performance. It knows nothing of scaling_min_freq or of sleep. */
  costAt(performance: number): number {
    const { states } = this;
    let index = 0;
    while (index < states.length - 1 && states[index].performance < performance) index++;
    return states[index].cost;
  }
}
