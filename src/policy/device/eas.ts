/** Linux 6.12's placement of fair tasks: find_energy_efficient_cpu() where it may run, and its fallbacks. */

import { DEFAULT_TICK_HZ } from '../governors/scheduler.js';
import { schedutil } from '../governors/schedutil.js';
import type { ClockPart } from '../part.js';
import { type DeviceHooks, defineDevicePart } from './hooks.js';
import { IdlePlacement, startCpuOf } from './idle-placement.js';
import type { ClusterState, Cpu, System, Task } from './system.js';
import {
  boostedUtilization,
  clampMaxWith,
  clampMinWith,
  cpuUtilization,
  Fit,
  fitOf,
  performanceFor,
} from './utilization.js';

/** The longest time between an idle core's load balances, for each core of the device (max_interval). */
const BALANCE_S_A_CPU = 0.002;

interface Candidate {
  readonly cpu: Cpu;
  readonly fit: Fit;
  readonly spareCapacity: number;
}

/** cpu_overutilized(), with a task that is about to be enqueued there, if one is. */
function overflows(system: System, cpu: Cpu, arriving?: Task): boolean {
  return fitOf(cpuUtilization(system, cpu, arriving, cpu), cpu.clampMin, cpu.clampMax, cpu.cluster) === Fit.No;
}

function isOverutilized(system: System): boolean {
  for (const { cpu } of system.tasks) if (cpu && overflows(system, cpu)) return true;
  return false;
}

/** compute_energy(): the cluster's power by the kernel's model, with the task on `destination` or nowhere. */
function believedPower(system: System, cluster: ClusterState, task: Task, destination?: Cpu): number {
  const { actualScale, cpus, energyModel } = cluster;
  let [busy, performance] = [destination ? task.utilization : 0, 0];
  for (const cpu of cpus) {
    const arrives = cpu === destination;
    const least = arrives ? clampMinWith(cpu, task) : cpu.clampMin;
    const most = arrives ? clampMaxWith(cpu, task) : cpu.clampMax;
    busy += cpuUtilization(system, cpu, task);
    performance = Math.max(
      performance,
      performanceFor(boostedUtilization(system, cpu, task, destination), least, most),
    );
  }
  return energyModel.costAt(Math.min(performance, actualScale)) * Math.min(busy, cpus.length * actualScale);
}

function addedPower(system: System, task: Task, cpu: Cpu): number {
  return believedPower(system, cpu.cluster, task, cpu) - believedPower(system, cpu.cluster, task);
}

function candidateAt(system: System, task: Task, cpu: Cpu): Candidate {
  const utilization = cpuUtilization(system, cpu, task, cpu);
  const fit = fitOf(utilization, clampMinWith(cpu, task), clampMaxWith(cpu, task), cpu.cluster);
  return { cpu, fit, spareCapacity: Math.max(cpu.cluster.actualScale - utilization, 0) };
}

/** The core of the cluster, other than the task's own, that it fits best and that has the most room. */
function roomiestIn(system: System, cluster: ClusterState, task: Task): Candidate | undefined {
  let best: Candidate | undefined;
  for (const cpu of cluster.cpus) {
    if (cpu === task.cpu) continue;
    const one = candidateAt(system, task, cpu);
    const isBetter = !best || one.fit > best.fit || (one.fit === best.fit && one.spareCapacity > best.spareCapacity);
    if (one.fit !== Fit.No && isBetter) best = one;
  }
  return best;
}

function energyEfficientCpu(system: System, task: Task, previous: Cpu): Cpu {
  const own = candidateAt(system, task, previous);
  const ownFits = own.fit !== Fit.No;
  let best: { cpu: Cpu; fit: Fit; added: number; scale: number } = {
    cpu: previous,
    fit: ownFits ? own.fit : Fit.ButForClamp,
    added: Number.POSITIVE_INFINITY,
    scale: 0,
  };
  if (ownFits) best = { ...best, added: addedPower(system, task, previous), scale: previous.cluster.actualScale };
  // The kernel lists its performance domains from the last, and the first that it meets wins a tie.
  for (let at = system.clusters.length - 1; at >= 0; at--) {
    const cluster = system.clusters[at];
    const one = roomiestIn(system, cluster, task);
    if (!one || (ownFits && cluster === previous.cluster && one.spareCapacity <= own.spareCapacity)) continue;
    const added = addedPower(system, task, one.cpu);
    // Where the least clamp fits nowhere, the fastest core wins whatever it costs.
    const winsTie = one.fit === Fit.Yes ? added < best.added : cluster.actualScale > best.scale;
    if (one.fit > best.fit || (one.fit === best.fit && winsTie))
      best = { cpu: one.cpu, fit: one.fit, added, scale: cluster.actualScale };
  }
  return best.cpu;
}

/** The kernel's load balancer comes within a few ticks. Here it comes at the first. */
function idleHooks(system: System): DeviceHooks {
  const idle = new IdlePlacement(system);
  return {
    placement: 'idle-core',
    selectCpu: (task) => (task.cpu ? idle.wakeCpu(task, task.cpu) : startCpuOf(system, task)),
    balance: (task, cpu) =>
      idle.misfitCpu(task, cpu) ?? (cpu.runnable.length > 1 ? idle.idleCpuFor(task, cpu) : undefined),
  };
}

/** A wake-up or a tick that finds a core over-utilized turns the energy model off, until the next load balance. */
function energyAwareHooks(system: System): DeviceHooks {
  const idle = new IdlePlacement(system);
  const balanceS = BALANCE_S_A_CPU * system.cpus.length;
  let overutilizedUntilS = 0;
  return {
    placement: 'energy-model',
    selectCpu(task) {
      if (!task.cpu) return startCpuOf(system, task);
      let { cpu } = task;
      if (system.nowS < overutilizedUntilS || isOverutilized(system)) cpu = idle.wakeCpu(task, cpu);
      else if (task.utilization > 0 || task.clampMin > 0) cpu = energyEfficientCpu(system, task, cpu);
      if (overflows(system, cpu, task)) overutilizedUntilS = system.nowS + balanceS;
      return cpu;
    },
    balance(task, cpu) {
      const faster = idle.misfitCpu(task, cpu);
      const isOver = faster ? overflows(system, faster, task) : isOverutilized(system);
      overutilizedUntilS = isOver ? system.nowS + balanceS : 0;
      return faster ?? (isOver && cpu.runnable.length > 1 ? idle.idleCpuFor(task, cpu) : undefined);
    },
  };
}

export const eas: ClockPart = defineDevicePart({
  name: 'eas',
  description:
    "Linux's scheduler: under schedutil a task wakes where the energy model costs it least, and otherwise stays while it fits",
  controls: ['placement'],
  reactsTo: 'load',
  roles: ['default-placement'],
  deployment: 'setting',
  steps: () => [{ kind: 'energy-aware' }],
  onDevice: ({ system, frequencyPart }) => ({
    tickHz: system.cpus.length > 1 ? DEFAULT_TICK_HZ : undefined,
    // sched_is_eas_possible() asks for cores of different capacities, and for schedutil on all of them.
    ...(system.isAsymmetric && frequencyPart === schedutil.name ? energyAwareHooks(system) : idleHooks(system)),
  }),
});
