/** The oracles on a device: each stream follows its own plan, under one strategy for them all. */

import { sum } from 'd3-array';
import { dueS, isLate } from '../../workload/timing.js';
import type { DeviceHooks } from '../device/hooks.js';
import { Reservation } from '../device/reservation.js';
import type { ClusterState, Cpu, System, Task } from '../device/system.js';
import type { FrameInfo, FramePlan, Outcome, PolicyHooks } from '../part.js';
import { type CostModel, type Domain, deviceModel, type Setting } from './cost-model.js';
import { Follower } from './follower.js';
import { relaxedEndsS } from './mixtures.js';
import { namedClustersOf } from './placement-costs.js';
import { Planner, type Start, type Usable } from './planner.js';
import { planOf, type Step } from './steps.js';
import { type Means, type Strategy, stretchOf } from './strategy.js';
import { type Findings, searchStrategies } from './strategy-search.js';

const NEVER = Number.POSITIVE_INFINITY;

/** A reservation without a limit, which only gives the scheduler the frame's deadline to order tasks by. */
class FrameDeadline extends Reservation {
  constructor() {
    super(0, NEVER, NEVER);
    this.budgetS = NEVER;
  }

  override wake(): void {}
}

class StreamOracle implements PolicyHooks<Outcome> {
  readonly planner: Planner;
  /** By frame: the time that it took over the time that it had, if it was missed. */
  readonly overruns: Float32Array;
  /** The frames that were missed although the plan had them in time. */
  surprises = 0;
  /** Where the clock is to be set once the frame in hand has ended, if not to its lowest. */
  preset: Setting | undefined;

  private readonly model: CostModel;
  private clusters: readonly ClusterState[];
  private readonly follower: Follower;
  private ceilingsHz: readonly number[];
  private usable: Usable;
  private step: Step | undefined;

  constructor(
    private readonly system: System,
    readonly task: Task,
    private readonly means: Means,
    private readonly strategy: Strategy,
    isRetrial: boolean,
  ) {
    const stream = system.tasks.indexOf(task);
    const { mixes, missJ, givesUp = task.timing.late === 'drop' && system.tasks.length === 1 } = strategy;
    const chosen = strategy.clusters?.[stream];
    this.clusters = namedClustersOf(system, task).filter(({ index }) => chosen === undefined || index === chosen);
    this.model = deviceModel(system, task, means.scalesFrequency && !strategy.holdsClock);
    this.ceilingsHz = this.clusters.map(({ ceilingHz }) => ceilingHz);
    this.usable = this.usableNow();
    const stretchAt = stretchOf(system, strategy, stream);
    const endsS = mixes ? relaxedEndsS(this.model, this.usable.flat(), stretchAt) : undefined;
    this.planner = new Planner(this.model, {
      mixes: mixes && !strategy.isScheduled,
      givesUp,
      missJ,
      isRough: isRetrial || system.tasks.length > 1,
      stretchAt,
      relaxedEndsS: endsS,
    });
    this.follower = new Follower(this.planner);
    this.overruns = new Float32Array(task.demands[0].cycles.length);
    if (strategy.isEarliestFirst) task.reservation = new FrameDeadline();
  }

  beforeFrame({ index, waitS, cluster }: FrameInfo): FramePlan {
    const { task, system } = this;
    const { isScheduled } = this.strategy;
    if (task.reservation instanceof FrameDeadline)
      task.reservation.dueS = system.nowS - waitS + dueS(task.timing, index);
    if (this.strategy.isUnplanned) return { frequencyHz: NEVER };
    const hasMoved = isScheduled && (this.clusters.length > 1 || this.clusters[0].name !== cluster);
    if (hasMoved) this.clusters = system.namedClusters.filter(({ name }) => name === cluster);
    if (hasMoved || this.clusters.some(({ ceilingHz }, at) => ceilingHz !== this.ceilingsHz[at])) {
      this.ceilingsHz = this.clusters.map(({ ceilingHz }) => ceilingHz);
      this.usable = this.usableNow();
    }
    const [step, next] = this.follower.stepsAt(index, this.usable, this.startNow(waitS));
    this.step = step;
    const staysOnCluster = next?.first.domain === step.last.domain;
    if (!this.model.switchesWhileIdle) this.preset = staysOnCluster ? step.last : undefined;
    else this.preset = staysOnCluster && next.isPreset ? next.first : undefined;
    return isScheduled ? { frequencyHz: step.first.frequencyHz } : planOf(step);
  }

