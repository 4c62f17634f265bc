/** A device as its kernel sees it while it runs: clusters, their cores, and a task for each stream. */

import { leastBy } from '../../base/least-by.js';
import { clockDomainsOf, fastestCluster, modelPowerOf, oppTableOf, topMhzOf } from '../../machine/devices/device.js';
import type { Cluster, Device } from '../../machine/devices/schema.js';
import { hertzOf } from '../../machine/frequencies.js';
import { type OppTable, TableClock } from '../../machine/opp-table.js';
import type { Demands } from '../../workload/demands.js';
import type { Timing } from '../../workload/timing.js';
import type { CpufreqPolicy } from '../governors/cpufreq-policy.js';
import { FULL_CAPACITY, Pelt } from '../governors/pelt.js';
import { EnergyModel } from './energy-model.js';
import type { Reservation } from './reservation.js';

export interface OperatingPoint {
  /** Its place among the cluster's points, from the slowest. */
  readonly index: number;
  readonly frequencyHz: number;
  readonly activeW: number;
  /** What the kernel's energy model gives a busy core. */
  readonly modelW: number;
  readonly idleW: number;
  readonly sharedW: number;
}

/** dt_idle_states.c takes wakeup-latency-us, or else the entry and the exit together. */
export function latencyUsOf({ entryUs = 0, exitUs = 0, wakeupUs }: NonNullable<Cluster['idleStates']>[number]): number {
  return wakeupUs ?? entryUs + exitUs;
}

export interface IdleState {
  readonly name: string;
  readonly powerW: number;
  readonly exitS: number;
  /** What a limit on latency is held against. */
  readonly latencyUs: number;
  readonly residencyS: number;
}

/** Frames that arrive a period apart, with what each demands of each cluster. */
export interface DeviceStream {
  readonly timing: Timing;
  /** So many of the first frames are not counted. */
  readonly warmupFrames: number;
  /** By cluster. Only oracles, and parts that stand for an engineer's profiling, may read ahead in them. */
  readonly demands: readonly Demands[];
}

/** One clock domain. A cluster that has several has a state for each, and they share its name. */
export class ClusterState implements CpufreqPolicy {
  readonly name: string;
  readonly table: OppTable;
  readonly clock: TableClock;
  readonly efficientClock: TableClock;
  readonly energyModel: EnergyModel;
  readonly points: readonly OperatingPoint[];
  readonly idleStates: readonly IdleState[];
  readonly cpus: readonly Cpu[];
  /** The cores of the whole cluster, from this domain's. */
  readonly namedCpus: Cpu[];
  /** The work in a cycle, relative to the other clusters. */
  readonly capacity: number;
  readonly switchS: number;
  readonly downRateLimitS: number;
  point: OperatingPoint;
  /** The user's limits on the clock, and the thermal governor's. Each is a point's frequency. */
  leastHz: number;
  mostHz: number;
  thermalHz: number;

  /** `scale` is the scheduler's capacity of a core at its top frequency, out of 1024. */
  constructor(
    cluster: Cluster,
    readonly index: number,
    readonly scale: number,
  ) {
    const { name, points, idleStates = [], count = 1, capacity = 1, switchUs = 0, downRateLimitUs = 0 } = cluster;
    this.name = name;
    this.table = oppTableOf(cluster);
    this.clock = new TableClock(this.table.clock);
    this.energyModel = new EnergyModel(cluster, scale);
    const efficient = points.filter((point) => !this.energyModel.inefficientHz.has(hertzOf(point)));
    this.efficientClock =
      efficient.length < points.length
        ? new TableClock(oppTableOf({ ...cluster, points: efficient }).clock)
        : this.clock;
    this.points = points
      .toSorted((a, b) => a.frequencyMhz - b.frequencyMhz)
      .map(({ activeW, idleW = 0, sharedW = 0, ...rest }, at) => ({
        index: at,
        frequencyHz: hertzOf(rest),
        activeW,
        modelW: modelPowerOf(cluster, rest.frequencyMhz),
        idleW,
        sharedW,
      }));
    this.idleStates = idleStates.map((state) => ({
      name: state.name,
      powerW: state.powerW ?? 0,
      exitS: (state.exitUs ?? 0) / 1e6,
      latencyUs: latencyUsOf(state),
      residencyS: (state.residencyUs ?? 0) / 1e6,
    }));
    this.cpus = Array.from({ length: count }, () => new Cpu(this));
    this.namedCpus = [...this.cpus];
    this.capacity = capacity;
    this.switchS = switchUs / 1e6;
    this.downRateLimitS = downRateLimitUs / 1e6;
    [this.point] = this.points;
    this.leastHz = this.clock.minHz;
    this.mostHz = this.thermalHz = this.clock.maxHz;
  }

  get ceilingHz(): number {
    return Math.min(this.mostHz, this.thermalHz);
  }

  /** Heat overrules the user's floor. */
  get floorHz(): number {
    return Math.min(this.leastHz, this.ceilingHz);
  }

  /** The capacity that the limits leave. */
  get actualScale(): number {
    return Math.floor((this.scale * this.ceilingHz) / this.clock.maxHz);
  }

  /** How fast a core is now, as the scheduler believes, as a share of the fastest core at its top frequency. */
  get speed(): number {
    return (this.scale * this.point.frequencyHz) / (FULL_CAPACITY * this.clock.maxHz);
  }

