import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { packagePath } from '../../dist/base/package-path.js';
import { framewatt, MAIN } from '../support/cli.js';
import { streamingWorkload } from '../support/streaming-driver.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

const PASSWORD = 'open-sesame';
const folder = scratchFolder();
afterAll(folder.remove);
const inFolder = (...parts) => join(folder.path, ...parts);
const cli = (line) => framewatt(line.split(' '), folder.path);
const resultsIn = (name) => readFileSync(inFolder(name, 'results.json'), 'utf8');

let children;
let address;
let redis;

/** Its `log` grows with all that it prints. Its temporary files go where they are removed even after a kill. */
function start(command, args) {
  mkdirSync(inFolder('tmp'), { recursive: true });
  const env = { ...process.env, FRAMEWATT_CACHE_DIR: cacheDirectory, TMPDIR: inFolder('tmp') };
  const child = Object.assign(spawn(command, args, { cwd: inFolder('tmp'), env }), { log: '' });
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (child.log += text));
  children.push({ child, exit: once(child, 'exit') });
  return child;
}
const until = (check) => vi.waitFor(check, { timeout: 60_000 });
const printed = (child, text) => until(() => expect(child.log).toContain(text));

async function startWorker(flags = [], main = MAIN) {
  const worker = start(process.execPath, [main, 'worker', '--queue', address, '--jobs', '1', ...flags]);
  await printed(worker, 'waiting for jobs');
  return worker;
}

beforeEach(async () => {
  children = [];
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  address = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  redis = start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--requirepass', PASSWORD, '--save', '']);
  await printed(redis, 'Ready to accept connections');
});

afterEach(async () => {
  for (const { child } of children) child.kill('SIGKILL');
  await Promise.all(children.map(({ exit }) => exit));
});

/** A part in two files and a package, which holds its thread for as long as a file is there. */
function writeHeldPart() {
  for (const name of ['parts', 'common']) mkdirSync(inFolder(name), { recursive: true });
  mkdirSync(inFolder('node_modules', 'speeds'), { recursive: true });
  writeFileSync(inFolder('node_modules', 'speeds', 'index.js'), 'exports.half = 5e8;');
  writeFileSync(inFolder('common', 'speed.mjs'), 'export { half as frequencyHz } from "speeds";');
  const part = `import { existsSync, writeFileSync } from 'node:fs';
    import { frequencyHz } from '../common/speed.mjs';
    const [hold, held] = ${JSON.stringify([inFolder('hold'), inFolder('held')])};
    export default { create: () => ({ beforeFrame({ index }) {
      if (index === 2 && existsSync(hold)) writeFileSync(held, String(process.pid));
      while (index === 2 && existsSync(hold));
      return { frequencyHz };
    } }) };`;
  writeFileSync(inFolder('parts', 'held.mjs'), part);
}

test('two workers, one of them killed in mid-job, give the bytes of a local run', async () => {
  writeHeldPart();
  await cli('trace --workload gsm-enc --frames 1 --out gsm.champsim');
  const study =
    'run --workload gsm-dec,pointer-chase,gsm.champsim --frames 3 --policy base,inter+dvs,./parts/held.mjs --rerun';
  expect((await cli(`${study} --out local`)).status).toBe(0);

  const workers = [await startWorker(['--allow-policy-code']), await startWorker(['--allow-policy-code'])];
  writeFileSync(inFolder('hold'), '');
  const running = cli(`${study} --queue ${address} --out remote`);
  const victim = await until(() => {
    const found = workers.find(({ pid }) => `${pid}` === readFileSync(inFolder('held'), 'utf8'));
    expect(found).toBeDefined();
    return found;
  });
  victim.kill('SIGKILL');
  await once(victim, 'exit');
  rmSync(inFolder('hold'));

  const { status, stdout, stderr } = await running;
  expect(status).toBe(0);
  expect(resultsIn('remote')).toBe(resultsIn('local'));
  const count = (word) => victim.log.split(word).length;
  expect(count('started')).toBe(count('finished') + 1);
  const files = readdirSync(inFolder('remote')).map((name) => readFileSync(inFolder('remote', name), 'utf8'));
  expect([stdout, stderr, ...workers.map(({ log }) => log), ...files].join()).not.toContain(PASSWORD);
});

const TINY = 'run --workload ldcelp-enc --frames 4 --rerun';

test('a worker runs policy code only if allowed, and stops when told to', async () => {
  writeHeldPart();
  const worker = await startWorker();
  const { status, stderr } = await cli(`${TINY} --policy base,./parts/held.mjs --queue ${address} --out refused`);
  expect([status, existsSync(inFolder('refused', 'partial', 'results.json'))]).toEqual([3, true]);
  expect(stderr).toContain('start the workers with --allow-policy-code');
  worker.kill('SIGTERM');
  expect(await once(worker, 'exit')).toEqual([143, null]);
});

test("a user's driver travels with its package, and runs only where code is allowed", async () => {
  const manifest = {
    kind: 'wasm',
    module: packagePath('node_modules/lz4-wasm-nodejs/lz4_wasm_nodejs_bg.wasm'),
    driver: packagePath('workloads/examples/lz4-driver.mjs'),
    video: { width: 32, height: 32, framesPerSecond: 30 },
    frames: 2,
  };
  writeFileSync(inFolder('lz4.json'), JSON.stringify(manifest));
  const study = 'run --workload lz4.json --policy base --deadline period --jobs 1 --rerun';
  const wary = await startWorker();
  const { status, stderr } = await cli(`${study} --queue ${address} --out refused`);
  expect(status).toBe(3);
  expect(stderr).toContain('has a driver of yours; start the workers with --allow-policy-code');
  wary.kill('SIGTERM');
  await once(wary, 'exit');
  await startWorker(['--allow-policy-code']);
  await Promise.all([cli(`${study} --out local`), cli(`${study} --queue ${address} --out remote`)]);
  expect(resultsIn('remote')).toBe(resultsIn('local'));
});

