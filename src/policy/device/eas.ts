/** Energy-aware scheduling, after find_energy_efficient_cpu() and its fallbacks in Linux 6.12. */

import { greatest } from 'd3-array';
import { DEFAULT_TICK_HZ } from '../governors/scheduler.js';
import type { ClockPart } from '../part.js';
import { defineDevicePart } from './hooks.js';
import type { ClusterState, Cpu, System, Task } from './system.js';
import { clampMaxOf, clampMinOf, cpuUtilization, Fit, fitOf, performanceFor } from './utilization.js';

interface Candidate {
  readonly cpu: Cpu;
  readonly fit: Fit;
  readonly spareCapacity: number;
}

const isIdle = ({ runnable }: Cpu): boolean => runnable.length === 0;
const taskFit = (task: Task, cluster: ClusterState): Fit =>
  fitOf(task.utilization, task.clampMin, task.clampMax, cluster);

function isOverutilized(system: System): boolean {
  return system.tasks.some(
    ({ cpu }) => cpu && fitOf(cpuUtilization(system, cpu), clampMinOf(cpu), clampMaxOf(cpu), cpu.cluster) === Fit.No,
  );
}

/** The cluster's power by its energy model, with the task on `destination` or nowhere. It knows nothing of sleep. */
function powerW(system: System, cluster: ClusterState, task: Task, destination?: Cpu): number {
  let [busy, performance] = [destination ? task.utilization : 0, 0];
  for (const cpu of cluster.cpus) {
    const arriving = cpu === destination ? task : undefined;
    const others = cpuUtilization(system, cpu, task);
    const utilization = arriving ? cpuUtilization(system, cpu, task, cpu) : others;
    busy += others;
    performance = Math.max(
      performance,
      performanceFor(utilization, clampMinOf(cpu, arriving), clampMaxOf(cpu, arriving)),
    );
  }
  const { scale, actualScale, clock, cpus } = cluster;
  // In Linux 6.12 the energy model knows nothing of scaling_min_freq.
  const { activeW, frequencyHz } = cluster.pointFor((clock.maxHz * performance) / scale, 0);
  return (activeW * Math.min(busy, cpus.length * actualScale) * clock.maxHz) / (frequencyHz * scale);
}

function addedPowerW(system: System, task: Task, cpu: Cpu): number {
  return powerW(system, cpu.cluster, task, cpu) - powerW(system, cpu.cluster, task);
}

function candidateAt(system: System, task: Task, cpu: Cpu): Candidate {
  const utilization = cpuUtilization(system, cpu, task, cpu);
  const fit = fitOf(utilization, clampMinOf(cpu, task), clampMaxOf(cpu, task), cpu.cluster);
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
  let best: { cpu: Cpu; fit: Fit; addedW: number; scale: number } = {
    cpu: previous,
    fit: ownFits ? own.fit : Fit.ButForClamp,
    addedW: Number.POSITIVE_INFINITY,
    scale: 0,
  };
  if (ownFits) best = { ...best, addedW: addedPowerW(system, task, previous), scale: previous.cluster.actualScale };
  for (const cluster of system.clusters) {
    const one = roomiestIn(system, cluster, task);
    if (!one || (ownFits && cluster === previous.cluster && one.spareCapacity <= own.spareCapacity)) continue;
    const addedW = addedPowerW(system, task, one.cpu);
    // Where the least clamp fits nowhere, the fastest core wins whatever it costs.
    const winsTie = one.fit === Fit.Yes ? addedW < best.addedW : cluster.actualScale > best.scale;
    if (one.fit > best.fit || (one.fit === best.fit && winsTie))
      best = { cpu: one.cpu, fit: one.fit, addedW, scale: cluster.actualScale };
  }
  return best.cpu;
}

/** select_idle_capacity(): the first of the idle cores that the task fits, or else the fastest. */
function idleCpuAmong(cpus: readonly Cpu[], task: Task): Cpu | undefined {
  const idle = cpus.filter(isIdle);
  return (
    idle.find(({ cluster }) => taskFit(task, cluster) === Fit.Yes) ??
    greatest(idle, ({ cluster }: Cpu) => cluster.actualScale)
  );
}

export const eas: ClockPart = defineDevicePart({
  name: 'eas',
  description: "Linux's energy-aware scheduler, which wakes each task on the core that it fits for the least power",
  controls: ['placement'],
  reactsTo: 'load',
  roles: ['default-placement'],
  deployment: 'setting',
  steps: () => [{ kind: 'energy-aware' }],
  onDevice: ({ system }) => ({
    tickHz: system.cpus.length > 1 ? DEFAULT_TICK_HZ : undefined,
    selectCpu(task) {
      const { cpus } = system;
      // A new task goes where there is the most room.
      if (!task.cpu) return greatest(cpus, (cpu: Cpu) => cpu.cluster.scale - cpuUtilization(system, cpu)) as Cpu;
      if (task.utilization === 0 && task.clampMin === 0) return task.cpu;
      if (!isOverutilized(system)) return energyEfficientCpu(system, task, task.cpu);
      const from = cpus.indexOf(task.cpu);
      return idleCpuAmong([...cpus.slice(from), ...cpus.slice(0, from)], task) ?? task.cpu;
    },
    // The kernel's load balancer comes within a few ticks. Here it comes at the first.
    balance(task) {
      const { cluster, runnable } = task.cpu as Cpu;
      const isMisfit = taskFit(task, cluster) !== Fit.Yes;
      const faster = isMisfit
        ? idleCpuAmong(
            system.cpus.filter((cpu) => cpu.cluster.scale > cluster.scale),
            task,
          )
        : undefined;
      return faster ?? (runnable.length > 1 && isOverutilized(system) ? idleCpuAmong(system.cpus, task) : undefined);
    },
  }),
});
