/**
 * The loop that owns time on a device. Streams share its clusters and their clocks, so it steps all of them together
 * from one event to the next. Nothing changes in between, so each step is exact.
 */

import type { DevicePolicy } from '../../policy/device/device-policy.js';
import { clusterNamed } from '../../policy/device/hooks.js';
import type { Cpu, System } from '../../policy/device/system.js';
import type { FrequencyRequest } from '../../policy/part.js';
import { atFrame } from '../../policy/user/fault.js';
import { NEVER } from '../frame-run.js';
import { Scheduler } from './scheduler.js';
import { type FrameAccount, Phase, type StreamRun } from './stream-run.js';
import { ThermalZone } from './thermal.js';

/** Events that are this close together happen together, however their sums have rounded. */
const ROUNDING_S = 1e-9;
const FRAME_ROUNDING_S = 1e-15;

/** Is shown each frame once the idling after it is known too. */
export type DeviceObserver = (
  stream: number,
  frame: FrameAccount,
  frequencyHz: number,
  temperatureC: number | undefined,
) => void;

/** The whole device, from when every stream has warmed up. */
export interface DeviceTotals {
  readonly durationS: number;
  readonly energyJ: number;
  readonly clockSwitches: number;
  readonly peakC?: number;
  readonly throttledS: number;
  readonly firstThrottleS?: number;
}

export class DeviceLoop {
  readonly scheduler: Scheduler;
  framesDone = 0;
  private readonly zone: ThermalZone | undefined;
  private readonly tickS: number;
  private ticks = 1;
  private polls = 1;
  private openStreams: number;
  private warmingStreams: number;
  private totalJ = 0;
  private counted = { startS: 0, startJ: 0, peakC: -NEVER, throttledS: 0, firstThrottleS: NEVER };

  constructor(
    readonly system: System,
    readonly policy: DevicePolicy,
    private readonly observer: DeviceObserver,
  ) {
    const { thermal } = system.device;
    this.scheduler = new Scheduler(system, policy);
    this.zone = thermal && new ThermalZone(thermal, system);
    this.tickS = policy.tickHz ? 1 / policy.tickHz : NEVER;
    this.openStreams = this.warmingStreams = system.tasks.length;
  }

  get totals(): DeviceTotals {
    const { startS, startJ, peakC, throttledS, firstThrottleS } = this.counted;
    return {
      durationS: this.system.nowS - startS,
      energyJ: this.totalJ - startJ,
      clockSwitches: this.scheduler.clockSwitches,
      peakC: this.zone && peakC,
      throttledS,
      firstThrottleS: firstThrottleS < NEVER ? firstThrottleS - startS : undefined,
    };
  }

  /** Takes at most so many steps. Returns whether every stream has ended. */
  advance(steps: number): boolean {
    const { streams, clusters } = this.scheduler;
    for (let step = 0; step < steps && this.openStreams > 0; step++) {
      const wasBusy = clusters.some(({ runningTasks }) => runningTasks > 0);
      this.pass(this.untilEventS());
      for (const stream of streams) this.serve(stream);
      this.tick(wasBusy);
      this.pollTemperature();
    }
    if (this.openStreams === 0) for (const cluster of clusters) cluster.refresh(this.system.nowS);
    return this.openStreams === 0;
  }

  private untilEventS(): number {
    const { streams, clusters } = this.scheduler;
    const { nowS } = this.system;
    let stepS = this.zone ? this.polls * this.zone.pollS - nowS : NEVER;
    for (const stream of streams) {
      const { phase, frame, task } = stream;
      if (phase === Phase.Done) continue;
      if (phase !== Phase.Running) stepS = Math.min(stepS, task.wakeS - nowS);
      if (phase === Phase.Waiting || !frame) continue;
      const { haltS } = clusters[stream.cpu.cluster.index];
      stepS = Math.min(stepS, stream.untilEventS(frame, haltS > 0));
      // An idle kernel has no ticks.
      if (phase === Phase.Running) stepS = Math.min(stepS, this.ticks * this.tickS - nowS, haltS > 0 ? haltS : NEVER);
    }
    return Math.max(stepS, 0);
  }