test('a run that the workers finished is still there for a study that lost its own cache', async () => {
  const worker = await startWorker(['--no-cache']);
  const line = `run --workload ldcelp-dec --frames 4 --policy base,dvs --queue ${address} --out`;
  const runWith = (name) =>
    framewatt(`${line} ${name}`.split(' '), folder.path, { FRAMEWATT_CACHE_DIR: inFolder(`${name}-cache`) });
  await runWith('first');
  worker.kill('SIGKILL');
  await runWith('second');
  expect(resultsIn('second')).toBe(resultsIn('first'));
});

test('a worker of another build refuses the job', async () => {
  for (const name of ['dist', 'package.json']) cpSync(packagePath(name), inFolder('other', name), { recursive: true });
  symlinkSync(packagePath('node_modules'), inFolder('other', 'node_modules'));
  appendFileSync(inFolder('other', 'dist', 'core', 'pipeline.js'), '// Changed.\n');
  await startWorker([], inFolder('other', 'dist', 'cli', 'main.js'));
  const { status, stderr } = await cli(`${TINY} --policy base --queue ${address} --out other-out`);
  expect(status).toBe(3);
  expect(stderr).toMatch(/refused the job: it has Framewatt .*; install the same release on both/);
});

test('a wrong password, a mistyped flag and a lost server each end with a message that shows no password', async () => {
  const wrong = await cli(`${TINY} --queue ${address.replace(PASSWORD, 'wrong-word')} --out none`);
  expect([wrong.status, wrong.stderr]).toEqual([
    2,
    expect.stringContaining('check the server, the address and the password'),
  ]);
  const mistyped = await cli(`${TINY} --queu=${address}`);
  expect(mistyped.status).toBe(2);

  const waiting = start(process.execPath, [MAIN, ...`${TINY} --queue ${address}`.split(' ')]);
  await printed(waiting, 'finding deadlines');
  expect(waiting.log).toContain('no worker is on');
  redis.kill('SIGKILL');
  expect(await once(waiting, 'close')).toEqual([3, null]);
  expect(wrong.stderr + mistyped.stderr + waiting.log).not.toMatch(/wrong-word|open-sesame|\n\s+at /);
});

const clientOf = () => new Redis(address);

test.each([
  ['every key', () => true],
  ["the job's own key", (key) => key.includes(':run-')],
  ['the list of waiting jobs', (key) => key.endsWith(':wait')],
])('a study that loses %s adds its job again, and its results expire in a day', async (_, isEvicted) => {
  const client = clientOf();
  const waiting = start(process.execPath, [
    MAIN,
    ...`${TINY} --policy base --deadline 1ms --queue ${address}`.split(' '),
  ]);
  await until(async () => expect(await client.llen('bull:framewatt:wait')).toBe(1));
  await client.del((await client.keys('*')).filter(isEvicted));
  await printed(waiting, 'is added again');
  await startWorker();
  expect(await once(waiting, 'close')).toEqual([0, null]);
  const holders = (await client.keys('*')).filter((key) => /:(file|run-.*|events|completed)\b/.test(key));
  const finished = await client.zrange('bull:framewatt:completed', 0, -1);
  expect(finished.length).toBeGreaterThan(0);
  for (const key of ['events', ...finished]) expect(holders).toContain(`bull:framewatt:${key}`);
  await until(async () => {
    for (const key of holders) expect([key, Math.round((await client.ttl(key)) / 3600)]).toEqual([key, 24]);
  });
  client.disconnect();
});

test('a study whose job keeps vanishing fails, and names noeviction', async () => {
  const client = clientOf();
  const waiting = start(process.execPath, [MAIN, ...`${TINY} --policy base --queue ${address}`.split(' ')]);
  const evictor = setInterval(() => client.del('bull:framewatt:wait'), 100);
  const ending = await once(waiting, 'close');
  clearInterval(evictor);
  await client.quit();
  expect([ending, waiting.log]).toEqual([
    [3, null],
    expect.stringMatching(/vanished from Redis 3 times; .*noeviction/),
  ]);
});

test('a driver that does something else on a worker runs here, and one that does the same runs there', async () => {
  const { manifest, saveSteps } = streamingWorkload(inFolder('streaming'));
  const driver = inFolder('streaming', 'driver.mjs');
  const run = (out, env) =>
    framewatt(['run', '--workload', manifest, '--policy', 'base', '--queue', address, '--out', out], folder.path, env);
  const cyclesIn = (out) => JSON.parse(resultsIn(out)).runs[0].summary.cycles;
  const worker = await startWorker(['--allow-policy-code']);
  const cache = { FRAMEWATT_CACHE_DIR: inFolder('streaming', 'cache') };
  // The streamed file does not travel with the driver.
  expect(await run('beside', cache)).toMatchObject({ status: 0, stderr: expect.stringContaining('its jobs run here') });

  const steps = JSON.stringify(inFolder('streaming', 'steps.txt'));
  writeFileSync(driver, readFileSync(driver, 'utf8').replace("new URL('steps.txt', import.meta.url)", steps));
  saveSteps(20_000);
  expect((await run('shared', cache)).stderr).not.toContain('its jobs run here');
  await printed(worker, 'finished mine under base');
  expect((await run('other', { ...cache, MORE_STEPS: '10000' })).stderr).toContain('its jobs run here');
  expect(['shared', 'other'].map((out) => cyclesIn(out) / cyclesIn('beside'))).toEqual([
    expect.closeTo(2, 1),
    expect.closeTo(3, 1),
  ]);
});
