import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import { readEntry, trimCache, writeEntry } from '../../dist/base/files/disk-cache.js';
import { IncompleteStudy, resolveStudy, runStudy } from '../../dist/index.js';
import { framewatt, MAIN } from '../support/cli.js';
import { storedText } from '../support/results.js';
import { tone, wavFile } from '../support/wav.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const inFolder = (...parts) => join(folder.path, ...parts);
let cache;
beforeEach(({ task }) => {
  cache = inFolder(`cache-${task.id}`);
  vi.stubEnv('FRAMEWATT_CACHE_DIR', cache);
});
const runsIn = () => (existsSync(cache) ? readdirSync(cache) : []).filter((name) => /^run-\w+$/.test(name));
const cli = (line, env) => framewatt(line.split(' '), folder.path, { FRAMEWATT_CACHE_DIR: cache, ...env });

/** The results as JSON, the stages that had work, and the notices. */
async function run(request = {}, options = {}) {
  const [stages, notices] = [new Set(), []];
  const study = resolveStudy({ workloads: ['ldcelp-enc'], frames: 4, policies: ['base', 'dvs'], ...request });
  const watchers = { onProgress: ({ stage }) => stages.add(stage), onNotice: (notice) => notices.push(notice) };
  const results = await runStudy(study, { jobs: 1, ...watchers, ...options });
  return { text: JSON.stringify(results), stages: [...stages], notices };
}

test('a repeated study does nothing, a larger one only what is missing, and a rerun everything', async () => {
  const first = await run();
  expect(await run()).toEqual({ text: first.text, stages: [], notices: ['2 of 2 runs came from the cache'] });
  expect((await run({ policies: ['base', 'intra', 'dvs'] })).notices).toEqual(['2 of 3 runs came from the cache']);
  expect(await run({}, { rerun: true })).toEqual(first);
});

test('another machine, seed, deadline, length, input or policy code is another run', async () => {
  const [input, part] = [inFolder('talk.wav'), inFolder('part.mjs')];
  const write = (samples, hz) => {
    writeFileSync(input, wavFile(tone(400).slice(samples), 8000));
    writeFileSync(part, `export default { create: () => ({ beforeFrame: () => ({ frequencyHz: ${hz} }) }) };`);
  };
  const runsAfter = async (request) => {
    await run({ policies: ['dvs'], deadline: '1ms', ...request });
    return runsIn().length;
  };
  write(0, 2e8);
  const counts = [];
  for (const request of [
    {},
    { set: ['machine.units.alus=2'] },
    { set: ['seed=2'] },
    { deadline: '2ms' },
    { frames: 3 },
    { input },
    { policies: [part] },
  ])
    counts.push(await runsAfter(request));
  write(3, 3e8);
  counts.push(await runsAfter({ input }), await runsAfter({ policies: [part] }));
  // Each study also runs base for its frames' work, which depends on neither the deadline nor the policy.
  expect(counts).toEqual([2, 4, 6, 7, 9, 11, 12, 14, 15]);
});

test('an entry that is cut, changed or under another name is run again', async () => {
  const { text } = await run({ policies: ['base', 'dvs', 'pid', 'powersave'] });
  const [cut, changed, replaced, whole] = runsIn().map((name) => join(cache, name));
  writeFileSync(cut, readFileSync(cut).subarray(0, 100));
  writeFileSync(changed, readFileSync(changed, 'latin1').replace('"cycles":', '"cycles":1'), 'latin1');
  copyFileSync(whole, replaced);
  expect(await run({ policies: ['base', 'dvs', 'pid', 'powersave'] })).toMatchObject({
    text,
    notices: ['1 of 4 runs came from the cache'],
  });
});

test('a cache that cannot be written stops nothing, and two studies can share one', async () => {
  const [one, other] = await Promise.all([run(), run()]);
  expect(other.text).toBe(one.text);
  writeFileSync(inFolder('file'), '');
  vi.stubEnv('FRAMEWATT_CACHE_DIR', inFolder('file', 'cache'));
  expect(await run()).toMatchObject({
    text: one.text,
    notices: [expect.stringContaining('cannot keep finished jobs')],
  });
});

test('what had finished before a kill is not run again', async () => {
  // The part holds its thread for as long as a file is there.
  const hold = inFolder('hold');
  writeFileSync(hold, '');
  const wait = `while (existsSync(${JSON.stringify(hold)}));`;
  writeFileSync(
    inFolder('held.mjs'),
    `import { existsSync } from 'node:fs'; export default { create: () => ({ afterFrame() { ${wait} } }) };`,
  );
  const line = 'run --workload ldcelp-enc --frames 4 --policy base,dvs,./held.mjs --jobs 2 --out killed';
  mkdirSync(inFolder('tmp'));
  const env = { ...process.env, TMPDIR: inFolder('tmp') };
  const child = spawn(process.execPath, [MAIN, ...line.split(' ')], { cwd: folder.path, env, stdio: 'ignore' });
  try {
    await vi.waitFor(() => expect(runsIn()).toHaveLength(2), { timeout: 60_000 });
  } finally {
    child.kill('SIGKILL');
  }
  await once(child, 'exit');
  rmSync(hold);
  expect(await cli(line)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('2 of 3 runs came from the cache'),
  });
});

test('a failed run leaves the others in the cache and in partial results, and earlier results as they were', async () => {
  writeFileSync(
    inFolder('bad.mjs'),
    'export default { create: () => ({ afterFrame({ type }) { if (type === "adapt") throw new Error("no"); } }) };',
  );
  mkdirSync(inFolder('failed'));
  writeFileSync(inFolder('failed', 'results.json'), storedText);
  const { status, stderr } = await cli(
    'run --workload ldcelp-enc,gsm-enc --frames 4 --policy ./bad.mjs,base --out failed',
  );
  expect([status, readFileSync(inFolder('failed', 'results.json'), 'utf8'), runsIn().length]).toEqual([
    3,
    storedText,
    3,
  ]);
  expect(stderr).toMatch(/ldcelp-enc under .\/bad.mjs: at frame \d/);
  const { runs } = JSON.parse(readFileSync(inFolder('failed', 'partial', 'results.json')));
  expect(runs.map(({ workload, policy }) => `${workload} ${policy}`)).toEqual([
    'ldcelp-enc base',
    'gsm-enc ./bad.mjs',
    'gsm-enc base',
  ]);
  await expect(run({ policies: [inFolder('bad.mjs')] })).rejects.toThrow(IncompleteStudy);
});

test('the entries used longest ago go first, and clear removes nothing else', async () => {
  const keys = [...'abc'].map((digit) => `run-${digit.repeat(64)}`);
  for (const [index, key] of keys.entries()) {
    writeEntry(cache, key, Buffer.alloc(968));
    utimesSync(join(cache, key), index + 1, index + 1);
  }
  writeFileSync(join(cache, 'notes.txt'), 'mine');
  readEntry(cache, keys[0]);
  trimCache(cache, 2000);
  expect(runsIn()).toEqual([keys[0], keys[2]]);
  expect((await cli('cache', { FRAMEWATT_CACHE_MB: '5' })).stdout).toContain('2 entries, 0 MB of at most 5 MB');
  expect((await cli('cache clear')).stdout).toContain('removed 2 entries');
  expect(readdirSync(cache)).toEqual(['notes.txt']);
  vi.stubEnv('FRAMEWATT_CACHE_MB', '0.0001');
  await run().finally(() => vi.stubEnv('FRAMEWATT_CACHE_MB', ''));
  expect(runsIn()).toEqual([]);
});
