/** Where Linux 6.12 puts a task without regard to energy: at its start, at a wake-up, and in load balancing. */

import { greatest } from 'd3-array';
import { cpusOf } from '../../machine/devices/device.js';
import { FULL_CAPACITY } from '../governors/pelt.js';
import type { Cpu, System, Task } from './system.js';
import { Fit, fitOf } from './utilization.js';

const isIdle = ({ runnable }: Cpu): boolean => runnable.length === 0;

/** capacity_greater(): a difference of a twentieth or less counts as none. */
const isFaster = (one: Cpu, other: Cpu): boolean => one.cluster.actualScale * 1024 > other.cluster.actualScale * 1078;

/** A fork goes to an idle core. Which one depends on where the parent ran, so the device says. */
export function startCpuOf(system: System, task: Task): Cpu {
  const own = system.cpuIn(system.startCluster, task);
  return isIdle(own) ? own : (greatest(system.cpus.filter(isIdle), ({ cluster }: Cpu) => cluster.scale) ?? own);
}

export class IdlePlacement {
  /** In the order of their numbers, in which the kernel scans them. */
  private readonly cpus: readonly Cpu[];
  /** recent_used_cpu: the core that a task was on when it last had to look for another. */
  private readonly recentCpus = new Map<Task, Cpu>();

  constructor(private readonly system: System) {
    this.cpus = system.namedClusters
      .flatMap((cluster) =>
        cpusOf(system.device, cluster).map((number, at) => ({ number, cpu: cluster.namedCpus[at] })),
      )
      .sort((a, b) => a.number - b.number)
      .map(({ cpu }) => cpu);
  }

  /** select_idle_sibling(): the task stays on an idle core that it fits. Its timer fires there, so nothing pulls it away. */
  wakeCpu(task: Task, previous: Cpu): Cpu {
    if (isIdle(previous) && this.fitOn(task, previous) === Fit.Yes) return previous;
    const recent = this.recentCpus.get(task);
    this.recentCpus.set(task, previous);
    if (recent && isIdle(recent) && this.fitOn(task, recent) === Fit.Yes) return recent;
    return this.idleCpuFor(task, previous) ?? previous;
  }

  /** The first idle core that is faster pulls a task that has outgrown its own, whether the task fits there or not. */
  misfitCpu(task: Task, own: Cpu): Cpu | undefined {
    if (this.fitOn(task, own) === Fit.Yes || own.cluster.scale === FULL_CAPACITY) return undefined;
    return this.cpus.find((cpu) => isIdle(cpu) && isFaster(cpu, own));
  }

  /** select_idle_capacity(): the next idle core that the task fits, or else the one that comes nearest. */
  idleCpuFor(task: Task, from: Cpu): Cpu | undefined {
    const { cpus } = this;
    const first = cpus.indexOf(from);
    let [best, bestFit]: [Cpu | undefined, Fit] = [undefined, Fit.No];
    for (let step = 0; step < cpus.length; step++) {
      const cpu = cpus[(first + step) % cpus.length];
      if (!isIdle(cpu)) continue;
      const fit = this.fitOn(task, cpu);
      if (fit === Fit.Yes) return cpu;
      const isBetter = fit === bestFit ? cpu.cluster.actualScale > (best?.cluster.actualScale ?? -1) : fit !== Fit.No;
      if (isBetter) [best, bestFit] = [cpu, fit];
    }
    return best;
  }

  /** asym_fits_cpu(): where all cores are alike, the kernel does not ask. */
  private fitOn(task: Task, { cluster }: Cpu): Fit {
    return this.system.isAsymmetric ? fitOf(task.utilization, task.clampMin, task.clampMax, cluster) : Fit.Yes;
  }
}
