import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { timeLeft } from '../../dist/cli/progress-bar.js';
import { framewatt, MAIN } from '../support/cli.js';
import { storedText } from '../support/results.js';
import { tone, wavFile } from '../support/wav.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const inFolder = (...parts) => join(folder.path, ...parts);
const run = (line, env) => framewatt(line.split(' '), folder.path, env);
const TINY = 'run --workload gsm-enc --frames 2 --policy base';

test('results.json has the same bytes for any --jobs, cache and time zone, and holds the contract', async () => {
  const study = 'run --workload gsm-dec,ldcelp-dec --frames 4 --policy base,inter+intra+dvs,oracle+dvs';
  const one = await run(`${study} --jobs 1 --out one`);
  const two = await run(`${study} --jobs 2 --no-cache --out two`, {
    TZ: 'Asia/Tokyo',
    FRAMEWATT_CACHE_DIR: inFolder('unused'),
  });
  expect([one.status, two.status, existsSync(inFolder('unused'))]).toEqual([0, 0, false]);
  const files = readdirSync(inFolder('one'));
  expect(files.filter((name) => !name.endsWith('.svg')).sort()).toEqual([
    'frames.csv',
    'report.html',
    'report.md',
    'results.json',
    'runs.csv',
  ]);
  expect((await run(`${study} --verbose --out all`)).stdout).toContain(
    (await run('report one/results.json --out again')).stdout,
  );
  const contents = (directory) =>
    files.filter((name) => name !== 'results.json').map((name) => readFileSync(inFolder(directory, name), 'utf8'));
  expect(contents('again')).toEqual(contents('one'));
  const text = readFileSync(inFolder('one', 'results.json'), 'utf8');
  expect(readFileSync(inFolder('two', 'results.json'), 'utf8')).toBe(text);

  const { formatVersion, config, runs } = JSON.parse(text);
  expect([formatVersion, config.machine.window.entries, runs.length]).toEqual([1, 128, 6]);
  expect(runs[1]).toMatchObject({ workload: 'gsm-dec', policy: 'inter+intra+dvs', machine: 'r10k' });
  const keys = (list) => expect.arrayContaining(list.split(' '));
  expect(Object.keys(runs[1].summary)).toEqual(
    keys('frames instructions cycles ipc timeS energyJ energyByUnitJ misses missRate meanWindow meanAlus meanFpus'),
  );
  expect(Object.keys(runs[1].frames[0])).toEqual(
    keys('type instructions cycles timeS deadlineS energyJ frequencyHz missed'),
  );

  expect(runs[1].frames[0].bytes).toBe(33);

  expect(one.stdout).toMatch(/Policy +Saving +Missed +Oracle gap\n.*\n\nUse [^\n]*(\n[^\n]+)+\n$/s);
  expect(one.stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  expect(one.stdout).toContain('generated speech');
  expect(one.stdout).toBe(two.stdout);
});

test('an input appears by name alone, and a short one is reported', async () => {
  writeFileSync(inFolder('talk.wav'), wavFile(tone(480), 8000));
  const { status, stdout } = await run(
    `run --workload gsm-enc --frames 9 --policy base --input ${inFolder('talk.wav')} --out input`,
  );
  expect(status).toBe(0);
  expect(stdout).toContain('it gave 3 of the 9 frames');
  expect(readFileSync(inFolder('input', 'results.json'), 'utf8')).not.toContain(folder.path);
});

test.each([
  ['run --workload gsm-dce', 'did you mean "gsm-dec"'],
  ['run --worklod gsm-dec', 'Did you mean --workload'],
  ['rnu', 'Did you mean run'],
  ['list polices', 'did you mean "policies"'],
  ['run --frames 0', 'Give a whole number'],
  ['run --jobs two', 'Give a whole number'],
  ['run --deadline 0ms', 'more than zero'],
  [`${TINY} --input junk.wav`, 'FFmpeg cannot read junk.wav'],
  [`${TINY} --out junk.wav/out`, 'is a file'],
  ['run --workload mp3-dec --frames 1 --set workload.decoder.ffmpeg=mp9', 'unknown audio decoder "mp9"; did you mean'],
])('%s ends with status 2, a message and no output', async (line, message) => {
  writeFileSync(inFolder('junk.wav'), 'junk');
  const { status, stdout, stderr } = await run(line);
  expect([status, stdout, existsSync(inFolder('framewatt-results'))]).toEqual([2, '', false]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('a failure that is not in the input ends with status 3', async () => {
  const { status, stderr } = await run(TINY, { TMPDIR: inFolder('absent') });
  expect(status).toBe(3);
  expect(stderr).toMatch(/^framewatt: .*absent.*\n$/);
});

test.each([
  ['SIGINT', 130],
  ['SIGHUP', 129],
])('%s leaves earlier results and no scratch files', async (signal, status) => {
  for (const name of ['kept', 'tmp']) mkdirSync(inFolder(name), { recursive: true });
  writeFileSync(inFolder('kept', 'results.json'), storedText);
  const env = { ...process.env, TMPDIR: inFolder('tmp') };
  const child = spawn(process.execPath, [MAIN, ...'run --workload gsm-enc --no-cache --out kept'.split(' ')], {
    cwd: folder.path,
    env,
  });
  child.stderr.on('data', (text) => text.includes('finding deadlines') && child.kill(signal));
  expect(await once(child, 'exit')).toEqual([status, null]);
  expect([readdirSync(inFolder('tmp')), readFileSync(inFolder('kept', 'results.json'), 'utf8')]).toEqual([
    [],
    storedText,
  ]);
});

test('list shows each topic, and its JSON of a machine is a machine file', async () => {
  const { stdout } = await run('list');
  for (const name of ['mpeg2-enc', 'hazard-fu', ':period=200', 'r10k', 'very-tight', 'quick'])
    expect(stdout).toContain(name);
  const [machine] = JSON.parse((await run('list machines --json')).stdout);
  writeFileSync(inFolder('copy.json'), JSON.stringify(machine));
  expect((await run(`${TINY} --machine copy.json --out copy`)).status).toBe(0);
  expect(Object.keys(JSON.parse((await run('list --json')).stdout))).toEqual([
    'workloads',
    'policies',
    'machines',
    'devices',
    'deadlines',
    'studies',
  ]);
});

test('inspect shows each frame type, as a table or as JSON', async () => {
  const { stdout } = await run('inspect ldcelp-dec --frames 8');
  expect(stdout).toMatch(/Frame type +plain +adapt +all\n.*\nFrames +6 +2 +8\n/);
  const { byType, all } = JSON.parse((await run('inspect ldcelp-dec --frames 8 --json')).stdout);
  expect(all.instructions.mean).toBeCloseTo(
    (6 * byType.plain.instructions.mean + 2 * byType.adapt.instructions.mean) / 8,
    6,
  );
});

test('the time left follows from the share that is done', () => {
  expect([timeLeft(10_000, 0.25), timeLeft(25_000, 0.2), timeLeft(10, 0)]).toEqual([
    '30 s left',
    '1 min 40 s left',
    '',
  ]);
});
