/** Holds Arm's cores against what was measured on real ones. It needs clang and lld. docs/validation.md quotes it. */

import { resolveStudy, runStudy } from '../dist/index.js';
import { kernelCycles, speedOverA53 } from '../test/support/codec-kernels.js';
import { machineWith } from '../test/support/core.js';
import { chaseCycles, MEASURED_CHASES, SPEEDS_OVER_A53 } from '../test/support/silicon.js';
import { scratchFolder } from '../test/support/workloads.js';

const OTHERS = [...Object.keys(SPEEDS_OVER_A53), 'cortex-x1'];
const CORES = ['cortex-a53', ...OTHERS];
const CODEC_FRAMES = {
  'h264-dec': 10,
  'vp9-dec': 10,
  'mpeg2-dec': 12,
  'h263-enc': 8,
  'mp3-dec': 80,
  'opus-dec': 100,
  'aac-dec': 80,
  'gsm-enc': 100,
};

function printSpeeds(title, programs) {
  const speeds = (some) =>
    Object.fromEntries(OTHERS.map((name) => [name, Number(speedOverA53(some, name).toFixed(2))]));
  const rows = Object.entries(programs).map(([name, cycles]) => [
    name,
    { 'A53 cycles': Math.round(cycles['cortex-a53']), ...speeds([cycles]) },
  ]);
  console.log(`${title}: speed in a cycle over the Cortex-A53's`);
  console.table({ ...Object.fromEntries(rows), mean: speeds(programs), measured: SPEEDS_OVER_A53 });
}

async function codecCycles() {
  const workloads = Object.entries(CODEC_FRAMES).map(([name, frames]) => ({ extends: name, frames, warmupFrames: 2 }));
  const cycles = {};
  for (const machine of CORES) {
    const { runs } = await runStudy(resolveStudy({ workloads, machine, policies: ['base'], deadline: 'period' }));
    for (const { workload, summary } of runs)
      cycles[workload] = { ...cycles[workload], [machine]: summary.cycles / summary.frames };
  }
  return cycles;
}

console.log('Pointer chases: our time against the measured, by KiB');
for (const { board, machine, mhz, levels } of MEASURED_CHASES) {
  const errorOf = ([kib, ns]) => {
    const ratio = chaseCycles(machineWith(machine), Number(kib), mhz * 1e6) / ((ns * mhz) / 1000);
    return `${kib}: ${(100 * (ratio - 1)).toFixed(0)}%`;
  };
  const errors = Object.entries(levels).map(
    ([level, sizes]) => `${level} ${Object.entries(sizes).map(errorOf).join(', ')}`,
  );
  console.log(`  ${machine.extends} on the ${board}: ${errors.join('; ')}`);
}

const folder = scratchFolder();
try {
  printSpeeds('Kernels', kernelCycles(CORES, folder.path));
} finally {
  folder.remove();
}
printSpeeds('Whole codecs', await codecCycles());
