/** Prints how far the core's cycles are from the reference model's. docs/validation.md quotes it. */

import { disagreement, machineWith, p6, resources } from '../test/support/core.js';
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
const CORES = ['cortex-a53', 'cortex-a55', 'cortex-a72', 'cortex-a76', 'zen5'];
/** `npm run bench:agreement -- NAME` chooses one of these. */
const SETS = {
  r10k: {
    groups: { fixed: FIXED, ...eachAlone(POLICIES) },
    codecFrames: { 'gsm-enc': 4, 'gsm-dec': 20, 'mp3-dec': 3, 'h263-dec': 2, 'h263-enc': 2, 'mpeg2-dec': 1 },
    mostOps: 1_000_000,
  },
  p6: {
    groups: eachAlone(['base', 'fixed-level:level=3', 'mlp-resize', 'mlp-resize:table=yamaguchi'], p6),
    codecFrames: { 'gsm-dec': 20, 'mp3-dec': 2, 'h263-dec': 1, 'rotate-4k': 1, phases: 1 },
    mostOps: 200_000,
  },
  cores: {
    groups: Object.fromEntries(CORES.map((name) => [name, [{ machine: machineWith({ extends: name }) }]])),
    codecFrames: { 'gsm-dec': 20, 'mp3-dec': 2, 'h264-dec': 2, 'vp9-dec': 2, 'rotate-4k': 1 },
    mostOps: 200_000,
    schedulesBlocks: true,
  },
};
const SET = SETS[process.argv[2] ?? 'r10k'];
const RANDOM_PROGRAMS = 6;

function worstOf(programs) {
  return Object.fromEntries(
    Object.entries(SET.groups).map(([name, setups]) => {
      const errors = programs.flatMap((frames) => setups.map((setup) => disagreement(frames(), setup)));
      const worst = errors.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
      return [name, `${(100 * worst).toFixed(2)}%`];
    }),
  );
}

const rows = {};
for (const [name, count] of Object.entries(SET.codecFrames)) {
  const frames = await codecFrames(name, count, SET.mostOps, SET.schedulesBlocks);
  rows[name] = worstOf([() => frames]);
}
rows.random = worstOf(Array.from({ length: RANDOM_PROGRAMS }, (_, seed) => () => [randomProgram(seed, SET.mostOps)]));
console.log('Core cycles against the reference model; the worst case in each cell');
console.table(rows);
