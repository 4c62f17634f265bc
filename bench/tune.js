/**
 * Times a thousand trials on a cached clip, and shows whether the result holds on the held-out frames and how much it
 * depends on the seed. docs/tune.md quotes it. It takes the number of seeds, `--no-margin`, `--workload` and `--input`.
 * The processor time covers every thread, and unlike the wall time it holds on a busy host.
 */

import { parseArgs } from 'node:util';
import { resolveStudy, tune } from '../dist/index.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    'no-margin': { type: 'boolean', default: false },
    workload: { type: 'string', default: 'h264-dec' },
    input: { type: 'string' },
  },
});
const { workload, input } = flags;
const CLIP = { workloads: [workload], input, frames: 300, device: 'pixel6', fidelity: 'sampled', workScale: 4 };
const POLICIES = ['eas+schedutil', 'adpf', 'poet', 'forecast'];
const TRIALS = 1000;
const SEEDS = Array.from({ length: Number(positionals[0] ?? 3) }, (_, index) => index + 1);

const studyOf = (policy) => resolveStudy({ ...CLIP, policies: [policy] });
const millijoules = ({ heldOut }) => Number((1e3 * heldOut.energyJ).toPrecision(4));

// This fills the cache.
await tune(studyOf(POLICIES[0]), { trials: 1 });
const rows = {};
let broken = 0;
for (const policy of POLICIES) {
  for (const seed of SEEDS) {
    const usage = process.cpuUsage();
    const { tuning } = await tune(studyOf(policy), { trials: TRIALS, seed, margin: !flags['no-margin'] });
    const { user, system } = process.cpuUsage(usage);
    const { best, defaults, verdict, maxMissRate } = tuning;
    broken += Number(best.heldOut.worstMissRate > maxMissRate);
    rows[`${policy}, seed ${seed}`] = {
      'processor s': Number(((user + system) / 1e6).toFixed(1)),
      'defaults mJ': millijoules(defaults),
      'defaults missed': defaults.heldOut.misses,
      'tuned mJ': millijoules(best),
      'tuned missed': best.heldOut.misses,
      verdict,
    };
    console.error(`${policy}, seed ${seed}: ${verdict}, ${best.policy}`);
  }
}
console.log(`${CLIP.frames} frames of ${workload} on ${CLIP.device}; energy and misses are those of the held-out half`);
console.table(rows);
console.log(`${broken} of ${POLICIES.length * SEEDS.length} rows break their bound on the held-out frames`);
