/** Peak memory of a whole process with one worker and a cold cache, for a study and for ten times its frames. */

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { resolveStudy, runStudy } from '../dist/index.js';

const CASES = [
  ['mpeg2-dec', 'inter+dvs', 20],
  ['mp3-dec', 'oracle+dvs', 8],
  // Its frames are too large for the oracle to hold in memory.
  ['mpeg2-enc', 'oracle', 1],
];

function peakMb(workload, policy, frames) {
  return Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), workload, policy, frames]));
}

const [workload, policy, frames] = process.argv.slice(2);
if (workload) {
  await runStudy(
    resolveStudy({ workloads: [workload], policies: [policy], frames: Number(frames), deadline: 'period' }),
    { jobs: 1, cache: false },
  );
  console.log(Math.round((process.resourceUsage().maxRSS * 1024) / 1e6));
} else {
  const rows = CASES.map(([workload, policy, frames]) => {
    const [few, many] = [frames, 10 * frames].map((count) => peakMb(workload, policy, count));
    return { workload, policy, frames, MB: few, 'MB at 10x frames': many, ratio: Number((many / few).toFixed(2)) };
  });
  console.table(rows);
}
