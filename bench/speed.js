/** Operations a second on one thread, from the running codec to joules. docs/performance.md quotes it. */

import { cpus } from 'node:os';
import { OpWord } from '../dist/core/ops.js';
import { simulateRun } from '../dist/study/simulate.js';
import { traceWorkload } from '../dist/workload/trace.js';
import { r10k } from '../test/support/core.js';
import { cacheDirectory, prepare, scratchFolder } from '../test/support/workloads.js';

/** About 30 million operations each. */
const FRAMES = {
  'gsm-enc': 200,
  'gsm-dec': 1500,
  'mp3-dec': 100,
  'h263-enc': 9,
  'h263-dec': 40,
  'mpeg2-enc': 2,
  'mpeg2-dec': 12,
};
const ROUNDS = 3;
const folder = scratchFolder();

async function measure(name, frames) {
  const workload = await prepare(name, frames, folder.path);
  const request = {
    workload,
    machine: r10k,
    timing: { periodS: workload.periodS, deadlineS: workload.periodS / 10, late: 'independent', bufferFrames: 0 },
    scratchDirectory: folder.path,
    cacheDirectory,
  };
  let operations = 0;
  const onOps = (ops) => {
    operations += ops.length / OpWord.Count;
  };
  await traceWorkload(workload, { cacheDirectory, onOps, onFrame() {} });

  const tasks = {
    tracing: () => traceWorkload(workload, { cacheDirectory, onOps() {}, onFrame() {} }),
    base: () => simulateRun({ ...request, policy: 'base' }, () => {}),
    'intra+dvs': () => simulateRun({ ...request, policy: 'intra+dvs' }, () => {}),
  };
  // The tasks take turns, so that a noisy spell does not fall on one alone.
  const best = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [task, run] of Object.entries(tasks)) {
      const startMs = performance.now();
      await run();
      best[task] = Math.max(best[task] ?? 0, operations / (performance.now() - startMs) / 1000);
    }
  }
  return best;
}

const rows = {};
try {
  for (const [name, frames] of Object.entries(FRAMES)) rows[name] = await measure(name, frames);
} finally {
  folder.remove();
}
const measured = Object.values(rows);
const harmonicMean = (task) => measured.length / measured.reduce((sum, row) => sum + 1 / row[task], 0);
rows.mean = Object.fromEntries(Object.keys(measured[0]).map((task) => [task, harmonicMean(task)]));

const shown = (row) => ({
  ...Object.fromEntries(Object.entries(row).map(([task, rate]) => [task, Number(rate.toFixed(1))])),
  'intra+dvs / base': Number((row['intra+dvs'] / row.base).toFixed(2)),
});
console.log(
  `Million operations a second on one thread, best of ${ROUNDS} (${cpus()[0].model}, Node ${process.versions.node})`,
);
console.table(Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, shown(row)])));
