import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { packagePath } from '../../dist/base/package-path.js';
import { mergeShards, readResults, readShards, resolveStudy, runShard, writeShard } from '../../dist/index.js';
import { jobsInShard, jobsOf } from '../../dist/study/jobs/plan.js';
import { framewatt } from '../support/cli.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);
const folder = scratchFolder();
afterAll(folder.remove);
const inFolder = (...parts) => join(folder.path, ...parts);
const cli = (line) => framewatt(line.split(' '), folder.path);

const STUDY = {
  workloads: ['ldcelp-enc', 'ldcelp-dec'],
  frames: 4,
  policies: ['base', 'dvs', 'oracle+dvs'],
  sweeps: [{ name: 'leeway', vary: ['dvs:leeway'], values: [0.1, 0.2], policies: ['dvs'] }],
  published: { source: 'Arithmetic', figures: [{ label: 'Saving', metric: 'energySaving', policy: 'dvs' }] },
};
let shards;
beforeAll(async () => {
  writeFileSync(inFolder('study.json'), JSON.stringify(STUDY));
  const study = resolveStudy({ study: inFolder('study.json') });
  for (const index of [3, 2])
    writeShard(await runShard(study, { index, count: 3 }, { cache: false }), inFolder('shards'));
  expect((await cli('run study.json --shard 1/3 --no-cache --out shards')).status).toBe(0);
  shards = [...(await readShards([inFolder('shards')]))];
});

test('merged shards have the bytes of one whole run', async () => {
  const [whole, merged] = await Promise.all([
    cli('run study.json --no-cache --out whole'),
    cli('merge shards --out merged'),
  ]);
  expect(merged.stdout).toBe(whole.stdout);
  expect(readFileSync(inFolder('merged', 'results.json'), 'utf8')).toBe(
    readFileSync(inFolder('whole', 'results.json'), 'utf8'),
  );
});

test.each([1, 2, 7, 100])('%i shards share the jobs evenly, each once', (count) => {
  const jobs = jobsOf([resolveStudy()]);
  const shares = Array.from({ length: count }, (_, at) => jobsInShard(jobs, { index: at + 1, count }));
  expect(shares.flat().sort((a, b) => a.number - b.number)).toEqual(jobs);
  expect(Math.max(...shares.map(({ length }) => length))).toBe(Math.ceil(jobs.length / count));
});

test.each([
  ['a missing shard', (all) => all.splice(1, 1), 'of 3 shards, 2 is missing'],
  ['a repeat', (all) => all.push(['again', all[0][1]]), 'are both shard 1/3'],
  [
    'another study',
    ([, [, shard]]) => Object.assign(shard.config.machine.window, { entries: 64 }),
    'differ in machine.window.entries',
  ],
  ['another build', ([, [, shard]]) => Object.assign(shard.build, { sha256: 'other' }), 'come from Framewatt'],
  ['another input', ([, [, shard]]) => Object.assign(shard.jobs[0].workload.input, { seed: 9 }), 'on different input'],
  ['a lost job', ([[, shard]]) => shard.jobs.pop(), 'do not hold each job once'],
])('%s is refused', (_, spoil, message) => {
  const spoilt = structuredClone(shards);
  spoil(spoilt);
  expect(() => mergeShards(new Map(spoilt))).toThrow(message);
});

test('a shard is not results, and shards count from 1', async () => {
  await expect(readResults(shards[0][0])).rejects.toThrow('join them all with framewatt merge');
  await expect(readShards([packagePath('test/fixtures/format-1/results.json')])).rejects.toThrow('is not a shard');
  await expect(runShard(resolveStudy(), { index: 0, count: 4 })).rejects.toThrow('there is no shard 0/4');
});

test('a stored shard of format 1 merges whole', async () => {
  const stored = await readShards([packagePath('test/fixtures/format-1')]);
  const [{ jobs }] = stored.values();
  expect(mergeShards(stored).runs).toEqual(jobs.map(({ run }) => run));
});
