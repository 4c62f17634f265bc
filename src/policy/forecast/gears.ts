import type { Frequencies } from '../../machine/frequencies.js';
import type { Resources } from '../../machine/resources.js';
import { type Cost, efficientCosts } from '../efficient-costs.js';
import type { Rehearsal } from '../part.js';

/** One way to do work, whose unit is a cycle of the whole machine. */
export interface Gear {
  readonly configuration?: Resources;
  readonly cyclesPerWork: number;
  /** Of one unit of work at each frequency worth using, from the fastest. */
  readonly costs: readonly Cost[];
}

function costsOf({ stopsHz }: Frequencies, cyclesPerWork: number, energyAt: (frequencyHz: number) => number): Cost[] {
  return efficientCosts(
    stopsHz.map((frequencyHz) => ({ frequencyHz, timeS: cyclesPerWork / frequencyHz, energyJ: energyAt(frequencyHz) })),
  );
}

/** For a replay, and until a first frame has been profiled. */
export function wholeMachineGear(clock: Frequencies): Gear {
  return { cyclesPerWork: 1, costs: costsOf(clock, 1, (frequencyHz) => clock.cycleCostAt(frequencyHz)) };
}

/** `whole` is the same frame on the whole machine. */
export function gearOf({ configuration, cycles, energyAt }: Rehearsal, whole: Rehearsal, clock: Frequencies): Gear {
  const cyclesPerWork = cycles / whole.cycles;
  return {
    configuration,
    cyclesPerWork,
    costs: costsOf(clock, cyclesPerWork, (frequencyHz) => energyAt(frequencyHz) / whole.cycles),
  };
}
