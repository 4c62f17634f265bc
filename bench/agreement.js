/** Prints how far the core's cycles are from the reference model's. docs/validation.md quotes it. */

import { disagreement, p6, resources } from '../test/support/core.js';
import { randomProgram } from '../test/support/random-program.js';
import { codecFrames } from '../test/support/workloads.js';

const FIXED = [
  { configuration: resources(128, 6, 4) },
  { configuration: resources(128, 6, 4), frequencyHz: 250e6 },
  { configuration: resources(64, 4, 2) },
  { configuration: resources(128, 2, 1) },
  { configuration: resources(16, 2, 1) },
];
const POLICIES = ['periodic-iw', 'critical-iw', 'occupancy-iw', 'util-fu', 'hazard-fu', 'intra'];
const eachAlone = (policies, machine) => Object.fromEntries(policies.map((policy) => [policy, [{ policy, machine }]]));
// `node bench/agreement.js p6` takes the other machine.
const isP6 = process.argv[2] === 'p6';
const GROUPS = isP6
  ? eachAlone(['base', 'fixed-level:level=3', 'mlp-resize', 'mlp-resize:table=yamaguchi'], p6)
  : { fixed: FIXED, ...eachAlone(POLICIES) };
const CODEC_FRAMES = isP6
  ? { 'gsm-dec': 20, 'mp3-dec': 2, 'h263-dec': 1, 'rotate-4k': 1, phases: 1 }
  : { 'gsm-enc': 4, 'gsm-dec': 20, 'mp3-dec': 3, 'h263-dec': 2, 'h263-enc': 2, 'mpeg2-dec': 1 };
const RANDOM_PROGRAMS = 6;
const MOST_OPS = isP6 ? 200_000 : 1_000_000;

function worstOf(programs) {
  return Object.fromEntries(
    Object.entries(GROUPS).map(([name, setups]) => {
      const errors = programs.flatMap((frames) => setups.map((setup) => disagreement(frames(), setup)));
      const worst = errors.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
      return [name, `${(100 * worst).toFixed(2)}%`];
    }),
  );
}

const rows = {};
for (const [name, count] of Object.entries(CODEC_FRAMES)) {
  const frames = await codecFrames(name, count, MOST_OPS);
  rows[name] = worstOf([() => frames]);
}
rows.random = worstOf(Array.from({ length: RANDOM_PROGRAMS }, (_, seed) => () => [randomProgram(seed, MOST_OPS)]));
console.log('Core cycles against the reference model; the worst case in each cell');
console.table(rows);
