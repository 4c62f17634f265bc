/** What a kernel does when a task wakes, sleeps or moves: its run queues, its idle states and its clocks. */

import type { DevicePolicy } from '../../policy/device/device-policy.js';
import type { ClusterState, Cpu, System } from '../../policy/device/system.js';
import { cpuUtilization } from '../../policy/device/utilization.js';
import { Pelt } from '../../policy/governors/pelt.js';
import type { SchedulerEvent } from '../../policy/governors/scheduler.js';
import { NEVER } from '../frame-run.js';
import { ClusterRun } from './cluster-run.js';
import { type FrameAccount, Phase, StreamRun } from './stream-run.js';

/** How often the kernel decays the load that sleeping tasks have left on idle cores (LOAD_AVG_PERIOD). */
const BLOCKED_LOAD_S = 0.032;

export class Scheduler {
  readonly streams: readonly StreamRun[];
  readonly clusters: readonly ClusterRun[];
  clockSwitches = 0;
  private blockedLoadDueS = 0;
  private readonly restingHz: number;

  /** Every core starts asleep. */
  constructor(
    private readonly system: System,
    policy: DevicePolicy,
  ) {
    const pointCounts = system.clusters.map(({ points }) => points.length);
    this.streams = system.tasks.map((task, index) => new StreamRun(task, policy.planners[index], pointCounts));
    this.clusters = system.clusters.map((cluster) => new ClusterRun(cluster, policy.governor?.(cluster)));
    for (const cpu of system.cpus) this.chooseIdleState(cpu);
    this.restingHz = policy.restingHz;
    for (const cluster of this.clusters) cluster.setClock(this.restingHz, 0);
  }

  /** Brings every task's utilization up to date. */
  account(): void {
    for (const stream of this.streams) stream.account();
  }

  /** Puts a task with a frame on a core, whether it was asleep or is running on another. */
  enqueue(stream: StreamRun, frame: FrameAccount, cpu: Cpu): void {
    const { system } = this;
    const { task } = stream;
    const { cpu: previous, isRunnable: wasRunnable } = task;
    stream.phase = Phase.Running;
    if (wasRunnable && previous === cpu) {
      cpu.takeClamps();
      // Its next frame may be due later than another task's.
      if (task.reservation) this.shareOut(cpu);
      this.updateClock(cpu.cluster, undefined);
      return;
    }
    stream.delayS += system.startDelayS(task, cpu);
    stream.wakingS += cpu.idleState?.exitS ?? 0;
    frame.wakeUps += Number(cpu.idleState !== undefined);
    frame.migrations += Number(previous !== undefined && previous !== cpu);
    if (previous === undefined)
      task.pelt = new Pelt(task.reservation ? 0 : cpu.cluster.scale - cpuUtilization(system, cpu));
    if (previous && wasRunnable) {
      stream.leaveCluster(frame);
      task.pelt.migrate();
      previous.runnable.splice(previous.runnable.indexOf(task), 1);
    } else task.reservation?.wake(system.nowS);
    task.cpu = cpu;
    task.isRunnable = true;
    cpu.runnable.push(task);
    if (previous !== undefined && previous !== cpu) this.afterLeaving(previous, wasRunnable);
    this.shareOut(cpu);
    this.clusters[cpu.cluster.index].setIdleState(cpu, undefined, system.nowS);
    // enqueue_task() counts the task's clamps only after this update, so they act at the next one.
    this.updateClock(cpu.cluster, 'wake');
    cpu.takeClamps();
  }

  /** Takes a task off its core until `wakeS`. */
  dequeue(stream: StreamRun, phase: Phase, wakeS: number): void {
    const { task, cpu } = stream;
    stream.phase = phase;
    task.wakeS = wakeS;
    if (!task.isRunnable) {
      this.afterLeaving(cpu, false);
      return;
    }
    // dequeue_task_fair() samples util_est first, so it misses the running since the last tick or wake-up.
    task.pelt.sleep(cpu.cluster.scale);
    this.account();
    task.isRunnable = false;
    cpu.runnable.splice(cpu.runnable.indexOf(task), 1);
    this.afterLeaving(cpu, true);
    this.updateBlockedLoad(cpu.cluster);
  }

  /** A tick, or a core that goes idle, calls the governors of the other clusters that have no work, which slow down. */
  updateBlockedLoad(updated?: ClusterState): void {
    const { nowS } = this.system;
    if (nowS < this.blockedLoadDueS) return;
    this.blockedLoadDueS = nowS + BLOCKED_LOAD_S;
    for (const { state, governor, runningTasks } of this.clusters) {
      if (governor && runningTasks === 0 && state !== updated && state.point.frequencyHz > state.floorHz)
        this.updateClock(state, 'tick');
    }
  }

  /** A cluster runs at the most that its governor or any of its frames asks for. With neither, it stays as it is. */
  updateClock(state: ClusterState, event: SchedulerEvent | undefined): void {
    const cluster = this.clusters[state.index];
    const { governor } = cluster;
    if (governor && event) cluster.governorHz = governor(event) ?? cluster.governorHz;
    let wantedHz = governor && event ? cluster.governorHz : 0;
    if (cluster.runningTasks === 0) wantedHz ||= this.restingHz || state.point.frequencyHz;
    for (const { task, requestHz } of this.streams) {
      if (task.isRunnable && task.cpu?.cluster === state)
        wantedHz = Math.max(wantedHz, governor ? Math.max(requestHz ?? 0, cluster.governorHz) : (requestHz ?? NEVER));
    }
    if (cluster.setClock(wantedHz, this.system.nowS)) this.clockSwitches++;
  }

  /** Tasks share a core evenly, as a fair scheduler's short slices come to. Deadline tasks run earliest first. */
  shareOut(cpu: Cpu): void {
    const { runnable } = cpu;
    let first = runnable[0];
    for (const task of runnable)
      if ((task.reservation?.dueS ?? NEVER) < (first.reservation?.dueS ?? NEVER)) first = task;
    for (const stream of this.streams) {
      if (stream.task.cpu === cpu && stream.task.isRunnable)
        stream.share = first.reservation ? Number(stream.task === first) : 1 / runnable.length;
    }
  }

  private afterLeaving(cpu: Cpu, wasRunning: boolean): void {
    if (cpu.runnable.length === 0) this.chooseIdleState(cpu);
    if (!wasRunning) return;
    cpu.takeClamps();
    this.shareOut(cpu);
    this.clusters[cpu.cluster.index].refresh(this.system.nowS);
    this.updateClock(cpu.cluster, 'sleep');
  }

  /** A core's next timer is the wake-up of a task that last ran on it. */
  private chooseIdleState(cpu: Cpu): void {
    const { system } = this;
    let wakeS = NEVER;
    for (const { task, phase } of this.streams)
      if (task.cpu === cpu && phase !== Phase.Done) wakeS = Math.min(wakeS, task.wakeS);
    this.clusters[cpu.cluster.index].setIdleState(
      cpu,
      system.idleStateFor(cpu.cluster, wakeS - system.nowS),
      system.nowS,
    );
  }
}
