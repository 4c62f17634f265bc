/**
 * Our IPC beside ChampSim's, on the same traces and matched machines. docs/validation.md quotes it, and has the settings.
 * Usage: npm run bench:champsim -- BINARY_WITH_16_ENTRIES BINARY_WITH_128
 */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { inspectWorkload, writeTrace } from '../dist/index.js';
import { scratchFolder } from '../test/support/workloads.js';
import { runChampSim } from './champsim-binary.js';

/** Two to four million operations each. */
const FRAMES = { 'gsm-enc': 16, 'gsm-dec': 120, 'mp3-dec': 10, 'opus-dec': 10, 'h263-dec': 3, 'mpeg2-dec': 1 };
const WINDOWS = [16, 128];

/** Its widths and latencies are those that ChampSim shows on small kernels. None was set on a codec. */
const matched = (entries) => ({
  extends: 'r10k',
  core: { fetchWidth: 5, mispredictPenaltyCycles: 6, memoryQueueEntries: 64 },
  window: { entries },
  issueQueue: { entries, width: 8 },
  units: { alus: 8, addressGenerators: 4 },
  predictor: { counters: 16_384, historyBits: 0, returnStackEntries: 64, btb: { entries: 8192, ways: 8 } },
  l1d: { hitCycles: 6, ports: 1 },
  l2: { latencyNs: 10 },
  memory: { latencyNs: 87 },
});

const binaries = process.argv.slice(2);
if (binaries.length !== WINDOWS.length) throw new Error('give two ChampSim binaries, with windows of 16 and of 128');
const folder = scratchFolder();
const rows = {};
try {
  for (const [workload, frames] of Object.entries(FRAMES)) {
    const path = join(folder.path, `${workload}.champsim`);
    const { records } = await writeTrace({ workload, frames }, path);
    const theirs = await Promise.all(binaries.map((binary) => runChampSim(binary, path, records)));
    const ours = [];
    for (const entries of WINDOWS)
      ours.push(
        (await inspectWorkload({ workload: path, frames: 1, frameInstructions: records, machine: matched(entries) }))
          .all,
      );
    rmSync(path);
    const [small, large] = ours.map(({ ipc }) => ipc.mean);
    const gain = (from, to) => `${Math.round(100 * (to / from - 1))}%`;
    rows[workload] = {
      'ours, 16': small.toFixed(2),
      'its, 16': theirs[0].ipc.toFixed(2),
      'ours, 128': large.toFixed(2),
      'its, 128': theirs[1].ipc.toFixed(2),
      'our gain': gain(small, large),
      'its gain': gain(theirs[0].ipc, theirs[1].ipc),
      'our MPKI': ours[1].perThousand.mispredictions.toFixed(1),
      'its MPKI': theirs[1].mispredictionsPerThousand.toFixed(1),
    };
  }
} finally {
  folder.remove();
}
console.table(rows);
