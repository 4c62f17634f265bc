/**
 * forecast on two phones, against the oracle and against its rivals after `tune`, on recordings that it was not tuned on.
 * `npm run bench:forecast -- DEVICE...` takes only some devices. docs/governors.md quotes it.
 */

import { mean, sum } from 'd3-array';
import { packagePath } from '../dist/base/package-path.js';
import { resolveStudy, runStudy } from '../dist/index.js';
import { tune } from '../dist/study/tune/tune.js';

const DEVICES = process.argv.length > 2 ? process.argv.slice(2) : ['pixel6', 'snapdragon865'];
const RIVALS = ['eas+schedutil', 'adpf', 'poet'];
// Each rival is tuned for each clip and device, on the very frames that it is scored on, which favours it.
const TUNING = { maxMissRate: 0.01, heldOutShare: 0, trials: 300 };

const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** The oracle gap and the misses of each policy on a study's one workload. */
async function scoresOf(study) {
  const { runs, workloads } = await runStudy({ ...study, policies: ['oracle+dvs', 'forecast'] });
  const { tuning } = await tune({ ...study, policies: RIVALS }, TUNING);
  const [oracle, forecast] = runs.map(({ summary }) => summary);
  const scoreOf = ({ energyJ, misses }) => ({ gap: energyJ / oracle.energyJ - 1, misses, frames: workloads[0].frames });
  const tuned = (rival) => tuning.policies.find(({ policy }) => policy === rival).best;
  return {
    'oracle+dvs': scoreOf(oracle),
    forecast: scoreOf(forecast),
    ...Object.fromEntries(RIVALS.map((rival) => [`${rival}, tuned`, scoreOf(tuned(rival))])),
  };
}

function rowOf(cases) {
  const cellOf = (scores) =>
    `${percent(mean(scores, ({ gap }) => gap))}, ${sum(scores, ({ misses }) => misses)} of ${sum(scores, ({ frames }) => frames)}`;
  return Object.fromEntries(Object.keys(cases[0]).map((policy) => [policy, cellOf(cases.map((one) => one[policy]))]));
}

const cases = new Map();
for (const device of DEVICES) {
  const study = resolveStudy({ study: packagePath('studies/recordings/forecast-devices.json'), device });
  for (const workload of study.workloads) {
    console.error(`${workload.name} on ${device}`);
    cases.set(`${device} ${workload.name}`, await scoresOf({ ...study, workloads: [workload] }));
  }
}
console.log('Energy above that of oracle+dvs, and missed frames.');
console.table({
  ...Object.fromEntries([...cases].map(([name, scores]) => [name, rowOf([scores])])),
  mean: rowOf([...cases.values()]),
});
