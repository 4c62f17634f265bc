/** Commands whose files go on to other commands. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { compareResults, readResults, renderHtml } from '../../dist/index.js';
import { framewatt } from '../support/cli.js';
import { bigLittle, clustersOf } from '../support/devices.js';
import { megacycles, replayBench, TABLE } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { saved, replay } = replayBench(folder.path);

test('the command warns, and writes results that report, compare and its own repeat command accept', async () => {
  saved('hud.csv', 'fps,frametime\n200,5\n125,8\n');
  saved('board.csv', TABLE);
  const run = (line) => framewatt(line.split(' '), folder.path);
  const { status, stderr } = await run(
    'replay hud.csv --opp board.csv --measured-at 1GHz --deadline 100fps --late delay --buffer 1 --out first',
  );
  expect([status, stderr]).toEqual([0, expect.stringContaining('includes waiting')]);
  const first = await readResults(join(folder.path, 'first'));
  expect(renderHtml(first)).toContain('includes waiting');
  const [, line] = /^framewatt (.*)$/m.exec(readFileSync(join(folder.path, 'first', 'report.md'), 'utf8'));
  await run(`${line} --out again`);
  expect(await readResults(join(folder.path, 'again'))).toEqual(first);

  const heavier = await replay('fps,frametime\n200,5\n111,9\n', {
    measuredAt: '1GHz',
    deadline: '100fps',
    late: 'delay',
    buffer: 1,
  });
  const renamed = JSON.parse(JSON.stringify(heavier).replaceAll(':"frames"', ':"hud"'));
  expect(compareResults(first, renamed)).toMatchObject({
    hasRegression: true,
    differences: expect.arrayContaining([expect.objectContaining({ kind: 'input' })]),
  });
});

test("a codec's trace runs as the codec does on a machine whose opcodes all take one cycle", async () => {
  const run = (line) => framewatt(line.split(' '), folder.path);
  const written = await run('trace --workload gsm-enc --frames 1 --out deep/gsm.champsim.gz');
  const flat = '--policy base --set machine.latencyCycles.intMultiply=1 --set machine.latencyCycles.intDivide=1';
  await run(`run --workload gsm-enc --frames 1 ${flat} --out direct`);
  const { stdout } = await run(`run --workload deep/gsm.champsim.gz --frame-instructions 1000000 ${flat} --out traced`);
  const [direct, traced] = ['direct', 'traced'].map((name) =>
    JSON.parse(readFileSync(join(folder.path, name, 'results.json'))),
  );
  const { instructions, cycles } = direct.runs[0].summary;
  expect(written.stderr).toContain(`Wrote ${instructions} instructions`);
  expect(traced.runs[0].summary.instructions).toBe(instructions);
  expect(Math.abs(traced.runs[0].summary.cycles / cycles - 1)).toBeLessThan(0.01);
  expect(traced.config.workloads[0]).toMatchObject({ name: 'gsm', file: 'gsm.champsim.gz' });
  expect(stdout).toContain('it gave 1 of the 1000 frames');
});

test("lets a user's part choose the cluster, and names one that is not there", async () => {
  const partOf = (cluster) =>
    `export default { controls: ['placement'], create: ({ clusters }) => ({ beforeFrame: ({ index }) => ({ cluster: ${cluster} }) }) };`;
  saved('turns.mjs', partOf('clusters[index % 2].name'));
  saved('lost.mjs', partOf("'huge'"));
  saved('log.csv', megacycles([1, 1, 1]));
  saved('phone.yaml', JSON.stringify(bigLittle()));
  const under = (part) =>
    framewatt(`replay log.csv --device phone.yaml --deadline 10ms --policy ${part} --out own`.split(' '), folder.path);
  expect((await under('./turns.mjs')).status).toBe(0);
  const [run] = JSON.parse(readFileSync(join(folder.path, 'own', 'results.json'), 'utf8')).runs;
  expect(clustersOf(run)).toEqual(['little', 'big', 'little']);
  expect(await under('./lost.mjs')).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/frame 0.*cluster "huge"/),
  });
});
