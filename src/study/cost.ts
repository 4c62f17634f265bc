/** Rough estimates of simulation time. They order the jobs and drive the progress bar, and touch no result. */

import { isPartitioned } from '../machine/partitions.js';
import type { Machine } from '../machine/schema.js';
import { type ConfigurationSet, configurationsOf } from '../policy/configurations.js';
import { parsePolicy } from '../policy/parse.js';

/** In units of one pass of the plain core over a frame. */
const TRACING_PASSES = 1;
const PASSES_WITH_CONTROLLERS = 2;
/** An oracle repeats a few trials to settle the frequency. */
const EXTRA_TRIALS = 2;
const YDS_TRIALS = 8;

export function estimatePasses(policy: string, machine: Machine): number {
  const parts = parsePolicy(policy);
  const hasControllers =
    isPartitioned(machine) ||
    parts.some(({ part }) => part.controls?.some((knob) => ['window', 'units', 'issue'].includes(knob)));
  const oracle = parts.find(({ part }) => part.name === 'oracle');
  const trials = oracle
    ? configurationsOf(machine, oracle.parameters.configs as ConfigurationSet).length + EXTRA_TRIALS
    : 1;
  if (parts.some(({ part }) => part.name === 'yds'))
    return 2 * TRACING_PASSES + YDS_TRIALS * (hasControllers ? PASSES_WITH_CONTROLLERS : 1);
  // An oracle that surveys the run makes it once in each of two modes first.
  const runs = parts.some(({ part }) => 'seeks' in part && part.seeks === 'time') ? 3 : 1;
  return runs * (TRACING_PASSES + trials * (hasControllers ? PASSES_WITH_CONTROLLERS : 1));
}
