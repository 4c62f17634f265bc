/**
 * `forecast` on a device. It goes by the device's tables and present state, and by the frames that have run. It never
 * reads a task's demands.
 */

import { sum } from 'd3-array';
import { clockDomainsOf } from '../../machine/devices/device.js';
import { periodAt } from '../../workload/timing.js';
import type { System, Task } from '../device/system.js';
import { type Cost, efficientCosts } from '../efficient-costs.js';
import { type Option, PlacementCosts } from '../oracles/placement-costs.js';
import type { FrameInfo, FramePlan, Outcome, PolicyHooks } from '../part.js';
import { CoreSpeeds } from './core-speeds.js';
import { availableSOf, Forecaster, type ForecastSettings } from './forecaster.js';
import { Cheapest, type Goal, type Ramp, rampsFor, requestsOf, steadyRamp } from './ramp.js';

/** A move at the start of a frame serves the frames after it too, so its energy is spread over this many. */
const FRAMES_SHARING_A_MOVE = 8;

interface Placed extends Cost {
  readonly option: Option;
}

/** A cluster that the frame could start on. */
interface Site {
  /** The costs at all its clocks from the slowest, and the efficient ones from the fastest. */
  readonly all: readonly Placed[];
  readonly efficient: readonly Placed[];
  /** The time to wake a core there and move to it, and the same with a change of clock. */
  readonly delayS: number;
  readonly startS: number;
}

export class DeviceForecast implements PolicyHooks<Outcome> {
  private readonly forecaster: Forecaster;
  private readonly speeds: CoreSpeeds;
  private readonly prices: PlacementCosts;
  /** Each cluster's kind of core. Clusters of one kind share what is learnt. */
  private readonly kinds: readonly number[];
  /** The cycles of the frame in hand on each kind of core, up to its last step, and the kind of that step. */
  private readonly cycles: number[];
  private kind = 0;

  constructor(
    private readonly system: System,
    private readonly task: Task,
    settings: ForecastSettings,
  ) {
    this.forecaster = new Forecaster(settings);
    this.speeds = new CoreSpeeds(system.clusters.map(({ capacity }) => capacity));
    this.prices = new PlacementCosts(system, task);
    const cores = clockDomainsOf(system.device).map(({ cluster: { core, capacity } }) =>
      JSON.stringify([core, capacity]),
    );
    this.kinds = cores.map((core) => cores.indexOf(core));
    this.cycles = system.clusters.map(() => 0);
  }

  beforeFrame(frame: FrameInfo): FramePlan {
    const sites = this.sitesFor(frame);
    const goal = this.forecaster.goalFor(
      frame,
      sites.map(({ efficient }) => efficient),
    );
    const { ramp, owner: site } = this.cheapestRamp(sites, goal, frame);
    this.cycles.fill(0);
    return requestsOf(ramp.steps, site.startS, ({ option }, progress) => {
      if (progress) this.countCycles(progress.cycles);
      this.kind = this.kinds[option.cluster.index];
      return option.plan;
    });
  }

  afterFrame(frame: FrameInfo, outcome: Outcome): void {
    const { forecaster } = this;
    this.countCycles(outcome.cycles);
    forecaster.learn(frame, outcome, this.speeds.learn(frame.type, this.cycles, outcome, forecaster.predictedWork));
  }

  private countCycles(soFar: number): void {
    this.cycles[this.kind] += Math.max(soFar - sum(this.cycles), 0);
  }

  private sitesFor({ type }: FrameInfo): Site[] {
    const { system, task } = this;
    const speeds = this.speeds.speedsOf(type);
    return this.prices.byCluster.map((options) => {
      const [{ cluster }] = options;
      const { cyclesPerWork, memoryPerWorkS, doubt } = speeds[this.kinds[cluster.index]];
      const cpu = system.cpuIn(cluster, task);
      const sharers = 1 + cpu.runnable.filter((other) => other !== task).length;
      // Heat rules out the clocks above its cap.
      const allowed = options.filter(({ point }, at) => at === 0 || point.frequencyHz <= cluster.thermalHz);
      const all = allowed.map((option) => {
        const { frequencyHz } = option.point;
        const ownS = cyclesPerWork / Math.min(frequencyHz, cluster.thermalHz) + memoryPerWorkS;
        return { option, frequencyHz, timeS: ownS * doubt * sharers, energyJ: ownS * option.busyW };
      });
      const delayS = system.startDelayS(task, cpu);
      return { all, efficient: efficientCosts(all), delayS, startS: delayS + cluster.switchS };
    });
  }

  /** Compares ramps that stay on a cluster, and those that move to a faster one if the frame runs long. */
  private cheapestRamp(sites: readonly Site[], goal: Goal, frame: FrameInfo): Cheapest<Placed, Site> {
    const spanS = periodAt(this.task.timing, frame.index) - frame.waitS;
    const best = new Cheapest<Placed, Site>(goal);
    const cheapestIn = (costs: readonly Placed[]): Placed => costs[costs.length - 1];
    const haltS = (from: Placed, to: Placed): number => this.moveS(from.option, to.option) + to.option.cluster.switchS;
    // With the most promising cluster first, most of the others need no ramp made.
    for (const site of sites.toSorted((a, b) => cheapestIn(a.efficient).energyJ - cheapestIn(b.efficient).energyJ)) {
      const { all, efficient, startS } = site;
      const [{ timeS: topS, option: top }] = efficient;
      const course = { costs: efficient, availableS: availableSOf(frame) - startS, haltS };
      const offer = (ramp: Ramp<Placed> | undefined): void => {
        if (ramp?.steps[0].cost.option.cluster === top.cluster)
          best.offer(ramp, site, this.overheadJ(ramp, site, spanS));
      };
      if (!best.canBeBeatenAt(cheapestIn(efficient))) break;
      rampsFor(goal, course).forEach(offer);
      // An inefficient clock can win, by waking the core for less or by leaving it no time to fall asleep.
      for (const cost of all) if (best.canBeBeatenAt(cost)) offer(steadyRamp(goal, course, cost));
      for (const other of sites) {
        const faster = other.all.filter(({ timeS }) => timeS < topS);
        if (faster.length > 0) rampsFor(goal, { ...course, costs: efficientCosts([...all, ...faster]) }).forEach(offer);
      }
    }
    return best;
  }

  /** A cluster that a frame moves to is taken to be in its deepest sleep. */
  private moveS(from: Option, { cluster }: Option): number {
    return cluster === from.cluster ? 0 : this.prices.exitS(cluster, Number.POSITIVE_INFINITY) + this.system.migrationS;
  }

  /** The energy that is not the frame's work: starting, moving, idling until the next frame and waking for that. */
  private overheadJ({ steps, expectedS }: Ramp<Placed>, { delayS, startS }: Site, spanS: number): number {
    const { prices, system } = this;
    const first = steps[0].cost.option;
    let [last, energyJ] = [first, (delayS * first.busyW) / FRAMES_SHARING_A_MOVE];
    for (let at = 1; at < steps.length; at++) {
      const { atS, chance, cost } = steps[at];
      const before = steps[at - 1].cost.option;
      if (atS < expectedS) last = cost.option;
      // The next frame has to move back.
      if (cost.option.cluster !== before.cluster)
        energyJ += chance * (this.moveS(before, cost.option) * cost.option.busyW + system.migrationS * first.busyW);
    }
    const idleS = spanS - startS - expectedS;
    const sleepS = last.cluster === first.cluster ? idleS : Number.POSITIVE_INFINITY;
    return energyJ + prices.idleJ(last, idleS) + prices.exitS(first.cluster, sleepS) * first.busyW;
  }
}
