import { greatest, least, sum } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { withUnit } from '../../base/format.js';
import { timeAt } from '../../workload/demands.js';
import { FULL_CAPACITY } from '../governors/pelt.js';
import { DEFAULT_TICK_HZ } from '../governors/scheduler.js';
import { schedutilGovernor } from '../governors/schedutil.js';
import { duration, inSysfs, quantity, searching, wholeNumber } from '../parameters.js';
import type { ClockPart } from '../part.js';
import { defineDevicePart } from './hooks.js';
import { startCpuOf } from './idle-placement.js';
import { Reservation } from './reservation.js';
import type { ClusterState, Cpu, System, Task } from './system.js';

/** sched_rt_runtime_us over its period: the share of all the cores' capacity that may be reserved. */
const RESERVABLE_SHARE = 0.95;
/** The kernel reserves this on each core itself, so that fair tasks never starve. */
const FAIR_SERVER_BANDWIDTH = 0.05;
/** Bandwidths are sums of quotients, so one that fits exactly may seem not to. */
const ROUNDING = 1e-9;

/** __dl_overflow(): the bandwidth that is left for tasks, in cores of the fastest kind. */
function admissibleOn({ cpus }: System): number {
  return sum(cpus, ({ cluster }) => (RESERVABLE_SHARE * cluster.scale) / FULL_CAPACITY - FAIR_SERVER_BANDWIDTH);
}

const deadlineOf = ({ timing }: Task): number => Math.min(timing.deadlineS, timing.periodS);

/** The longest runtime that Linux admits, if every task is given it. */
function longestRuntimeS(system: System): number {
  const { tasks } = system;
  return Math.min(...tasks.map(deadlineOf), admissibleOn(system) / sum(tasks, ({ timing }) => 1 / timing.periodS));
}

/** What an engineer would measure: a frame's time on the fastest core at its top frequency, waking included. */
function profiledS(system: System, { demands, warmupFrames }: Task, percentile: number): number {
  const cluster = greatest(system.clusters, ({ scale }: ClusterState) => scale) as ClusterState;
  const own = demands[cluster.index];
  const timesS = own.cycles
    .map((_, frame) => timeAt(own, frame, cluster.clock.maxHz))
    .subarray(warmupFrames)
    .sort();
  const wakeS = Math.max(0, ...system.clusters.flatMap(({ idleStates }) => idleStates.map(({ exitS }) => exitS)));
  return (timesS[Math.ceil((percentile * timesS.length) / 100) - 1] ?? 0) + wakeS;
}

/** Profiled runtimes are cut to their deadlines, and then all in proportion until Linux admits them. */
function profiledRuntimesS(system: System, percentile: number, margin: number): number[] {
  const { tasks } = system;
  const wantedS = tasks.map((task) => Math.min((1 + margin) * profiledS(system, task, percentile), deadlineOf(task)));
  const share = Math.min(admissibleOn(system) / sum(tasks, ({ timing }, at) => wantedS[at] / timing.periodS), 1);
  return wantedS.map((runtimeS) => share * runtimeS);
}

/** dl_task_fits_capacity(): a task stays where it is unless it does not fit, or another is running there. */
function selectCpu(system: System, task: Task): Cpu {
  const { runtimeS, deadlineS } = task.reservation as Reservation;
  const own = task.cpu ?? startCpuOf(system, task);
  const fits = ({ cluster }: Cpu): boolean => cluster.scale * deadlineS >= FULL_CAPACITY * runtimeS;
  if (fits(own) && own.runnable.length === 0) return own;
  const fitting = system.cpus.filter(fits);
  const free = fitting.filter(({ runnable }) => runnable.length === 0);
  if (task.cpu && free.length === 0) return own;
  // Linux takes any of them. Here it is the smallest that will do.
  const { cluster } = least(free.length > 0 ? free : fitting, (cpu: Cpu) => cpu.cluster.scale) as Cpu;
  return system.cpuIn(cluster, task);
}

export const schedDeadline: ClockPart = defineDevicePart({
  name: 'sched-deadline',
  description:
    "Linux's deadline scheduler under schedutil (GRUB-PA): the lowest clock that serves each task's reservation",
  controls: ['placement', 'frequency'],
  reactsTo: 'deadline',
  parameters: {
    // The percentile and the margin reach any runtime that is worth trying.
    runtime: inSysfs(
      'sched_runtime',
      searching(
        [],
        duration("Each task's time in a period, on the fastest core at its top clock; 0 to profile the frames."),
      ),
      (text) => (/^\d+$/.test(text) ? `${text}ns` : text),
    ),
    percentile: wholeNumber('The profile takes this percentile of the frames.', 100, 1, 100),
    margin: quantity('The profile adds this share to it.', 0.05),
  },
  onDevice({ system, parameters: { runtime, percentile, margin } }) {
    const mostS = longestRuntimeS(system);
    if (runtime > mostS * (1 + ROUNDING)) {
      const isBandwidth = system.tasks.every((task) => runtime <= deadlineOf(task));
      const why = isBandwidth ? 'the cores have too little capacity' : 'it is longer than the deadline or the period';
      throw new InputError(
        `runtime is ${withUnit(runtime, 's')}, which Linux would not admit, as ${why}; give at most ${withUnit(mostS, 's')}`,
      );
    }
    const runtimesS = runtime > 0 ? system.tasks.map(() => runtime) : profiledRuntimesS(system, percentile, margin);
    for (const [at, task] of system.tasks.entries()) {
      // Linux takes no runtime under a microsecond.
      const runtimeS = Math.min(Math.max(runtimesS[at], 1e-6), deadlineOf(task));
      task.reservation = new Reservation(runtimeS, deadlineOf(task), task.timing.periodS);
    }
    return {
      placement: 'deadline',
      tickHz: DEFAULT_TICK_HZ,
      governor: (cluster) => schedutilGovernor(system, cluster, 0),
      selectCpu: (task) => selectCpu(system, task),
    };
  },
});
