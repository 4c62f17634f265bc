/** What a stream draws on each cluster of a device at each clock, if it has the device to itself. */

import type { ClusterState, OperatingPoint, System, Task } from '../device/system.js';
import type { FramePlan } from '../part.js';

/** A cluster at a clock. Its powers are the whole cluster's, above what that draws when it is not used. */
export interface Option {
  readonly cluster: ClusterState;
  readonly point: OperatingPoint;
  readonly plan: FramePlan;
  readonly busyW: number;
  /** With the core idle and awake, and with it in an idle state, less that state's own power. */
  readonly awakeW: number;
  readonly asleepW: number;
}

/** The clusters that a task may use. A plan names a cluster, so one clock domain stands for all of a cluster's. */
export function namedClustersOf(system: System, task: Task): ClusterState[] {
  return task.allowedClusters.filter((cluster) => system.namedClusters.includes(cluster));
}

/** The least that a cluster draws with nothing to run. */
export function unusedPowerW(system: System, cluster: ClusterState): number {
  const { points, cpus } = cluster;
  const deepest = system.idleStateFor(cluster, Number.POSITIVE_INFINITY);
  return deepest
    ? cpus.length * deepest.powerW
    : Math.min(...points.map(({ idleW, sharedW }) => cpus.length * idleW + sharedW));
}

export function optionAt(system: System, cluster: ClusterState, point: OperatingPoint): Option {
  const { frequencyHz, activeW, idleW, sharedW } = point;
  const deepest = system.idleStateFor(cluster, Number.POSITIVE_INFINITY);
  const asleepW = (cluster.cpus.length - 1) * (deepest?.powerW ?? idleW) - unusedPowerW(system, cluster);
  return {
    cluster,
    point,
    plan: { cluster: cluster.name, frequencyHz },
    busyW: asleepW + activeW + sharedW,
    awakeW: asleepW + idleW + sharedW,
    asleepW,
  };
}

export class PlacementCosts {
  /** The options on each of the task's clusters within the user's limits, from the slowest clock. */
  readonly byCluster: readonly (readonly Option[])[];

  constructor(
    private readonly system: System,
    task: Task,
  ) {
    this.byCluster = namedClustersOf(system, task).map((cluster) => {
      const { points, leastHz, mostHz } = cluster;
      return points
        .filter(({ frequencyHz }) => frequencyHz >= Math.min(leastHz, mostHz) && frequencyHz <= mostHz)
        .map((point) => optionAt(system, cluster, point));
    });
  }

  idleJ({ cluster, awakeW, asleepW }: Option, idleS: number): number {
    if (idleS <= 0) return 0;
    const state = this.system.idleStateFor(cluster, idleS);
    return (state ? asleepW + state.powerW : awakeW) * idleS;
  }

  /** How long the next frame will take to wake the core. */
  exitS(cluster: ClusterState, idleS: number): number {
    return idleS > 0 ? (this.system.idleStateFor(cluster, idleS)?.exitS ?? 0) : 0;
  }
}
