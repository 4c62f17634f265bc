/** The processor time of the default policies when they share a trace, over that when each has its own. */

import { simulateRun, simulateTogether } from '../dist/study/jobs/simulate.js';
import { STUDY_DEFAULTS } from '../dist/study/request/defaults.js';
import { r10k } from '../test/support/core.js';
import { cacheDirectory, prepare, scratchFolder } from '../test/support/workloads.js';

async function processorS(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const folder = scratchFolder();
try {
  const workload = await prepare('h263-dec', 30, folder.path);
  const timing = { periodS: workload.periodS, deadlineS: workload.periodS / 10, late: 'independent', bufferFrames: 0 };
  const requests = STUDY_DEFAULTS.policies.map((policy) => ({
    workload,
    timing,
    policy,
    machine: r10k,
    scratchDirectory: folder.path,
    cacheDirectory,
  }));
  await simulateRun({ ...requests[0], policy: 'intra' }, () => {});
  const sharedS = await processorS(() => Promise.all(simulateTogether(requests, () => {})));
  const aloneS = [];
  for (const request of requests) aloneS.push(await processorS(() => simulateRun(request, () => {})));
  const totalS = aloneS.reduce((sum, timeS) => sum + timeS);
  console.log(`${requests.length} policies sharing a trace take ${(sharedS / totalS).toFixed(2)} of their time alone`);
  console.log(`${requests.at(-1).policy} takes ${(aloneS.at(-1) / totalS).toFixed(2)} of that time`);
} finally {
  folder.remove();
}
