/**
 * Each machine's speed as a share of r10k's. Each has a thread to itself, as in a study, so that its core is compiled
 * for it alone. The threads take turns. `npm run bench:machines -- NAME...` takes only some. docs/performance.md quotes it.
 */

import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { sum } from 'd3-array';
import { MACHINE_PRESETS } from '../dist/machine/presets.js';
import { simulateRun } from '../dist/study/jobs/simulate.js';
import { cacheDirectory, prepare, scratchFolder } from '../test/support/workloads.js';

/** About 30 million operations each. */
const FRAMES = { 'gsm-enc': 200, 'mp3-dec': 100, 'h263-dec': 40, 'mpeg2-dec': 12 };
const ROUNDS = 3;
const TIMING = { periodS: 1, deadlineS: 1, late: 'independent', bufferFrames: 0 };

async function secondsAnOperation(machine, workload) {
  const startMs = performance.now();
  const { frames } = await simulateRun({ workload, machine, policy: 'base', timing: TIMING, cacheDirectory }, () => {});
  return (performance.now() - startMs) / 1000 / sum(frames, ({ instructions }) => instructions);
}

async function compare(names, directory) {
  const workers = names.map((name) => new Worker(new URL(import.meta.url), { workerData: name }));
  const totals = names.map(() => 0);
  for (const [name, frames] of Object.entries(FRAMES)) {
    const workload = await prepare(name, frames, directory);
    const least = names.map(() => Infinity);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, worker] of workers.entries()) {
        worker.postMessage(workload);
        least[index] = Math.min(least[index], (await once(worker, 'message'))[0]);
      }
    }
    for (const [index, timeS] of least.entries()) totals[index] += timeS;
  }
  await Promise.all(workers.map((worker) => worker.terminate()));
  for (const [index, name] of names.entries())
    console.log(`${name.padEnd(20)}${(totals[0] / totals[index]).toFixed(2)}`);
}

if (isMainThread) {
  const named = process.argv.slice(2);
  const folder = scratchFolder();
  await compare(
    [...new Set(['r10k', ...(named.length > 0 ? named : Object.keys(MACHINE_PRESETS))])],
    folder.path,
  ).finally(folder.remove);
} else {
  parentPort.on('message', async (workload) =>
    parentPort.postMessage(await secondsAnOperation(MACHINE_PRESETS[workerData], workload)),
  );
}
