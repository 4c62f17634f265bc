import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { framewatt } from '../support/cli.js';
import { megacycles, TABLE } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const at = (...names) => join(folder.path, ...names);
const text = (...names) => readFileSync(at(...names), 'utf8');
const command = (line, env) => framewatt(line.split(' '), folder.path, env);
const ON_TABLE = 'tune frames.csv --opp opp.csv --deadline 10ms';

writeFileSync(at('opp.csv'), TABLE);
writeFileSync(at('frames.csv'), megacycles(Array(40).fill(4.5)));

async function tuned(line, out) {
  expect(await command(`${line} --out ${out}`)).toMatchObject({ status: 0 });
  return JSON.parse(text(out, 'tune.json'));
}

test.each([
  ['a device', '--workload ldcelp-dec --frames 8 --device rk3399 --policy schedutil --trials 30'],
  ['a machine', '--workload ldcelp-dec --frames 4 --deadline 1s --policy userspace --trials 3'],
  ['two logs on a device', 'frames.csv ./other.csv --device pixel6 --deadline 10ms --policy poet --trials 30'],
])("on %s, the report's command gives the best setting's figures again", async (_, flags) => {
  writeFileSync(at('other.csv'), megacycles(Array(20).fill(3)));
  const { best, defaults } = await tuned(`tune ${flags} --no-margin --jobs 1`, 'tuned');
  expect(best.policy).not.toBe(defaults.policy);
  const [, line] = /^framewatt (.*)$/m.exec(text('tuned', 'tune.md'));
  expect(await command(`${line} --out again`)).toMatchObject({ status: 0 });
  const summaries = JSON.parse(text('again', 'results.json')).runs.map(({ summary }) => summary);
  const total = (key) => summaries.reduce((sum, summary) => sum + summary[key], 0);
  expect(best.energyJ / total('energyJ')).toBeCloseTo(1, 10);
  expect(best.misses).toBe(total('misses'));
});

test("a user's part is tuned past the values that it fails on, alike on any number of threads", async () => {
  writeFileSync(
    at('fixed.mjs'),
    `export default { name: 'fixed', parameters: { mhz: 1000 },
      create: ({ parameters }) => ({ beforeFrame: () => ({ frequencyHz: parameters.mhz * 1e6 }) }) };`,
  );
  const line = `${ON_TABLE} --policy ./fixed.mjs --range ./fixed.mjs:mhz=250,500,750,2000`;
  const tuning = await tuned(`${line} --jobs 1`, 'own');
  expect(tuning.best.policy).toBe('./fixed.mjs:mhz=500');
  expect(tuning.policies[0]).toMatchObject({ trialCount: 4, refused: { count: 1 } });
  const first = text('own', 'tune.json');
  expect(first).not.toContain(folder.path);
  await tuned(`${line} --jobs 2`, 'own');
  expect(text('own', 'tune.json')).toBe(first);
  expect(text('own', 'tune.md')).toContain('(tune-trials.svg)');
  expect(text('own', 'tune.html')).toContain('Every trial, on the searched frames');
});

test('a part that hangs on one value ends the search, and is named with it', async () => {
  writeFileSync(
    at('stuck.mjs'),
    `export default { name: 'stuck', parameters: { n: 1 },
      create: ({ parameters }) => ({ beforeFrame() { while (parameters.n > 1); } }) };`,
  );
  const line = `${ON_TABLE} --policy ./stuck.mjs --range ./stuck.mjs:n=2 --out stuck`;
  const { status, stderr } = await command(line, { FRAMEWATT_PART_TIMEOUT_S: '5' });
  expect([status, existsSync(at('stuck'))]).toEqual([3, false]);
  expect(stderr).toMatch(/stuck\.mjs:n=2: .*has not returned/);
});

test.each([
  [`${ON_TABLE} --policy dvs --max-miss-rate 5`, /with its sign, as in 1%/],
  [`${ON_TABLE} --policy dvs --machine p6`, /--machine is for a simulated workload/],
  ['tune --opp opp.csv --policy dvs', /--opp is for a log of frames/],
  [`${ON_TABLE} --policy dvs --out .`, /tune\.md was not written by Framewatt/],
])('%s is refused', async (line, message) => {
  writeFileSync(at('tune.md'), 'My notes\n');
  expect(await command(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
