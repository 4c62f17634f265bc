/**
 * Times a thousand trials on a cached clip, and shows how much the result depends on the seed. docs/tune.md quotes it.
 * The processor time covers every thread, and unlike the wall time it holds on a busy host.
 */

import { resolveStudy } from '../dist/index.js';
import { tune } from '../dist/study/tune/tune.js';

const CLIP = { workloads: ['h264-dec'], frames: 300, device: 'pixel6', fidelity: 'sampled', workScale: 4 };
const POLICIES = ['eas+schedutil', 'adpf', 'poet', 'forecast'];
const TRIALS = 1000;
const SEEDS = Array.from({ length: Number(process.argv[2] ?? 3) }, (_, index) => index + 1);

const studyOf = (policy) => resolveStudy({ ...CLIP, policies: [policy] });
const millijoules = ({ searched }) => Number((1e3 * searched.energyJ).toPrecision(4));

// This fills the cache.
await tune(studyOf(POLICIES[0]), { trials: 1 });
const rows = {};
for (const policy of POLICIES) {
  for (const seed of SEEDS) {
    const [usage, startMs] = [process.cpuUsage(), performance.now()];
    const { tuning } = await tune(studyOf(policy), { trials: TRIALS, seed });
    const { user, system } = process.cpuUsage(usage);
    rows[`${policy}, seed ${seed}`] = {
      trials: tuning.policies[0].trialCount,
      'processor s': Number(((user + system) / 1e6).toFixed(1)),
      'wall s': Number(((performance.now() - startMs) / 1e3).toFixed(1)),
      'defaults mJ': millijoules(tuning.defaults),
      'tuned mJ': millijoules(tuning.best),
      verdict: tuning.verdict,
    };
  }
}
console.log(`${CLIP.frames} frames of ${CLIP.workloads} on ${CLIP.device}; energy is that of the searched half`);
console.table(rows);
