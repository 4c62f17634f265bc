import type { AnnotatedFrame } from '../core/annotation.js';
import type { ControllerFactory } from '../core/controller.js';
import type { FrameTiming } from '../core/frame.js';
import type { PartitionControls } from '../core/partitions/controls.js';
import { Pipeline } from '../core/pipeline.js';
import { EnergyModel } from '../energy/model.js';
import { Clock } from '../machine/clock.js';
import { allResources, type Resources } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import type { FramePlan, IntervalControl, IssueLogic } from '../policy/part.js';
import { type Execution, executionOf, type Stretch, type StretchSetup } from './execution.js';
import { type Bench, FrameRun } from './frame-run.js';
import { IntervalCounter } from './intervals.js';
import type { FrameSink } from './play-frames.js';
import type { Slot } from './timeline.js';
import { Trials } from './trials.js';

const NEVER = Number.POSITIVE_INFINITY;

/** What a policy adds to the machine. */
export interface Hardware extends PartitionControls {
  readonly controllers?: readonly ControllerFactory[];
  readonly intervals?: IntervalControl;
  readonly issueLogic?: IssueLogic;
}

/** The core and the energy model together: a frame and a plan in, time and joules out. */
export class Processor implements Bench {
  /** How long the core has run in streamed frames, halts aside. */
  runningS = 0;
  /** Both hold for the frames that start from now on. The second keeps each change of what is powered. */
  slot: Slot;
  recordsChanges = false;

  readonly pipeline: Pipeline;
  readonly model: EnergyModel;
  readonly modeSwitchS: number;
  private readonly clock: Clock;
  private readonly controllers: readonly ControllerFactory[];
  private readonly intervals: IntervalCounter | undefined;

  constructor(
    private readonly machine: Machine,
    { controllers = [], intervals, issueLogic, clusterControl, domainControls }: Hardware,
    periodS: number,
  ) {
    this.controllers = controllers;
    this.clock = new Clock(machine.clock);
    this.modeSwitchS = this.clock.switchS;
    this.pipeline = new Pipeline(machine, { scheme: issueLogic?.scheme, clusterControl, domainControls });
    this.model = new EnergyModel(machine, issueLogic?.design);
    this.slot = { spanS: periodS, dropS: NEVER };
    this.intervals = intervals && new IntervalCounter(intervals);
  }

  /** Runs a frame as its operations arrive. */
  stream(plan: FramePlan, carriedOver: Resources | undefined, done: (execution: Execution) => void): FrameSink {
    const intervals = this.intervals && { counter: this.intervals, startS: this.runningS };
    const run = new FrameRun(this, plan, carriedOver, this.slot.dropS, intervals);
    return {
      consume: (ops) => run.consume(ops),
      finish: (): void => {
        const execution = this.finishRun(run);
        for (const { timing, setup } of execution.stretches) this.runningS += timing.cycles / setup.frequencyHz;
        done(execution);
      },
    };
  }

  /** Returns what runs a recorded frame under any plan, to its end or until `dropS`. */
  executor(frame: AnnotatedFrame, carriedOver?: Resources): (plan: FramePlan, dropS?: number) => Execution {
    const trials = new Trials(this.machine);
    const play = (plan: FramePlan, dropS: number): Execution => {
      const run = new FrameRun(this, plan, carriedOver, dropS);
      frame.play((words) => run.consume(words));
      return this.finishRun(run);
    };
    return (plan, dropS = NEVER) => {
      if (plan.timer) return play(plan, dropS);
      const setup = this.setupFor(plan, carriedOver);
      const timing = trials.timingOf(setup, () => {
        this.pipeline.startFrame({ ...setup, findsPeakFpus: true });
        frame.play((words) => this.pipeline.run(words));
        return this.pipeline.finishFrame();
      });
      const execution = executionOf([this.stretchOf(setup, timing, 0)], this.model, this.slot.spanS);
      return execution.outcome.timeS > dropS ? play(plan, dropS) : execution;
    };
  }

  setupFor(
    { configuration, frequencyHz, isBoosted, suspendControllers, levels, runsAhead, mode }: FramePlan,
    carriedOver: Resources | undefined,
  ): StretchSetup {
    const { clock } = this;
    return {
      configuration: configuration ?? allResources(this.machine),
      frequencyHz: isBoosted ? clock.boostHz : clock.atLeast(frequencyHz ?? clock.maxHz),
      controllers: suspendControllers ? [] : this.controllers,
      carriedOver,
      levels,
      runsAhead,
      mode,
      recordsChanges: this.recordsChanges,
    };
  }

  finishStretch(setup: StretchSetup, haltS: number): Stretch {
    return this.stretchOf(setup, this.pipeline.finishFrame(), haltS);
  }

  private stretchOf(setup: StretchSetup, timing: FrameTiming, haltS: number): Stretch {
    return { setup, timing, haltS, load: this.model.load(timing, setup.configuration) };
  }

  private finishRun(run: FrameRun): Execution {
    return executionOf(run.finish(), this.model, this.slot.spanS, run.isDropped);
  }
}
