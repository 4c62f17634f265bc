/** The cache under a driver whose inputs no list of files can know. */

import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { compareResults, mergeShards, resolveStudy, runShard, runStudy } from '../../dist/index.js';
import { streamingWorkload } from '../support/streaming-driver.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { manifest, saveSteps } = streamingWorkload(folder.path);
const cache = join(folder.path, 'cache');
beforeEach(() => {
  vi.stubEnv('FRAMEWATT_CACHE_DIR', cache);
  saveSteps(10_000);
});
afterEach(() => vi.unstubAllEnvs());

const studyOf = (request) =>
  resolveStudy({ workloads: [manifest], policies: ['base'], deadline: 'period', ...request });

async function run(request) {
  const notices = [];
  const results = await runStudy(studyOf(request), { jobs: 1, onNotice: (notice) => notices.push(notice) });
  return { results, notices: notices.join('\n') };
}

test.each([
  ['exact', {}],
  ['sampled', { fidelity: 'sampled' }],
  ['device', { device: 'rk3399', policies: ['performance'] }],
])('in %s runs, a change to a streamed file is not hidden by the cache', async (_, request) => {
  const before = await run(request);
  saveSteps(12_600);
  const after = await run(request);
  const { verdict, runs } = compareResults(before.results, after.results);
  expect([after.notices, verdict, runs[0].work.change]).toEqual(['', 'regression', expect.closeTo(0.26, 1)]);
});

test('shards that ran in different environments are not merged', async () => {
  const shard = (index) => runShard(studyOf({ policies: ['base', 'dvs'] }), { index, count: 2 }, { jobs: 1 });
  const first = await shard(1);
  vi.stubEnv('MORE_STEPS', '1');
  const shards = new Map([
    ['one', first],
    ['two', await shard(2)],
  ]);
  expect(() => mergeShards(shards)).toThrow('give every shard the same files and environment');
});

test('a file that changes while the study runs fails it, and leaves nothing wrong in the cache', async () => {
  saveSteps(500);
  const changing = runStudy(studyOf(), { jobs: 1, onFramesKnown: () => saveSteps(900) });
  await expect(changing).rejects.toThrow('its driver does not do what it did when the study began');
  saveSteps(500);
  expect((await run()).notices).toBe('');
});

test('an instrumented module that the cache cannot keep is mentioned', async () => {
  const request = { workloads: ['ldcelp-dec'], frames: 1 };
  await run(request);
  const entry = join(
    cache,
    readdirSync(cache).find((name) => name.startsWith('spliced-')),
  );
  rmSync(entry);
  mkdirSync(entry);
  expect((await run({ ...request, policies: ['dvs'] })).notices).toContain('cannot keep instrumented modules (EISDIR');
});
