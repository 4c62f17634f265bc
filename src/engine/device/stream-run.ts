/** One stream on a device: the frame in hand, and what it has cost so far. */

import type { Cpu, OperatingPoint, Task } from '../../policy/device/system.js';
import type { FrameInfo, FrameProgress, Outcome, Timer } from '../../policy/part.js';
import type { FramePlanner } from '../../policy/policy.js';
import { labelsAt, timeAt } from '../../workload/demands.js';
import { isLate } from '../../workload/timing.js';
import { NEVER } from '../frame-run.js';
import { Timeline } from '../timeline.js';

export const enum Phase {
  /** The task sleeps until its next frame arrives. */
  Waiting,
  Running,
  /** Its reservation is used up, and its frame is not done. */
  Throttled,
  Done,
}

/** What one frame has taken, from its start until the next frame's. */
export class FrameAccount {
  elapsedS = 0;
  /** The share of the frame's demand that has yet to run. */
  left = 1;
  cycles = 0;
  /** The time in cycles and in memory. The rest of `elapsedS` went to waking, moving, switching and other tasks. */
  cyclesS = 0;
  memoryS = 0;
  /** The clock's cycles in those two times. */
  clockCycles = 0;
  activeJ = 0;
  idleJ = 0;
  /** How long the task's core slept after the frame. */
  sleepS = 0;
  migrations = 0;
  wakeUps = 0;
  /** The cluster that has done the most of the frame in one go, and how much. */
  clusterIndex = 0;
  clusterShare = -1;

  constructor(
    readonly index: number,
    /** The time from the frame's start until it is due. */
    readonly availableS: number,
    readonly spanS: number,
    readonly dropS: number,
  ) {}

  /** The busy time that is not in cycles. What is left by rounding alone is none. */
  get stallS(): number {
    return isLate(this.elapsedS, this.cyclesS) ? this.elapsedS - this.cyclesS : 0;
  }

  get isDropped(): boolean {
    return this.left > 0;
  }

  get doneShare(): number | undefined {
    return this.isDropped ? 1 - this.left : undefined;
  }

  get isMissed(): boolean {
    return this.isDropped || isLate(this.elapsedS, this.availableS);
  }
}

export class StreamRun {
  phase = Phase.Waiting;
  readonly frames: number;
  frame: FrameAccount | undefined;
  info!: FrameInfo;
  /** What the frame's plan asks for. A frame that names its cluster is not moved by the scheduler. */
  requestHz: number | undefined;
  timer: Timer | undefined;
  isPlaced = false;
  /** The core's time that is still owed to waking and moving. */
  delayS = 0;
  /** The part of that which is owed to waking. It passes first. */
  wakingS = 0;
  /** The counted energy of waking cores. It is a part of the frames' active energy. */
  wakeJ = 0;
  /** The task's share of its core. */
  share = 1;
  /** The counted time that the task had a core, by cluster and operating point. */
  readonly timeAtPointS: readonly Float64Array[];

  private readonly timeline: Timeline;
  /** What was left of the frame when it came to its present cluster. */
  private leftOnArrival = 1;
  /** The time that PELT has yet to hear of: waking, the rest, that scaled by the core's speed, and its running part. */
  private readonly unaccounted = { wakingS: 0, timeS: 0, scaledS: 0, ranS: 0 };

  constructor(
    readonly task: Task,
    readonly planner: FramePlanner,
    pointCounts: readonly number[],
  ) {
    this.frames = task.demands[0].cycles.length;
    this.timeline = new Timeline(task.timing, this.frames, task.warmupFrames);
    this.timeAtPointS = pointCounts.map((count) => new Float64Array(count));
  }

  get nextIndex(): number {
    return (this.frame?.index ?? -1) + 1;
  }

  get cpu(): Cpu {
    return this.task.cpu as Cpu;
  }

  /** Opens the next frame, which would start on `cpu` after `startDelayS`. */
  open(cpu: Cpu, startDelayS: number): FrameAccount {
    const { timeline, nextIndex } = this;
    const { spanS, dropS } = timeline.slot;
    const { type, bytes } = labelsAt(this.task.demands[0], nextIndex);
    this.info = timeline.infoOnDevice(type, bytes, cpu.cluster.name, startDelayS);
    this.frame = new FrameAccount(nextIndex, timeline.availableS, spanS, dropS);
    this.leftOnArrival = 1;
    this.delayS = this.wakingS = 0;
    return this.frame;
  }

  /** The time until the next thing happens to the running frame, at the present clock and share. */
  untilEventS(frame: FrameAccount, isHalted: boolean): number {
    const dueS = Math.min(this.timer?.atS ?? NEVER, frame.dropS) - frame.elapsedS;
    if (this.share === 0 || this.phase === Phase.Throttled) return dueS;
    const { reservation } = this.task;
    const budgetS = reservation ? reservation.budgetS / (this.cpu.cluster.speed * this.share) : NEVER;
    return Math.min(
      dueS,
      budgetS,
      isHalted ? NEVER : (this.delayS > 0 ? this.delayS : this.workLeftS(frame)) / this.share,
    );
  }