  /** A running task pays for its core and its part of the cluster. The streams share what idle cores draw evenly. */
  private pass(stepS: number): void {
    const { streams, clusters } = this.scheduler;
    const { zone } = this;
    let idleW = 0;
    for (const cluster of clusters) {
      const ownW = cluster.idleW + (cluster.runningTasks > 0 ? 0 : cluster.sharedW);
      idleW += ownW;
      if (zone) zone.meteredJ[cluster.state.index] += ownW * stepS;
    }
    this.totalJ += idleW * stepS;
    for (const stream of streams) {
      const { phase, frame } = stream;
      if (phase === Phase.Done || !frame) continue;
      frame.idleJ += (idleW * stepS) / this.openStreams;
      if (phase === Phase.Running) {
        const { haltS, sharedW, runningTasks } = clusters[stream.cpu.cluster.index];
        const sharedJ = (sharedW * stepS) / runningTasks;
        frame.activeJ += sharedJ;
        const ownJ = sharedJ + stream.run(frame, stepS, haltS > 0, sharedJ);
        this.totalJ += ownJ;
        if (zone) zone.meteredJ[stream.cpu.cluster.index] += ownJ;
      } else {
        stream.sleep(stepS);
        if (phase === Phase.Waiting && stream.cpu.idleState) frame.sleepS += stepS;
      }
      if (phase !== Phase.Waiting) frame.elapsedS += stepS;
    }
    for (const cluster of clusters)
      cluster.haltS = cluster.haltS - stepS > FRAME_ROUNDING_S ? cluster.haltS - stepS : 0;
    if (zone?.isThrottling) {
      this.counted.throttledS += stepS;
      this.counted.firstThrottleS = Math.min(this.counted.firstThrottleS, this.system.nowS);
    }
    this.system.nowS += stepS;
  }

  private serve(stream: StreamRun): void {
    const { task, frame } = stream;
    const { nowS } = this.system;
    try {
      if (frame && (stream.phase === Phase.Running || stream.phase === Phase.Throttled)) this.serveFrame(stream, frame);
      if (task.wakeS > nowS + ROUNDING_S) return;
      if (stream.phase === Phase.Waiting) this.nextFrame(stream);
      else if (frame && stream.phase === Phase.Throttled) this.scheduler.enqueue(stream, frame, stream.cpu);
    } catch (error) {
      throw atFrame(`at frame ${stream.frame?.index}`, error);
    }
  }

  private serveFrame(stream: StreamRun, frame: FrameAccount): void {
    const { scheduler, system } = this;
    const { task, timer } = stream;
    const hasReached = (atS: number): boolean => frame.elapsedS >= atS - FRAME_ROUNDING_S * Math.max(atS, 1);
    if (frame.left === 0 || hasReached(frame.dropS)) {
      stream.leaveCluster(frame);
      const sleepS = stream.end(frame, system.clusters[frame.clusterIndex].name);
      // With a frame waiting, the task never sleeps.
      if (sleepS > ROUNDING_S || !task.isRunnable) scheduler.dequeue(stream, Phase.Waiting, system.nowS + sleepS);
      else this.nextFrame(stream);
    } else if (timer && hasReached(timer.atS)) {
      const request = timer.fire(stream.progressOf(frame)) ?? {};
      const cpu = this.follow(stream, { ...request, frequencyHz: request.frequencyHz ?? stream.requestHz }, stream.cpu);
      if (stream.phase === Phase.Running) this.move(stream, frame, cpu);
    } else if (task.reservation && task.reservation.budgetS <= FRAME_ROUNDING_S && stream.phase === Phase.Running) {
      const resumeS = task.reservation.replenish();
      if (resumeS > system.nowS + ROUNDING_S) scheduler.dequeue(stream, Phase.Throttled, resumeS);
      else scheduler.shareOut(stream.cpu);
    }
  }

