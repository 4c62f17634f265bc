/** Rough estimates of simulation time. They order the jobs and drive the progress bar, and touch no result. */

import type { Machine } from '../machine/schema.js';
import { type ConfigurationSet, configurationsOf } from '../policy/configurations.js';
import { parsePolicy } from '../policy/parse.js';
import { rawMediaOf } from '../workload/media.js';
import type { Workload } from '../workload/schema.js';

/** In units of one pass of the plain core over a frame. */
const TRACING_PASSES = 1;
const PASSES_WITH_CONTROLLERS = 2;
/** An oracle repeats a few trials to settle the frequency. */
const EXTRA_TRIALS = 2;

/** Operations for each byte of raw media. */
const TYPICAL_OPERATIONS = { video: { decoder: 15, encoder: 100 }, audio: { decoder: 60, encoder: 250 } } as const;

export function estimateOperations(manifest: Workload): number {
  const { frameBytes, streamKind } = rawMediaOf(manifest);
  return manifest.frames * frameBytes * TYPICAL_OPERATIONS[streamKind][manifest.decoder ? 'decoder' : 'encoder'];
}

export function estimatePasses(policy: string, machine: Machine): number {
  const parts = parsePolicy(policy);
  const hasControllers = parts.some(({ part }) => part.controls?.some((knob) => knob === 'window' || knob === 'units'));
  const oracle = parts.find(({ part }) => 'seesFuture' in part);
  const trials = oracle
    ? configurationsOf(machine, oracle.parameters.configs as ConfigurationSet).length + EXTRA_TRIALS
    : 1;
  return TRACING_PASSES + trials * (hasControllers ? PASSES_WITH_CONTROLLERS : 1);
}
