import { sum } from 'd3-array';
import type { Frequencies } from '../../machine/frequencies.js';
import type { Resources } from '../../machine/resources.js';
import { type Cost, efficientCosts } from '../efficient-costs.js';
import type { TrialRun } from '../part.js';

/** One way to do work, whose unit is a cycle of the whole machine. */
export interface CostCurve {
  readonly configuration?: Resources;
  readonly cyclesPerWork: number;
  /** The cost of one unit of work at each frequency worth using, from the fastest. */
  readonly costs: readonly Cost[];
}

/** The cost curve for a replay, and for use until a first frame has been profiled. A stall draws the busy power. */
export function wholeMachineCurve(clock: Frequencies, memoryPerWorkS = 0): CostCurve {
  const costs = clock.stopsHz.map((frequencyHz) => {
    const timeS = 1 / frequencyHz + memoryPerWorkS;
    return { frequencyHz, timeS, energyJ: clock.cycleCostAt(frequencyHz) * frequencyHz * timeS };
  });
  return { cyclesPerWork: 1, costs: efficientCosts(costs) };
}

/**
 * A cost curve for each configuration of the profiles, the first of which is the whole machine. One frame can be unlike
 * the others of its type, so all profiles count together, each by its size.
 */
export function costCurvesOf(profiles: readonly (readonly TrialRun[])[], clock: Frequencies): CostCurve[] {
  const work = sum(profiles, ([whole]) => whole.cycles);
  return profiles[0].map(({ configuration }, index) => {
    const perWork = (measure: (trial: TrialRun) => number): number =>
      sum(profiles, (trials) => measure(trials[index])) / work;
    const cyclesPerWork = perWork(({ cycles }) => cycles);
    const costs = clock.stopsHz.map((frequencyHz) => ({
      frequencyHz,
      timeS: cyclesPerWork / frequencyHz,
      energyJ: perWork(({ energyAt }) => energyAt(frequencyHz)),
    }));
    return { configuration, cyclesPerWork, costs: efficientCosts(costs) };
  });
}