  /** The point that a request gets: the slowest that is fast enough, within the limits. */
  pointFor(wantedHz: number): OperatingPoint {
    const { points } = this;
    const grantedHz = Math.min(Math.max(wantedHz, this.leastHz), this.ceilingHz);
    let index = 0;
    while (points[index].frequencyHz < grantedHz) index++;
    return points[index];
  }
}

export class Cpu {
  /** The tasks that have a frame to run here. */
  readonly runnable: Task[] = [];
  /** The state that it sleeps in. Without one it is awake, whether it runs or not. */
  idleState: IdleState | undefined;
  busyS = 0;
  /** The clamps that the governor and the scheduler see, as of the last `takeClamps`. */
  clampMin = 0;
  clampMax: number = FULL_CAPACITY;

  constructor(readonly cluster: ClusterState) {}

  /** Each is the greatest among the runnable tasks. An idle core keeps its last ceiling (uclamp_idle_value). */
  takeClamps(): void {
    this.clampMin = 0;
    if (this.runnable.length > 0) this.clampMax = 0;
    for (const { clampMin, clampMax } of this.runnable) {
      this.clampMin = Math.max(this.clampMin, clampMin);
      this.clampMax = Math.max(this.clampMax, clampMax);
    }
  }
}

export class Task implements DeviceStream {
  readonly timing: Timing;
  readonly warmupFrames: number;
  readonly demands: readonly Demands[];
  /** Where it runs or last ran. */
  cpu: Cpu | undefined;
  isRunnable = false;
  /** When it is next woken, if it is asleep. */
  wakeS = 0;
  pelt: Pelt = new Pelt();
  clampMin = 0;
  clampMax: number = FULL_CAPACITY;
  reservation: Reservation | undefined;

  constructor(
    { timing, warmupFrames, demands }: DeviceStream,
    public allowedClusters: readonly ClusterState[],
  ) {
    this.timing = timing;
    this.warmupFrames = warmupFrames;
    this.demands = demands;
  }

  /** The kernel's task_util_est(). */
  get utilization(): number {
    return Math.max(this.pelt.utilization, this.pelt.estimate);
  }
}

export class System {
  nowS = 0;
  /** Every clock domain. A task's demands are in this order. */
  readonly clusters: readonly ClusterState[];
  /** The first domain of each of the device's clusters, for the parts that choose a cluster by its name. */
  readonly namedClusters: readonly ClusterState[];
  readonly cpus: readonly Cpu[];
  readonly tasks: readonly Task[];
  readonly migrationS: number;
  /** Whether the scheduler takes some cores to be faster than others. */
  readonly isAsymmetric: boolean;
  readonly startCluster: ClusterState;
  /** The idle governor's choice for a sleep of a known length. */
  idleStateFor: (cluster: ClusterState, sleepS: number) => IdleState | undefined = () => undefined;

  constructor(
    readonly device: Device,
    streams: readonly DeviceStream[],
  ) {
    const speeds = device.clusters.map(
      (cluster) => (cluster.schedulerCapacity ?? cluster.capacity ?? 1) * topMhzOf(cluster),
    );
    const scales = speeds.map((speed) => Math.max(Math.floor(FULL_CAPACITY * (speed / Math.max(...speeds))), 1));
    const domains = clockDomainsOf(device);
    this.clusters = domains.map(({ cluster, clusterIndex }, at) => new ClusterState(cluster, at, scales[clusterIndex]));
    this.namedClusters = this.clusters.filter(({ name }, at) => name !== this.clusters[at - 1]?.name);
    this.cpus = this.clusters.flatMap(({ cpus }) => cpus);
    for (const own of this.clusters)
      own.namedCpus.push(...this.cpus.filter(({ cluster }) => cluster !== own && cluster.name === own.name));
    this.tasks = streams.map(({ demands, ...stream }) => {
      return new Task({ ...stream, demands: domains.map(({ clusterIndex }) => demands[clusterIndex]) }, this.clusters);
    });
    this.isAsymmetric = this.clusters.some(({ scale }) => scale < FULL_CAPACITY);
    const start = device.startCluster ?? fastestCluster(device).name;
    this.startCluster = this.clusters.find(({ name }) => name === start) as ClusterState;
    this.migrationS = (device.migrationUs ?? 0) / 1e6;
  }

  /** A core of the cluster for the task: its own unless another runs there, or else the one that is least used. */
  cpuIn(cluster: ClusterState, task: Task): Cpu {
    const rivalsOn = ({ runnable }: Cpu): number => runnable.length - Number(runnable.includes(task));
    if (task.cpu?.cluster.name === cluster.name && rivalsOn(task.cpu) === 0) return task.cpu;
    const sleepersOn = (cpu: Cpu): number =>
      this.tasks.reduce((sum, other) => sum + Number(other !== task && other.cpu === cpu), 0);
    return leastBy(cluster.namedCpus, (cpu) => rivalsOn(cpu) * this.tasks.length + sleepersOn(cpu));
  }

  /** How long the task would take to get going on a core: for that to wake, and for the task to move. */
  startDelayS(task: Task, cpu: Cpu): number {
    return (cpu.idleState?.exitS ?? 0) + (task.cpu === undefined || task.cpu === cpu ? 0 : this.migrationS);
  }
}
