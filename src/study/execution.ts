import type { Activity } from '../core/activity.js';
import type { FrameSetup, FrameTiming } from '../core/frame.js';
import { type ByUnit, byUnit, type EnergyModel, type Load, totalOf } from '../energy/model.js';
import type { Resources } from '../machine/resources.js';
import type { FrameOutcome, Rehearsal } from '../policy/part.js';

export interface StretchSetup extends FrameSetup {
  readonly mode?: string;
}

/** A part of a frame at one clock. Most frames are a single stretch. */
export interface Stretch {
  readonly setup: StretchSetup;
  readonly timing: FrameTiming;
  readonly load: Load;
  /** Before it, on a change of mode. */
  readonly haltS: number;
}

/** One frame, run and priced. */
export interface Execution {
  readonly outcome: FrameOutcome;
  readonly stretches: readonly Stretch[];
  readonly activity: readonly Activity[];
  readonly leftOn: Resources;
  readonly energyByUnitJ: ByUnit;
  /** The energy of the same cycles and activity at another frequency. */
  energyAt(frequencyHz: number): number;
}

/** What the frame leaves of `spanS` is spent idle. */
export function executionOf(
  stretches: readonly Stretch[],
  model: EnergyModel,
  spanS: number,
  isDropped = false,
): Execution {
  const sum = (measure: (stretch: Stretch) => number): number =>
    stretches.reduce((total, stretch) => total + measure(stretch), 0);
  const energyWith = (hzOf: (stretch: Stretch) => number): ByUnit => {
    const parts = stretches.map((stretch) => model.busyEnergyJ(stretch.load, hzOf(stretch)));
    const energyJ = byUnit((unit) => parts.reduce((total, part) => total + part[unit], 0));
    // A halt draws the idle power.
    energyJ.idle = model.idleEnergyJ(spanS - sum((stretch) => stretch.timing.cycles / hzOf(stretch)));
    return energyJ;
  };

  const [{ setup }] = stretches;
  const instructions = sum(({ timing }) => timing.instructions);
  const cycles = sum(({ timing }) => timing.cycles);
  const timeS = sum((stretch) => stretch.timing.cycles / stretch.setup.frequencyHz) + sum(({ haltS }) => haltS);
  const energyByUnitJ = energyWith((stretch) => stretch.setup.frequencyHz);
  const energyJ = totalOf(energyByUnitJ);
  return {
    outcome: {
      configuration: setup.configuration,
      frequencyHz: stretches.length === 1 ? setup.frequencyHz : cycles / timeS,
      instructions,
      cycles,
      ipc: instructions / cycles,
      timeS,
      energyJ,
      busyPowerW: (energyJ - energyByUnitJ.idle) / timeS,
      isDropped,
    },
    stretches,
    activity: stretches.flatMap(({ timing }) => timing.activity),
    leftOn: stretches[stretches.length - 1].timing.leftOn,
    energyByUnitJ,
    energyAt: (frequencyHz) => totalOf(energyWith(() => frequencyHz)),
  };
}

export function rehearsalOf({ outcome, energyAt }: Execution): Rehearsal {
  return { ...outcome, energyAt };
}