  afterFrame({ index, waitS }: FrameInfo, { timeS, isDropped }: Outcome): void {
    const due = dueS(this.task.timing, index);
    if (!isDropped && !isLate(timeS, due - waitS)) return;
    this.overruns[index] = Math.max((waitS + timeS) / due, 1);
    this.surprises += Number(!this.step?.isMissed);
  }

  /** The settings within the strategy's limits, the user's and the thermal governor's. */
  private usableNow(): Usable {
    const { floors, caps } = this.strategy;
    return this.clusters.map((cluster) => {
      const { index, points } = cluster;
      const top = cluster.pointFor(points[caps?.[index] ?? points.length - 1].frequencyHz).index;
      const lowest = this.means.scalesFrequency
        ? cluster.pointFor(points[floors?.[index] ?? 0].frequencyHz).index
        : top;
      return this.model.domains[index].settings.slice(Math.min(lowest, top), top + 1);
    });
  }

  /** The first frame's clock is set beforehand. */
  private startNow(waitS: number): Start {
    const { system, task } = this;
    const cpuIn = ({ index }: Domain): Cpu => system.cpuIn(system.clusters[index], task);
    return {
      waitS,
      delayS: ({ domain }) => system.startDelayS(task, cpuIn(domain)),
      haltS: ({ domain, frequencyHz, switchS }) =>
        system.nowS === 0 || cpuIn(domain).cluster.point.frequencyHz === frequencyHz ? 0 : switchS,
    };
  }
}

/** The hooks that play one strategy, and what the run has shown once it is over. */
function playing(
  system: System,
  means: Means,
  strategy: Strategy,
  isRetrial: boolean,
): [hooks: DeviceHooks, findings: () => Findings] {
  const streams: StreamOracle[] = [];
  /** Of the streams that sleep on a cluster, the one that wakes first sets its clock. */
  const idleClockHz = (cluster: ClusterState): number => {
    let [wakeS, frequencyHz] = [NEVER, cluster.clock.minHz];
    for (const { task, preset } of streams)
      if (task.cpu?.cluster === cluster && preset?.plan.cluster === cluster.name && task.wakeS < wakeS)
        [wakeS, frequencyHz] = [task.wakeS, preset.frequencyHz];
    return frequencyHz;
  };
  const isEmpty = ({ cpus }: ClusterState): boolean => cpus.every(({ runnable }) => runnable.length === 0);
  const hooks: DeviceHooks = {
    stream: (task) => streams[streams.push(new StreamOracle(system, task, means, strategy, isRetrial)) - 1],
    restingHz: strategy.isUnplanned ? NEVER : undefined,
    // While a frame runs, its own request sets the clock.
    governor: strategy.isUnplanned
      ? undefined
      : (cluster) => (event) => (event === 'sleep' && isEmpty(cluster) ? idleClockHz(cluster) : 0),
  };
  const findings = (): Findings => ({
    overruns: streams.map(({ overruns }) => overruns),
    surprises: sum(streams, ({ surprises }) => surprises),
    pricedSteps: sum(streams, ({ planner }) => planner.pricedSteps),
  });
  return [hooks, findings];
}

export function deviceOracle(system: System, means: Means): DeviceHooks {
  const first: Strategy = { mixes: means.mixes };
  const [hooks, firstFindings] = playing(system, means, first, false);
  return {
    ...hooks,
    *improve(firstRun) {
      const search = searchStrategies(system, means, { strategy: first, ...firstRun, ...firstFindings() });
      for (let next = search.next(); !next.done; ) {
        const strategy = next.value;
        let findings = firstFindings;
        const run = yield (fresh) => {
          const [own, ownFindings] = playing(fresh, means, strategy, true);
          findings = ownFindings;
          return own;
        };
        next = search.next({ strategy, ...run, ...findings() });
      }
    },
  };
}
