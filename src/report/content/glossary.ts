import type { EnergyUnit } from '../../energy/structure.js';
import { builtInParts } from '../../policy/registry.js';
import { isPartFile, splitPolicy } from '../../policy/syntax.js';
import type { Term } from '../table.js';

const UNIT_TERMS: Readonly<Record<EnergyUnit | 'active' | 'waking', Term>> = {
  fetch: ['fetch', 'Fetching operations, with the instruction cache.'],
  predictor: ['predictor', 'Predicting branches and returns.'],
  rename: ['rename', 'Mapping registers to window entries.'],
  window: ['window', 'Holding operations, waking them and choosing which to issue.'],
  loadStoreQueue: ['load/store queue', 'Ordering loads and stores.'],
  registerFile: ['registers', 'Reading and writing the register files.'],
  alus: ['ALUs', 'The integer units and address generators.'],
  fpus: ['FPUs', 'The floating-point units.'],
  resultBus: ['result bus', 'Carrying results to the registers and the window.'],
  links: ['links', 'Carrying operations and values between clusters or clock domains.'],
  steering: ['steering', 'The predictors that choose a cluster for each operation.'],
  dataCache: ['data cache', 'The first-level data cache.'],
  l2: ['L2', 'The second-level cache.'],
  clock: ['clock', 'The clock tree and the pipeline latches.'],
  leakage: ['leakage', 'Static power while busy.'],
  active: ['active', "The operating point's power, while a frame runs."],
  waking: ['waking', "The same power, for the exit latency of the idle state from which a frame's core wakes."],
  idle: ['idle', 'Power between the end of one frame and the start of the next.'],
};

export function unitTerm(unit: string): Term {
  return Object.hasOwn(UNIT_TERMS, unit)
    ? UNIT_TERMS[unit as EnergyUnit]
    : [unit, 'A unit that this release does not know.'];
}

/** A glossary entry for each part that the policies are made of. */
export function partTerms(policies: readonly string[]): Term[] {
  const spellings = new Set(policies.flatMap(splitPolicy).map(({ spelling }) => spelling));
  return [...spellings].map((spelling) => {
    const descriptions = builtInParts(spelling).map(({ description }) => `${description}.`);
    const other = isPartFile(spelling)
      ? "A user's own part, from that file."
      : 'A part that this release does not know.';
    return [spelling, descriptions.join(' ') || other];
  });
}
