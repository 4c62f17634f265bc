/** A replay of a million frames: each stage's time, and its ratio to that of `performance` in the same run. */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { resolveReplay, runReplay, writeReports } from '../dist/index.js';
import { writeReplayFiles } from './replay-files.js';

const FRAMES = 1_000_000;
const folder = mkdtempSync(join(tmpdir(), 'framewatt-bench-'));

async function timed(work) {
  const startMs = performance.now();
  const value = await work();
  return [(performance.now() - startMs) / 1000, value];
}

try {
  const { file, opp } = writeReplayFiles(folder, FRAMES);
  const [readS, replay] = await timed(() => resolveReplay({ file, opp, deadline: '60fps', measuredAt: '1.8GHz' }));
  const under = (policy) => runReplay({ ...replay, config: { ...replay.config, policies: [policy] } });
  const stages = [['reading the file', readS]];
  for (const policy of replay.config.policies) stages.push([policy, (await timed(() => under(policy)))[0]]);
  const results = await under('performance');
  stages.push(['writing one policy', (await timed(() => writeReports(results, folder)))[0]]);
  const onDevice = resolveReplay({
    file,
    device: 'pixel6',
    measuredOn: 'big',
    deadline: '60fps',
    measuredAt: '1.8GHz',
  });
  for (const policy of onDevice.config.policies) {
    const [timeS] = await timed(() => runReplay({ ...onDevice, config: { ...onDevice.config, policies: [policy] } }));
    stages.push([`pixel6, ${policy}`, timeS]);
  }
  const [, unitS] = stages[1];
  for (const [name, timeS] of stages)
    console.log(`${name.padEnd(40)}${timeS.toFixed(1).padStart(6)} s${(timeS / unitS).toFixed(1).padStart(7)} x`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
