/** What frames cost on a table or a device, for a stream that has it to itself. It mirrors the engine's accounting. */

import { sum } from 'd3-array';
import type { TableClock } from '../../machine/opp-table.js';
import type { Demands } from '../../workload/demands.js';
import type { Timing } from '../../workload/timing.js';
import type { IdleState, System, Task } from '../device/system.js';
import type { FramePlan } from '../part.js';
import { optionAt, unusedPowerW } from './placement-costs.js';

/** An operating point of one clock domain. Its powers are above those of the domain when it is not used. */
export interface Setting {
  /** Its index among all the model's settings. */
  readonly id: number;
  readonly domain: Domain;
  readonly frequencyHz: number;
  readonly plan: FramePlan;
  readonly busyW: number;
  /** With the core idle and awake, and with it in an idle state, less that state's own power. */
  readonly awakeW: number;
  readonly asleepW: number;
  /** The halt on changing to this point. */
  readonly switchS: number;
}

export interface Domain {
  /** The cluster's index, or 0 on a table. */
  readonly index: number;
  readonly demands: Demands;
  /** From the slowest clock. An unused domain is left at the first. */
  readonly settings: readonly Setting[];
  /** The idle governor's choice for a sleep of this length. */
  idleStateFor(sleepS: number): IdleState | undefined;
}

export interface CostModel {
  readonly timing: Timing;
  readonly warmupFrames: number;
  readonly domains: readonly Domain[];
  readonly migrationS: number;
  /** What the whole target draws when it is not used. */
  readonly unusedW: number;
  /** Whether a clock can be changed between frames, as a device's governor can when a task sleeps. */
  readonly switchesWhileIdle: boolean;
}

export function framesOf({ domains }: CostModel): number {
  return domains[0].demands.cycles.length;
}

export function tableModel(clock: TableClock, demands: Demands, timing: Timing): CostModel {
  const settings: Setting[] = [];
  const domain: Domain = { index: 0, demands, settings, idleStateFor: () => undefined };
  for (const [id, frequencyHz] of clock.stopsHz.entries()) {
    const { powerW, idleW } = clock.pointAt(frequencyHz);
    settings.push({
      id,
      domain,
      frequencyHz,
      plan: { frequencyHz },
      busyW: powerW - clock.leastIdleW,
      awakeW: idleW - clock.leastIdleW,
      asleepW: 0,
      switchS: clock.haltToS(frequencyHz),
    });
  }
  const unusedW = clock.leastIdleW;
  return { timing, warmupFrames: 0, domains: [domain], migrationS: 0, unusedW, switchesWhileIdle: false };
}

/** The model has a domain for every cluster, in their order. */
export function deviceModel(system: System, task: Task, switchesWhileIdle: boolean): CostModel {
  let id = 0;
  const domains = system.clusters.map((cluster): Domain => {
    const settings: Setting[] = [];
    const domain: Domain = {
      index: cluster.index,
      demands: task.demands[cluster.index],
      settings,
      idleStateFor: (sleepS) => system.idleStateFor(cluster, sleepS),
    };
    for (const point of cluster.points) {
      const { plan, busyW, awakeW, asleepW } = optionAt(system, cluster, point);
      const { frequencyHz } = point;
      settings.push({ id: id++, domain, frequencyHz, plan, busyW, awakeW, asleepW, switchS: cluster.switchS });
    }
    return domain;
  });
  return {
    timing: task.timing,
    warmupFrames: task.warmupFrames,
    domains,
    migrationS: system.migrationS,
    unusedW: sum(system.clusters, (cluster) => unusedPowerW(system, cluster)),
    switchesWhileIdle,
  };
}
