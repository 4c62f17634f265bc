import type { AnnotatedFrame } from '../core/annotation.js';
import type { ControllerFactory } from '../core/controller.js';
import { type FrameTiming, Pipeline } from '../core/pipeline.js';
import { type ByUnit, EnergyModel, type Load, totalOf } from '../energy/model.js';
import { Clock } from '../machine/clock.js';
import { offChipCycles } from '../machine/latency.js';
import { allResources, type Resources, resourcesKey } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import type { FrameOutcome, FramePlan } from '../policy/part.js';

export interface Execution {
  readonly outcome: FrameOutcome;
  readonly timing: FrameTiming;
  readonly energyByUnitJ: ByUnit;
  /** The energy of the same cycles and activity at another frequency. */
  energyAt(frequencyHz: number): number;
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

  /** Returns what runs this frame under any plan. Plans that the core cannot tell apart are simulated once. */
  executor(frame: AnnotatedFrame, carriedOver?: Resources): (plan: FramePlan) => Execution {
    const { machine, clock } = this;
    const simulated = new Map<string, { timing: FrameTiming; load: Load }>();
    return ({ configuration = allResources(machine), frequencyHz: wantedHz = clock.maxHz, suspendControllers }) => {
      const frequencyHz = clock.atLeast(wantedHz);
      const controllers = suspendControllers ? [] : this.controllers;
      const key = [
        resourcesKey(configuration),
        controllers.length,
        ...Object.values(offChipCycles(machine, frequencyHz)),
      ].join();
      let run = simulated.get(key);
      if (!run) {
        const timing = this.pipeline.run(frame, { configuration, frequencyHz, controllers, carriedOver });
        run = { timing, load: this.energy.load(timing, configuration) };
        simulated.set(key, run);
      }
      return this.price(run.timing, run.load, configuration, frequencyHz);
    };
  }

  private price(timing: FrameTiming, load: Load, configuration: Resources, frequencyHz: number): Execution {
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
