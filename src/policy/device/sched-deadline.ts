import { greatest, least } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { withUnit } from '../../base/format.js';
import { timeAt } from '../../workload/demands.js';
import { FULL_CAPACITY } from '../governors/pelt.js';
import { DEFAULT_TICK_HZ } from '../governors/scheduler.js';
import { schedutilGovernor } from '../governors/schedutil.js';
import { duration, inSysfs, quantity, searching, wholeNumber } from '../parameters.js';
import type { ClockPart } from '../part.js';
import { defineDevicePart } from './hooks.js';
import { Reservation } from './reservation.js';
import type { ClusterState, Cpu, System, Task } from './system.js';

/** Linux admits no more real-time work than this share of a core. */
const MOST_BANDWIDTH = 0.95;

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

/** dl_task_fits_capacity(): a task stays where it is unless it does not fit, or another is running there. */
function selectCpu(system: System, task: Task): Cpu {
  const { runtimeS, deadlineS } = task.reservation as Reservation;
  const fitting = system.cpus.filter(({ cluster }) => cluster.scale * deadlineS >= FULL_CAPACITY * runtimeS);
  const free = fitting.filter(({ runnable }) => runnable.length === 0);
  if (task.cpu && (free.includes(task.cpu) || free.length === 0)) return task.cpu;
  // Where a task starts is up to chance in Linux. Here it is the smallest core that will do.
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
    for (const task of system.tasks) {
      const { periodS } = task.timing;
      const deadlineS = Math.min(task.timing.deadlineS, periodS);
      const mostS = Math.min(deadlineS, MOST_BANDWIDTH * periodS);
      if (runtime > mostS)
        throw new InputError(
          `runtime is ${withUnit(runtime, 's')}, which Linux would not admit; give at most ${withUnit(mostS, 's')}`,
        );
      const runtimeS = runtime || Math.min((1 + margin) * profiledS(system, task, percentile), mostS);
      // Linux takes no runtime under a microsecond.
      task.reservation = new Reservation(Math.max(runtimeS, Math.min(1e-6, mostS)), deadlineS, periodS);
    }
    return {
      tickHz: DEFAULT_TICK_HZ,
      governor: (cluster) => schedutilGovernor(system, cluster, 0),
      selectCpu: (task) => selectCpu(system, task),
    };
  },
});
