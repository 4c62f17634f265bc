/**
 * Operations a second on one thread, from the running codec to joules, with peak memory and two-thread scaling.
 * `npm run bench -- CHAMPSIM` also runs that binary on the same operations. docs/performance.md quotes it.
 */

import { cpus } from 'node:os';
import { join } from 'node:path';
import { OpWord } from '../dist/core/ops.js';
import { resolveStudy, runStudy } from '../dist/index.js';
import { simulateRun } from '../dist/study/jobs/simulate.js';
import { writeRecords } from '../dist/workload/champsim/export.js';
import { traceWorkload } from '../dist/workload/trace.js';
import { machineWith } from '../test/support/core.js';
import { cacheDirectory, prepare, scratchFolder } from '../test/support/workloads.js';
import { runChampSim } from './champsim-binary.js';

/** About 30 million operations each. */
const FRAMES = { 'gsm-enc': 200, 'gsm-dec': 1500, 'mp3-dec': 100, 'h263-enc': 9, 'h263-dec': 40, 'mpeg2-dec': 12 };
const ROUNDS = 3;
const SWEEP_CONFIGURATIONS = 54;
/** The sweep takes this share of the frames, and ChampSim this many operations. */
const SHORT_SHARE = 0.2;
const CHAMPSIM_OPERATIONS = 2e6;

const [champSim] = process.argv.slice(2);
const folder = scratchFolder();

async function timedS(work) {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

async function caseOf(name, frames) {
  const workload = await prepare(name, frames, folder.path);
  let operations = 0;
  const onOps = (ops) => {
    operations += ops.length / OpWord.Count;
  };
  const trace = (consume) => traceWorkload(workload, { cacheDirectory, onOps: consume, onFrame() {} });
  await trace(onOps);
  const timing = { periodS: workload.periodS, deadlineS: workload.periodS / 10, late: 'independent', bufferFrames: 0 };
  const request = { workload, timing, scratchDirectory: folder.path, cacheDirectory };
  const rateOf = async (work) => operations / (await timedS(work));
  return {
    workload,
    operations,
    tracing: () => rateOf(() => trace(() => {})),
    run: (policy) => {
      const whole = { ...request, policy, machine: machineWith() };
      return rateOf(() => simulateRun(whole, () => {}));
    },
  };
}

async function champSimRate({ workload, operations }) {
  const path = join(folder.path, `${workload.manifest.name}.champsim`);
  const wanted = Math.min(operations, CHAMPSIM_OPERATIONS);
  const frames = workload.frames.slice(0, Math.ceil((workload.frames.length * wanted) / operations));
  const records = await writeRecords({ workload: { ...workload, frames }, path, cacheDirectory }, () => {});
  const instructions = Math.min(records, wanted);
  // What it takes to start is left out.
  const startS = await timedS(() => runChampSim(champSim, path, 1));
  return instructions / ((await timedS(() => runChampSim(champSim, path, instructions))) - startS);
}

/** The tasks take turns, so that a noisy spell does not fall on one alone. Each row keeps a task's best. */
async function measure(rows, rounds, tasksOf) {
  for (const [name, row] of Object.entries(rows)) {
    for (let round = 0; round < rounds; round++) {
      for (const [task, rateOf] of Object.entries(tasksOf(cases[name])))
        row[task] = Math.max(row[task] ?? 0, await rateOf());
    }
  }
}

function print(title, rows, shownOf) {
  const all = Object.values(rows);
  const harmonicMean = (task) => all.length / all.reduce((sum, row) => sum + 1 / row[task], 0);
  const mean = Object.fromEntries(Object.keys(all[0]).map((task) => [task, harmonicMean(task)]));
  const rounded = (row) =>
    Object.fromEntries(Object.entries(shownOf(row)).map(([key, value]) => [key, Number(value.toPrecision(3))]));
  console.log(title);
  console.table(Object.fromEntries(Object.entries({ ...rows, mean }).map(([name, row]) => [name, rounded(row)])));
}

/** Of one study with many equal jobs. The threads' start is part of it. */
async function twoThreadGain() {
  const policies = Array.from({ length: 12 }, (_, index) => `dvs:history=${index + 1}`);
  const study = resolveStudy({ workloads: ['gsm-enc'], frames: 600, policies, deadline: 'period' });
  const best = [Infinity, Infinity];
  for (let round = 0; round < 2; round++) {
    for (const jobs of [1, 2])
      best[jobs - 1] = Math.min(best[jobs - 1], await timedS(() => runStudy(study, { jobs, cache: false })));
  }
  return best[0] / best[1];
}

const cases = {};
const emptyRows = () => Object.fromEntries(Object.keys(FRAMES).map((name) => [name, {}]));
const inMillions = (row) => Object.fromEntries(Object.entries(row).map(([task, rate]) => [task, rate / 1e6]));
try {
  for (const [name, frames] of Object.entries(FRAMES))
    cases[name] = { long: await caseOf(name, frames), short: await caseOf(name, Math.ceil(frames * SHORT_SHARE)) };

  // One thread's compiled core serves every run, so the plainest go first, as they would in a study of their own.
  const rows = emptyRows();
  await measure(rows, ROUNDS, ({ long }) => ({ tracing: long.tracing, base: () => long.run('base') }));
  const longer = await caseOf('gsm-dec', 10 * FRAMES['gsm-dec']);
  const growth =
    longer.operations / (await longer.run('base')) / (cases['gsm-dec'].long.operations / rows['gsm-dec'].base);
  if (champSim) await measure(rows, 1, ({ long }) => ({ ChampSim: () => champSimRate(long) }));
  await measure(rows, 1, ({ short }) => ({
    sweep: async () => SWEEP_CONFIGURATIONS * (await short.run('oracle:configs=all')),
  }));
  await measure(rows, 1, ({ long }) => ({ 'inter+intra+dvs': () => long.run('inter+intra+dvs') }));
  print(
    `Million operations a second on one thread (${cpus()[0].model}, Node ${process.versions.node})`,
    rows,
    inMillions,
  );
  if (champSim)
    print('Times ChampSim', rows, (row) => ({ base: row.base / row.ChampSim, sweep: row.sweep / row.ChampSim }));
  console.log(`Ten times the frames take ${growth.toFixed(1)} times as long`);
  console.log(`Peak memory so far: ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`);
  console.log(`Two threads give ${(await twoThreadGain()).toFixed(2)} times one`);
} finally {
  folder.remove();
}
