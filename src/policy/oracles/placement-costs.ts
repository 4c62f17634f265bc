/** What a frame would take on each cluster of a device at each clock, for a stream that had the device to itself. */

import { timeAt } from '../../workload/demands.js';
import { isLate } from '../../workload/timing.js';
import type { ClusterState, OperatingPoint, System, Task } from '../device/system.js';
import type { FramePlan } from '../part.js';

/** A cluster at a clock. Its powers are the whole cluster's, above what that draws when it is not used. */
export interface Option {
  readonly cluster: ClusterState;
  readonly point: OperatingPoint;
  readonly plan: FramePlan;
  readonly busyW: number;
  /** With the core idle and awake, and with it drawing nothing. */
  readonly awakeW: number;
  readonly asleepW: number;
}

/** What is in the way of a frame's start on a cluster. */
export interface Start {
  readonly delayS: number;
  /** The point that the clock is at. Any other costs a switch. */
  readonly point: OperatingPoint | undefined;
  readonly switchS: number;
}

export interface Priced {
  readonly option: Option;
  readonly timeS: number;
  /** The energy until the next frame, waking for that included. */
  readonly energyJ: number;
  /** The part of that which is a guess at the next frame's waking. */
  readonly wakeJ: number;
  readonly lateS: number;
}

/** The time in which a frame must end, and the time until the next one. */
export interface Window {
  readonly limitS: number;
  readonly spanS: number;
}

export function isBetter(
  a: Pick<Priced, 'lateS' | 'energyJ'>,
  b: Pick<Priced, 'lateS' | 'energyJ'> | undefined,
): boolean {
  return !b || a.lateS < b.lateS || (a.lateS === b.lateS && a.energyJ < b.energyJ);
}

function optionsOn(system: System, cluster: ClusterState, scalesFrequency: boolean): Option[] {
  const { points, cpus, name, leastHz, mostHz } = cluster;
  const deepest = system.idleStateFor(cluster, Number.POSITIVE_INFINITY);
  const unusedW = deepest
    ? cpus.length * deepest.powerW
    : Math.min(...points.map(({ idleW, sharedW }) => cpus.length * idleW + sharedW));
  const lowestHz = scalesFrequency ? Math.min(leastHz, mostHz) : mostHz;
  return points
    .filter(({ frequencyHz }) => frequencyHz >= lowestHz && frequencyHz <= mostHz)
    .map((point) => {
      const { frequencyHz, activeW, idleW, sharedW } = point;
      const asleepW = (cpus.length - 1) * (deepest?.powerW ?? idleW) - unusedW;
      return {
        cluster,
        point,
        plan: { cluster: name, frequencyHz },
        busyW: asleepW + activeW + sharedW,
        awakeW: asleepW + idleW + sharedW,
        asleepW,
      };
    });
}

export class PlacementCosts {
  /** The options on each of the task's allowed clusters, from the slowest clock. */
  readonly byCluster: readonly (readonly Option[])[];

  constructor(
    readonly system: System,
    readonly task: Task,
    scalesFrequency: boolean,
  ) {
    // A plan names a cluster, so one clock domain stands for all of a cluster's.
    this.byCluster = task.allowedClusters
      .filter((cluster) => system.namedClusters.includes(cluster))
      .map((cluster) => optionsOn(system, cluster, scalesFrequency));
  }

  workS({ cluster, point }: Option, frame: number): number {
    return timeAt(this.task.demands[cluster.index], frame, point.frequencyHz);
  }

  /** The start as the device stands now. The first frame's clock is set beforehand. */
  startNow(cluster: ClusterState): Start {
    const { system, task } = this;
    const cpu = system.cpuIn(cluster, task);
    return {
      delayS: system.startDelayS(task, cpu),
      point: cluster.points[cpu.cluster.point.index],
      switchS: system.nowS > 0 ? cluster.switchS : 0,
    };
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

  /** The next frame wakes at its own clock, which is not chosen yet. The best guess is the clock that this one found. */
  wakeW(cluster: ClusterState, { point = cluster.points[0] }: Start): number {
    return point.activeW + point.sharedW;
  }

  /** The cheapest of a cluster's options that is in time, or else the fastest. Heat rules out the clocks above its cap. */
  best(options: readonly Option[], frame: number, start: Start, { limitS, spanS }: Window): Priced {
    const [{ cluster }] = options;
    const wakeW = this.wakeW(cluster, start);
    let best: Priced | undefined;
    for (let at = options.length - 1; at >= 0; at--) {
      const option = options[at];
      if (option.point.frequencyHz > cluster.thermalHz && at > 0) continue;
      const haltS = option.point === start.point ? 0 : start.switchS;
      const busyS = start.delayS + this.workS(option, frame);
      const timeS = haltS + busyS;
      // Slower clocks are later still.
      if (best && isLate(busyS, limitS + best.lateS)) break;
      const lateS = isLate(timeS, limitS) ? timeS - limitS : 0;
      const wakeJ = wakeW * this.exitS(cluster, spanS - timeS);
      const energyJ = option.busyW * busyS + option.awakeW * haltS + this.idleJ(option, spanS - timeS) + wakeJ;
      if (!best || lateS < best.lateS || (lateS === best.lateS && energyJ < best.energyJ))
        best = { option, timeS, energyJ, wakeJ, lateS };
    }
    return best as Priced;
  }

  /** The best option on any cluster, as the device stands now. */
  bestNow(frame: number, window: Window): Priced {
    let best: Priced | undefined;
    for (const options of this.byCluster) {
      const priced = this.best(options, frame, this.startNow(options[0].cluster), window);
      if (isBetter(priced, best)) best = priced;
    }
    return best as Priced;
  }
}
