import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { renderTuning, tune, writeTuning } from '../../dist/index.js';
import { megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { resolved } = replayBench(folder.path);
const FIXTURE = new URL('../fixtures/format-1/tune.json', import.meta.url);
const released = JSON.parse(readFileSync(FIXTURE, 'utf8'));
const tuned = (work) => tune(resolved(megacycles(Array(20).fill(work)), { policies: ['userspace'] }), { cache: false });

test('a stored tune.json renders, and the same search gives all its keys and figures again', async () => {
  const { tuning, results } = await tuned(4.5);
  expect(renderTuning({ tuning: released, results }, true)).toContain('Best: userspace:frequency=500MHz');
  const { modelVersion: _, apply, ...kept } = released;
  expect(tuning).toMatchObject({ ...kept, apply: { partsWithoutLines: apply.partsWithoutLines } });
});

test('a stored tune.json is written over, and no apply.sh outlives the setting that it is for', async () => {
  const out = join(folder.path, 'out');
  cpSync(FIXTURE, join(out, 'tune.json'));
  writeTuning(await tuned(4.5), out);
  expect(existsSync(join(out, 'apply.sh'))).toBe(true);
  writeTuning(await tuned(12), out);
  expect(existsSync(join(out, 'apply.sh'))).toBe(false);
});
