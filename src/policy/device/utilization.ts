/** What the scheduler makes of a core's tasks, after kernel/sched/fair.c of Linux 6.12. */

import { FULL_CAPACITY } from '../governors/pelt.js';
import type { ClusterState, Cpu, System, Task } from './system.js';

export const enum Fit {
  /** The task's utilization fits, and its least clamp does not. */
  ButForClamp = -1,
  No = 0,
  Yes = 1,
}

/** cpu_util(): sleeping tasks count too, as they decay. `moved` counts only if this core is its `destination`. */
export function cpuUtilization({ tasks }: System, cpu: Cpu, moved?: Task, destination?: Cpu): number {
  let [utilization, estimate] = [0, 0];
  for (const task of tasks) {
    if ((task === moved ? destination : task.cpu) !== cpu) continue;
    utilization += task.pelt.utilization;
    if ((task.isRunnable || task === moved) && !task.reservation) estimate += task.pelt.estimate;
  }
  return Math.min(Math.max(utilization, estimate), cpu.cluster.scale);
}

/** cpu_util_cfs_boost(): the time that tasks wait for the core counts too, so contention raises the clock. */
export function boostedUtilization(system: System, cpu: Cpu, moved?: Task, destination?: Cpu): number {
  let runnable = 0;
  for (const task of system.tasks)
    if ((task === moved ? destination : task.cpu) === cpu && !task.reservation) runnable += task.pelt.runnable;
  return Math.max(cpuUtilization(system, cpu, moved, destination), Math.min(runnable, cpu.cluster.scale));
}

/** The clamps that a core would have with the task on it. */
export function clampMinWith(cpu: Cpu, task: Task): number {
  return Math.max(cpu.clampMin, task.clampMin);
}

export function clampMaxWith(cpu: Cpu, task: Task): number {
  return cpu.runnable.length > 0 ? Math.max(cpu.clampMax, task.clampMax) : task.clampMax;
}

/** sugov_effective_cpu_perf(): a quarter above the utilization, within the clamps. */
export function performanceFor(utilization: number, least: number, most: number): number {
  return Math.max(least, Math.min(utilization + (utilization >> 2), most));
}

/** util_fits_cpu(): a fifth of the capacity must be left, unless the task is capped at what the core can do. */
export function fitOf(utilization: number, least: number, most: number, { scale, actualScale }: ClusterState): Fit {
  const isCapped = most <= scale && most < FULL_CAPACITY;
  if (utilization * 1280 >= actualScale * FULL_CAPACITY && !isCapped) return Fit.No;
  const floor = Math.min(least, most);
  return utilization < floor && floor > actualScale ? Fit.ButForClamp : Fit.Yes;
}