  private nextFrame(stream: StreamRun): void {
    const { scheduler, system, policy } = this;
    const { task, nextIndex } = stream;
    if (stream.frame) this.closeFrame(stream, stream.frame);
    if (nextIndex === stream.frames) {
      scheduler.dequeue(stream, Phase.Done, NEVER);
      this.openStreams--;
      return;
    }
    if (nextIndex === task.warmupFrames && --this.warmingStreams === 0) this.startCounting();
    if (!task.isRunnable) scheduler.account();
    const usual =
      (task.isRunnable ? task.cpu : policy.selectCpu?.(task)) ??
      task.cpu ??
      system.cpuIn(task.allowedClusters[0], task);
    const frame = stream.open(usual, system.startDelayS(task, usual));
    stream.isPlaced = false;
    this.move(stream, frame, this.follow(stream, stream.planner.plan(stream.info), usual));
  }

  /** Takes in a plan or a timer's request. Returns the core that the frame is then to run on. */
  private follow(stream: StreamRun, { frequencyHz, timer, cluster }: FrequencyRequest, usual: Cpu): Cpu {
    stream.requestHz = frequencyHz;
    stream.timer = timer;
    if (cluster === undefined) return usual;
    stream.isPlaced = true;
    return this.system.cpuIn(clusterNamed(this.system, cluster), stream.task);
  }

  private move(stream: StreamRun, frame: FrameAccount, cpu: Cpu): void {
    if (stream.task.isRunnable && cpu !== stream.task.cpu) this.scheduler.account();
    this.scheduler.enqueue(stream, frame, cpu);
  }

  private closeFrame(stream: StreamRun, frame: FrameAccount): void {
    const { zone, counted } = this;
    const temperatureC = zone?.temperatureAfter(this.system.nowS - (this.polls - 1) * zone.pollS, this.totalJ);
    counted.peakC = Math.max(counted.peakC, temperatureC ?? -NEVER);
    this.framesDone++;
    this.observer(this.scheduler.streams.indexOf(stream), frame, stream.frequencyHzOf(frame), temperatureC);
  }

  private startCounting(): void {
    const { nowS } = this.system;
    this.counted = { startS: nowS, startJ: this.totalJ, peakC: -NEVER, throttledS: 0, firstThrottleS: NEVER };
    this.scheduler.clockSwitches = 0;
    for (const cluster of this.scheduler.clusters) {
      cluster.refresh(nowS);
      cluster.idleTimesS.fill(0);
    }
  }

  /** A tick that has passed while the kernel was idle never happened. */
  private tick(wasBusy: boolean): void {
    const { scheduler, policy, tickS } = this;
    const { nowS } = this.system;
    if (this.ticks * tickS > nowS + ROUNDING_S) return;
    this.ticks = Math.floor((nowS + ROUNDING_S) / tickS) + 1;
    if (!wasBusy) return;
    scheduler.account();
    for (const stream of scheduler.streams) {
      const cpu =
        stream.phase === Phase.Running && !stream.isPlaced ? policy.balance?.(stream.task, stream.cpu) : undefined;
      if (cpu) scheduler.enqueue(stream, stream.frame as FrameAccount, cpu);
    }
    for (const { state, runningTasks, governor } of scheduler.clusters)
      if (runningTasks > 0 && governor) scheduler.updateClock(state, 'tick');
    scheduler.updateBlockedLoad();
  }

  private pollTemperature(): void {
    const { zone, system, counted } = this;
    if (!zone || this.polls * zone.pollS > system.nowS + ROUNDING_S) return;
    this.polls++;
    if (zone.readsLoad) this.scheduler.account();
    zone.poll(this.totalJ);
    counted.peakC = Math.max(counted.peakC, zone.temperatureC);
    for (const cluster of system.clusters) this.scheduler.updateClock(cluster, undefined);
  }
}
