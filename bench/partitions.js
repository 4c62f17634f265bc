/** The cycles of each partitioned machine with free crossings, over the monolithic machine's. docs/validation.md quotes it. */

import { machineWith, monolithOf, runCore, totalCycles } from '../test/support/core.js';
import { FREE_LINKS, ROOMY } from '../test/support/partitions.js';
import { codecFrames } from '../test/support/workloads.js';

const CODEC_FRAMES = { 'gsm-enc': 3, 'gsm-dec': 20, 'mp3-dec': 2, 'h263-dec': 1 };
const MOST_OPS = 500_000;

const MACHINES = {
  ...Object.fromEntries(Object.entries(ROOMY).map(([name, settings]) => [`${name}, roomy`, settings])),
  clustered: { extends: 'clustered', clusters: FREE_LINKS },
  gals: { extends: 'gals', domains: { fifoCycles: 0 } },
  'gals-critical': { extends: 'gals-critical', domains: { fifoCycles: 0 } },
};

const rows = Object.fromEntries(Object.keys(MACHINES).map((name) => [name, {}]));
for (const [workload, count] of Object.entries(CODEC_FRAMES)) {
  const frames = await codecFrames(workload, count, MOST_OPS);
  for (const [name, settings] of Object.entries(MACHINES)) {
    const machine = machineWith(settings);
    const [cut, whole] = [machine, monolithOf(machine)].map((one) => totalCycles(runCore(frames, { machine: one })));
    rows[name][workload] = `${(100 * (cut / whole - 1)).toFixed(1)}%`;
  }
}
console.table(rows);
