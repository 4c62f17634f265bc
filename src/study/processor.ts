import type { AnnotatedFrame } from '../core/annotation.js';
import type { ControllerFactory } from '../core/controller.js';
import { type FrameSetup, type FrameTiming, Pipeline } from '../core/pipeline.js';
import { type ByUnit, EnergyModel, type Load, totalOf } from '../energy/model.js';
import { Clock } from '../machine/clock.js';
import { offChipCycles } from '../machine/latency.js';
import { allResources, type Resources, resourcesKey } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import type { FrameOutcome, FramePlan } from '../policy/part.js';
import type { FrameSink } from './play-frames.js';

export interface Execution {
  readonly outcome: FrameOutcome;
  readonly timing: FrameTiming;
  readonly energyByUnitJ: ByUnit;
  /** The energy of the same cycles and activity at another frequency. */
  energyAt(frequencyHz: number): number;
}

interface Simulation {
  readonly timing: FrameTiming;
  readonly load: Load;
}

/** The core and the energy model together: a frame and a plan in, time and joules out. */
export class Processor {
  private readonly clock: Clock;
  private readonly pipeline: Pipeline;
  private readonly energy: EnergyModel;

  constructor(
    private readonly machine: Machine,
    private readonly controllers: readonly ControllerFactory[],
    private readonly periodS: number,
  ) {
    this.clock = new Clock(machine.clock);
    this.pipeline = new Pipeline(machine);
    this.energy = new EnergyModel(machine);
  }

  /** Runs a frame as its operations arrive. */
  stream(plan: FramePlan, carriedOver: Resources | undefined, done: (execution: Execution) => void): FrameSink {
    const setup = this.setupFor(plan, carriedOver);
    this.pipeline.startFrame(setup);
    return {
      consume: (words) => this.pipeline.run(words),
      finish: () => done(this.price(this.finishFrame(setup), setup)),
    };
  }

  /** Returns what runs a recorded frame under any plan. Plans that the core cannot tell apart are simulated once. */
  executor(frame: AnnotatedFrame, carriedOver?: Resources): (plan: FramePlan) => Execution {
    const simulated = new Map<string, Simulation>();
    return (plan) => {
      const setup = this.setupFor(plan, carriedOver);
      const latencies = Object.values(offChipCycles(this.machine, setup.frequencyHz));
      const key = [resourcesKey(setup.configuration), setup.controllers?.length, ...latencies].join();
      let simulation = simulated.get(key);
      if (!simulation) {
        this.pipeline.startFrame(setup);
        frame.play((words) => this.pipeline.run(words));
        simulation = this.finishFrame(setup);
        simulated.set(key, simulation);
      }
      return this.price(simulation, setup);
    };
  }

  private setupFor(plan: FramePlan, carriedOver: Resources | undefined): FrameSetup {
    return {
      configuration: plan.configuration ?? allResources(this.machine),
      frequencyHz: this.clock.atLeast(plan.frequencyHz ?? this.clock.maxHz),
      controllers: plan.suspendControllers ? [] : this.controllers,
      carriedOver,
    };
  }

  private finishFrame({ configuration }: FrameSetup): Simulation {
    const timing = this.pipeline.finishFrame();
    return { timing, load: this.energy.load(timing, configuration) };
  }

  private price({ timing, load }: Simulation, { configuration, frequencyHz }: FrameSetup): Execution {
    const { instructions, cycles } = timing;
    const energyByUnitJ = this.energy.energyJ(load, frequencyHz, this.periodS);
    const energyJ = totalOf(energyByUnitJ);
    const timeS = cycles / frequencyHz;
    const busyPowerW = (energyJ - energyByUnitJ.idle) / timeS;
    return {
      outcome: {
        configuration,
        frequencyHz,
        instructions,
        cycles,
        ipc: instructions / cycles,
        timeS,
        energyJ,
        busyPowerW,
      },
      timing,
      energyByUnitJ,
      energyAt: (otherHz) => totalOf(this.energy.energyJ(load, otherHz, this.periodS)),
    };
  }
}
