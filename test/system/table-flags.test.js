import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { repeatArguments } from '../../dist/report/content/repeat-command.js';
import { framewatt } from '../support/cli.js';
import { cpuNode, flagsIn, oppNode, tableBench, tree } from '../support/tables.js';

const { path, saved, remove } = tableBench();
afterAll(remove);
const run = (...words) => framewatt(words, path);
const stored = (file) => JSON.parse(readFileSync(join(path, file), 'utf8'));

saved('board.dts', tree([cpuNode(0, 'a53', 'operating-points-v2 = <&t>;')], `t: t { ${oppNode(1000, '<800000>')} };`));
saved('frames.csv', `cycles\n${'5000000\n'.repeat(40)}`);
/** The proposed 100 µW for each MHz and square volt, at 1000 MHz and 0.8 V. */
const POINT = { frequencyMhz: 1000, activeW: 0.064 };
const REPLAY = ['frames.csv', '--deadline', '10ms', '--policy', 'performance'];

test("the flag that a tree's refusal proposes works in every command, and in the one that repeats a replay", async () => {
  const refusal = await run('list', 'devices', '--from', 'board.dts');
  const flags = flagsIn(refusal.stderr).flat();
  expect([refusal.status, flags]).toEqual([2, ['--power-coefficient', '100']]);

  const listed = await run('list', 'devices', '--from', 'board.dts', '--json', ...flags);
  expect(JSON.parse(listed.stdout).clusters[0].points).toEqual([POINT]);
  expect(listed.stderr).toContain('come from a formula');

  await run('replay', ...REPLAY, '--opp', 'board.dts', ...flags, '--out', 'first');
  await run(...repeatArguments(stored('first/results.json').config), '--out', 'again');
  // 40 frames of 5 ms.
  expect(stored('again/results.json').runs[0].summary.energyJ).toBeCloseTo(0.2 * POINT.activeW, 9);

  const simulated = await run(
    'run',
    '--workload',
    'gsm-dec',
    '--frames',
    '2',
    '--policy',
    'performance',
    '--device',
    'board.dts',
    ...flags,
    '--out',
    'run',
  );
  expect(simulated.stderr).toContain('warning: The powers are not measured');
  expect(stored('run/results.json').config.device.clusters[0].points).toEqual([POINT]);

  const tuned = await run(
    'tune',
    ...REPLAY.slice(0, -1),
    'schedutil',
    '--device',
    'board.dts',
    ...flags,
    '--trials',
    '2',
    '--out',
    'tune',
  );
  expect([tuned.status, readFileSync(join(path, 'tune/tune.json'), 'utf8')]).toEqual([
    0,
    expect.stringContaining('"powerCoefficient"'),
  ]);
});
