import type { AnnotatedFrame } from '../core/annotation.js';
import type { ControllerFactory } from '../core/controller.js';
import { Pipeline } from '../core/pipeline.js';
import { EnergyModel } from '../energy/model.js';
import { Clock } from '../machine/clock.js';
import { offChipCycles } from '../machine/latency.js';
import { allResources, type Resources, resourcesKey } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import type { FramePlan, IntervalControl } from '../policy/part.js';
import { type Execution, executionOf, type Pricing, type Stretch, type StretchSetup } from './execution.js';
import { IntervalCounter } from './intervals.js';
import type { FrameSink } from './play-frames.js';

/** The core and the energy model together: a frame and a plan in, time and joules out. */
export class Processor {
  /** How long the core has run in streamed frames, halts aside. */
  runningS = 0;
  /** Whether the frames that start from now on keep each change of what is powered. */
  recordsChanges = false;

  readonly clock: Clock;
  private readonly pipeline: Pipeline;
  private readonly pricing: Pricing;
  private readonly intervals: IntervalCounter | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly controllers: readonly ControllerFactory[],
    periodS: number,
    intervalControl?: IntervalControl,
  ) {
    this.clock = new Clock(machine.clock);
    this.pipeline = new Pipeline(machine);
    this.pricing = { model: new EnergyModel(machine), periodS, switchS: this.clock.switchS };
    this.intervals = intervalControl && new IntervalCounter(intervalControl);
  }

  /** Runs a frame as its operations arrive. A change of mode drains the pipeline, since its halt is far longer. */
  stream(plan: FramePlan, carriedOver: Resources | undefined, done: (execution: Execution) => void): FrameSink {
    const { pipeline, intervals } = this;
    const stretches: Stretch[] = [];
    let setup = this.setupFor(plan, carriedOver);
    const endStretch = (): Stretch => {
      const stretch = this.finishStretch(setup);
      stretches.push(stretch);
      this.runningS += stretch.timing.cycles / setup.frequencyHz;
      return stretch;
    };
    const endInterval = (counter: IntervalCounter): void => {
      const next = counter.complete(this.runningS + pipeline.retiredCycles / setup.frequencyHz);
      if (next.mode === setup.mode) return;
      setup = this.setupFor(next, endStretch().timing.leftOn);
      pipeline.startFrame(setup);
    };

    pipeline.startFrame(setup);
    return {
      consume(ops): void {
        for (let rest = ops; rest.length > 0; ) {
          const words = intervals?.count(rest) ?? rest.length;
          pipeline.run(rest.subarray(0, words));
          rest = rest.subarray(words);
          if (intervals?.isComplete) endInterval(intervals);
        }
      },
      finish: (): void => {
        endStretch();
        done(executionOf(stretches, this.pricing));
      },
    };
  }

  /** Returns what runs a recorded frame under any plan. Plans that the core cannot tell apart are simulated once. */
  executor(frame: AnnotatedFrame, carriedOver?: Resources): (plan: FramePlan) => Execution {
    const simulated = new Map<string, Stretch>();
    return (plan) => {
      const setup = this.setupFor(plan, carriedOver);
      const { configuration, controllers, frequencyHz, levels, runsAhead } = setup;
      const latencies = offChipCycles(this.machine, frequencyHz);
      const key = JSON.stringify([resourcesKey(configuration), controllers?.length, latencies, levels, runsAhead]);
      let stretch = simulated.get(key);
      if (!stretch) {
        this.pipeline.startFrame(setup);
        frame.play((words) => this.pipeline.run(words));
        stretch = this.finishStretch(setup);
        simulated.set(key, stretch);
      }
      return executionOf([{ ...stretch, setup }], this.pricing);
    };
  }

  private setupFor(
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

  private finishStretch(setup: StretchSetup): Stretch {
    const timing = this.pipeline.finishFrame();
    return { setup, timing, load: this.pricing.model.load(timing, setup.configuration) };
  }
}