  /** Lets time pass on the task's core, and returns the core's energy. `sharedJ` is the task's part of the cluster's. */
  run(frame: FrameAccount, stepS: number, isHalted: boolean, sharedJ: number): number {
    const { cpu, share, unaccounted, task } = this;
    const { point, speed, index } = cpu.cluster;
    const ownS = stepS * share;
    // The kernel counts a core as idle until it has woken.
    const wokenS = isHalted ? 0 : Math.min(this.wakingS, ownS);
    unaccounted.wakingS += wokenS;
    unaccounted.timeS += stepS - wokenS;
    unaccounted.scaledS += (stepS - wokenS) * speed;
    unaccounted.ranS += (ownS - wokenS) * speed;
    cpu.busyS += ownS - wokenS;
    if (task.reservation) task.reservation.budgetS -= ownS * speed;
    if (frame.index >= task.warmupFrames) this.timeAtPointS[index][point.index] += ownS;
    if (isHalted) {
      frame.idleJ += point.idleW * ownS;
      return point.idleW * ownS;
    }
    if (wokenS > 0) {
      this.wakingS -= wokenS;
      if (frame.index >= task.warmupFrames) this.wakeJ += (point.activeW + sharedJ / ownS) * wokenS;
    }
    if (this.delayS > 0) this.delayS = isLate(this.delayS, ownS) ? this.delayS - ownS : 0;
    else if (share > 0) this.work(frame, ownS, point);
    frame.activeJ += point.activeW * ownS;
    return point.activeW * ownS;
  }

  /** Tells PELT of the time since it last heard. */
  account(): void {
    const { unaccounted, task } = this;
    const { wakingS, timeS, scaledS, ranS } = unaccounted;
    if (wakingS > 0) task.pelt.idle(wakingS * 1e6);
    unaccounted.wakingS = 0;
    if (timeS === 0) return;
    if (scaledS > 0) task.pelt.run(timeS * 1e6, scaledS / timeS, ranS / scaledS);
    else task.pelt.idle(timeS * 1e6);
    unaccounted.timeS = unaccounted.scaledS = unaccounted.ranS = 0;
  }

  sleep(stepS: number): void {
    this.unaccounted.timeS += stepS;
  }

  /** Notes what the frame has done on the cluster that it is leaving, or ending on. */
  leaveCluster(frame: FrameAccount): void {
    const share = this.leftOnArrival - frame.left;
    this.leftOnArrival = frame.left;
    if (share <= frame.clusterShare) return;
    frame.clusterShare = share;
    frame.clusterIndex = this.cpu.cluster.index;
  }

  progressOf({ elapsedS, cycles }: FrameAccount): FrameProgress {
    const { point, name } = this.cpu.cluster;
    return { elapsedS, cycles, frequencyHz: point.frequencyHz, cluster: name };
  }

  /** The mean clock while the frame worked. */
  frequencyHzOf({ cyclesS, memoryS, clockCycles }: FrameAccount): number {
    return cyclesS + memoryS > 0 ? Math.round(clockCycles / (cyclesS + memoryS)) : this.cpu.cluster.point.frequencyHz;
  }

  /** Shows the policy the frame's outcome. Returns how long the task sleeps after it. */
  end(frame: FrameAccount, cluster: string): number {
    const { cycles, elapsedS, memoryS, activeJ, idleJ, clockCycles, isDropped } = frame;
    const outcome: Outcome = {
      frequencyHz: this.frequencyHzOf(frame),
      instructions: cycles,
      cycles,
      ipc: cycles > 0 ? cycles / clockCycles : 1,
      timeS: elapsedS,
      energyJ: activeJ + idleJ,
      busyPowerW: elapsedS > 0 ? activeJ / elapsedS : 0,
      memoryS,
      cluster,
      isDropped,
    };
    this.planner.learn(this.info, outcome);
    this.timeline.advance(elapsedS);
    return frame.index === this.frames - 1 ? Math.max(frame.spanS - elapsedS, 0) : this.timeline.idleS;
  }

  private workLeftS({ index, left }: FrameAccount): number {
    const { cluster } = this.cpu;
    return left * timeAt(this.task.demands[cluster.index], index, cluster.point.frequencyHz);
  }

  /** Memory time is spread evenly through a frame. */
  private work(frame: FrameAccount, ownS: number, { frequencyHz }: OperatingPoint): void {
    const { cycles, memoryS } = this.task.demands[this.cpu.cluster.index];
    const leftS = this.workLeftS(frame);
    const done = isLate(frame.elapsedS + leftS, frame.elapsedS + ownS) ? (frame.left * ownS) / leftS : frame.left;
    frame.left -= done;
    frame.cycles += done * cycles[frame.index];
    frame.cyclesS += (done * cycles[frame.index]) / frequencyHz;
    frame.memoryS += memoryS === undefined ? 0 : done * memoryS[frame.index];
    frame.clockCycles += ownS * frequencyHz;
  }
}
