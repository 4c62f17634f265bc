import { isResizable } from '../machine/order.js';
import { allResources, cappedBy, leastResources, type Resources, resourcesKey } from '../machine/resources.js';
import type { Machine } from '../machine/schema.js';
import { oneOf, type Parameter } from './parameters.js';

export type ConfigurationSet = 'listed' | 'all';

export const configurationsParameter: Parameter<ConfigurationSet> = oneOf(
  'The ten configurations that the thesis lists, or all 54.',
  ['listed', 'all'],
);

type Triple = readonly [windowEntries: number, alus: number, fpus: number];

/** The configurations of Sasanka, section 5.1. */
const SETS: Readonly<Record<ConfigurationSet, readonly Triple[]>> = {
  listed: [
    [128, 6, 4],
    [96, 4, 2],
    [96, 4, 1],
    [64, 4, 2],
    [64, 4, 1],
    [48, 4, 1],
    [48, 2, 1],
    [32, 4, 1],
    [32, 2, 1],
    [16, 2, 1],
  ],
  all: [128, 96, 64, 48, 32, 16].flatMap((entries) =>
    [6, 4, 2].flatMap((alus) => [4, 2, 1].map((fpus): Triple => [entries, alus, fpus])),
  ),
};

/** The whole machine, then each configuration of the set, cut to what this machine can be. */
export function configurationsOf(machine: Machine, set: ConfigurationSet): Resources[] {
  const all = allResources(machine);
  if (!isResizable(machine)) return [all];
  const { segmentEntries } = machine.window;
  const fitted = SETS[set].map(([entries, alus, fpus]) => {
    const wholeSegments = Math.ceil(entries / segmentEntries) * segmentEntries;
    return cappedBy({ windowEntries: Math.max(wholeSegments, leastResources(machine).windowEntries), alus, fpus }, all);
  });
  return [...new Map([all, ...fitted].map((resources) => [resourcesKey(resources), resources])).values()];
}
