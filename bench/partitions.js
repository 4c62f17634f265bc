/** The cycles of each partitioned machine with free crossings, over the monolithic machine's. docs/validation.md quotes it. */

import { machineWith, monolithOf, runCore, totalCycles } from '../test/support/core.js';
import { codecFrames } from '../test/support/workloads.js';

const CODEC_FRAMES = { 'gsm-enc': 3, 'gsm-dec': 20, 'mp3-dec': 2, 'h263-dec': 1 };
const MOST_OPS = 500_000;

const freeLinks = { hopCycles: 0, linkTransfers: 255 };
const queues = { integer: 128, float: 128, memory: 128 };
const units = { alus: 8, fpus: 8, intMultipliers: 8, fpMultipliers: 8 };

/** "Roomy" partitions are never short of entries or units of their own. */
const MACHINES = {
  'clustered, roomy': {
    extends: 'clustered',
    clusters: { ...freeLinks, count: 4, queueEntries: 255, registers: 480 },
    units: { ...units, addressGenerators: 8 },
  },
  clustered: { extends: 'clustered', clusters: freeLinks },
  'gals, roomy': { extends: 'gals', domains: { fifoCycles: 0, queues } },
  gals: { extends: 'gals', domains: { fifoCycles: 0 } },
  'gals-critical, roomy': {
    extends: 'gals-critical',
    units,
    domains: {
      fifoCycles: 0,
      queues,
      critical: { order: 'out-of-order', units, queues: { integer: 128, float: 128 } },
    },
  },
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
