import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { buildProgram } from '../../dist/guest/load-program.js';
import { BlockCounter } from '../../dist/guest/sampling/block-counter.js';
import { COUNTING } from '../../dist/guest/sampling/counting-splice.js';
import { InputError } from '../../dist/index.js';
import { demandKeyOf } from '../../dist/study/jobs/job-cache.js';
import { guestOf, observeWorkload, traceWorkload } from '../../dist/workload/trace.js';
import { unpackOps } from '../support/ops.js';
import { assemble } from '../support/wasm.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

/** Each of its two functions multiplies as often as its argument says. */
const multiplying = (
  name,
) => `(func (export "${name}") (param i32) (result i32) (block (loop (br_if 1 (i32.eqz (local.get 0)))
  (drop (i32.mul (local.get 0) (local.get 0))) (local.set 0 (i32.sub (local.get 0) (i32.const 1))) (br 0))) (i32.const 73))`;
const CODEC = `${multiplying('work')} ${multiplying('copy')} (func (export "trap") unreachable) (func (export "spin") (loop (br 0)))`;

let saves = 0;
function saved(files) {
  const directory = join(folder.path, `driver-${saves++}`);
  mkdirSync(directory);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
  return directory;
}

const manifestOf = (driver, fields = CODEC) => ({
  name: 'mine',
  kind: 'wasm',
  module: assemble(fields),
  driver,
  frames: 3,
  period: '20ms',
});
const prepareManifest = (manifest) => prepare(manifest, undefined, folder.path);

/** `body` is that of the driver's set-up. */
function driven(body, settings, fields) {
  const directory = saved({ 'driver.cjs': `module.exports = async ({ instantiate, wasm }) => {\n${body}\n};` });
  return prepareManifest({ ...manifestOf(join(directory, 'driver.cjs'), fields), ...settings });
}

async function countsOf(workload, kind = 'intMultiply') {
  const counts = [0];
  await traceWorkload(workload, {
    onOps: (ops) => counts.push(counts.pop() + unpackOps(ops).filter((op) => op.kind === kind).length),
    onFrame: () => counts.push(0),
  });
  return counts.slice(0, -1);
}

const START = 'const { work, copy, trap, spin } = instantiate().exports;';

test('all that a frame calls is simulated, or only its frame function, and never the set-up', async () => {
  const body = `${START} work(100); return (index) => { copy(10); work(index); work(1); };`;
  expect(await countsOf(await driven(body))).toEqual([11, 12, 13]);
  expect(await countsOf(await driven(body, { start: 5 }))).toEqual([16, 17, 18]);
  const narrowed = await driven(body, { frameFunction: 'work', frameTypes: { 73: 'I' } });
  expect(await countsOf(narrowed)).toEqual([1, 2, 3]);
  expect(narrowed.frames[0]).toEqual({ type: 'I' });
});

test('a frame gives its type and size, or the end', async () => {
  const body = `${START} return async (index) => (work(1), index < 2 ? { type: 'IP'[index], bytes: 9 - index } : null);`;
  expect((await driven(body)).frames).toEqual([
    { type: 'I', bytes: 9 },
    { type: 'P', bytes: 8 },
  ]);
});

test.each([
  'new WebAssembly.Instance(new WebAssembly.Module(wasm), {})',
  '(await WebAssembly.instantiate(Uint8Array.from(wasm).buffer, {})).instance',
  'await WebAssembly.instantiate(await WebAssembly.compile(wasm))',
  '(await WebAssembly.instantiateStreaming(new Response(wasm))).instance',
])('glue gets the traced instance from %s', async (making) => {
  const body = `const made = ${making}; return () => { made.exports.work(made instanceof WebAssembly.Instance ? 2 : 0); };`;
  expect(await countsOf(await driven(body))).toEqual([2, 2, 2]);
});

test('time, chance and the state of modules are the same in every run', async () => {
  const workload = await driven(`${START} exports.runs = (exports.runs ?? 0) + 1;
    return (index) => { work([Date.now() + +new Date() + performance.now(), Math.floor(1000 * Math.random()), exports.runs][index]); };`);
  const first = await countsOf(workload);
  expect([first[0], first[2]]).toEqual([1 + 2 + 3, 1]);
  expect(await countsOf(workload)).toEqual(first);
});

test("a copy that Emscripten's glue makes for the guest is simulated", async () => {
  const fields = `(import "a" "f" (func $copy (param i32 i32 i32))) (memory (export "memory") 1)
    (func (export "work") (call $copy (i32.const 4096) (i32.const 0) (i32.const 1024)))`;
  const withImport = (text) => `let P; const { work, memory } = instantiate({ a: { f: ${text} } }).exports;
    P = new Uint8Array(memory.buffer); return () => { work(); };`;
  const inside = '(memory 1) (func (export "work") (memory.copy (i32.const 4096) (i32.const 0) (i32.const 1024)))';
  const expected = await countsOf(await driven(`${START} return () => { work(); };`, {}, inside), 'store');
  expect(expected[0]).toBeGreaterThan(0);
  for (const text of [
    '(a,c,e)=>P.copyWithin(a,c,c+e)',
    'function copy(dest, src, num) { P.copyWithin(dest, src, src + num); }',
  ])
    expect(await countsOf(await driven(withImport(text), {}, fields), 'store')).toEqual(expected);
});

test.each([
  ['its own', '(memory (export "memory") 1)', 'const { size, memory } = instantiate().exports;'],
  [
    'an imported',
    '(import "env" "unused" (func)) (import "env" "memory" (memory 1 9)) (import "env" "later" (func))',
    `const memory = new WebAssembly.Memory({ initial: 1, maximum: 9 });
     const { size } = new WebAssembly.Instance(new WebAssembly.Module(wasm), { env: { memory } }).exports;`,
  ],
])('glue can grow %s memory while blocks are counted', async (_, memory, start) => {
  const body = `${start} return (index) => { if (memory.grow(2) !== 1 + 2 * index || size() !== 3 + 2 * index) throw 'wrong size'; };`;
  const workload = await driven(body, {}, `${memory} (func (export "size") (result i32) (memory.size))`);
  const counter = new BlockCounter(buildProgram(...guestOf(workload), COUNTING));
  const counts = [];
  await observeWorkload(workload, counter, () => counts.push([...counter.takeCounts()]));
  expect(counts).toEqual(new Array(3).fill([0, 1]));
});

test('what a driver loads is in the digests, and runs need none of the originals', async () => {
  const withCount = async (count) => {
    const directory = saved({
      'driver.cjs': `module.exports = ({ instantiate }) => { ${START} return () => { work(require('./count.cjs')); }; };`,
      'count.cjs': "module.exports = Number(require('node:fs').readFileSync(__dirname + '/count.txt'));",
      'count.txt': `${count}`,
    });
    const workload = await prepareManifest(manifestOf(join(directory, 'driver.cjs')));
    rmSync(directory, { recursive: true });
    return workload;
  };
  const [four, again, five] = [await withCount(4), await withCount(4), await withCount(5)];
  expect(again.sourceDigests).toEqual(four.sourceDigests);
  expect(five.sourceDigests).not.toEqual(four.sourceDigests);
  expect(five.input.sha256).not.toBe(four.input.sha256);
  expect(await countsOf(five)).toEqual([5, 5, 5]);
});

test('the key of a run follows the blocks, the addresses and the types that a driver brings about, and nothing else', async () => {
  const fields = `${CODEC} (memory 1) (func (export "load") (param i32) (drop (i32.load (local.get 0))))`;
  const directory = saved({
    'driver.cjs': `module.exports = ({ instantiate }) => {
      const { work, load } = instantiate().exports;
      const [count, address, type, setUp] = process.env.FRAMEWATT_TEST_SETTINGS.split(' ');
      work(setUp);
      return () => (work(count), load(address), { type });
    };`,
  });
  const manifest = manifestOf(join(directory, 'driver.cjs'), fields);
  const keys = [];
  for (const settings of ['4 0 I 1', '4 0 I 9', '5 0 I 1', '4 64 I 1', '4 0 P 1']) {
    vi.stubEnv('FRAMEWATT_TEST_SETTINGS', settings);
    keys.push(demandKeyOf(await prepareManifest(manifest), {}));
  }
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 2, 3, 4]);
});

test.each([
  [`${START} return () => { throw new Error('no'); };`, 'in frame 0: its driver threw: no (driver.cjs:2)'],
  [`${START} return () => trap();`, 'in frame 0: it trapped (unreachable)'],
  [`${START} spin();`, 'before frame 0: it ran past its budget'],
  [`${START} return () => { try { spin(); } catch {} };`, 'in frame 0: it ran past its budget'],
  [`${START} return () => {};`, 'its driver did not call it'],
  [`${START} return () => (work(1), { bytes: 1.5 });`, 'the size 1.5'],
  [`${START} return () => (work(1), { type: ['I'] });`, 'the frame type ["I"]'],
  [`${START} return () => null;`, 'the end before its first frame'],
  [`${START} instantiate();`, 'instantiated it twice'],
  [START, 'returned no function'],
  ['return () => {};', 'did not instantiate it'],
  ['}; module.exports = { other: 1', 'driver.cjs exports no driver'],
  ['}; require("./absent"); {', 'driver.cjs does not load'],
])('%s is refused', async (body, message) => {
  const error = await driven(body, { instructionBudget: 100_000 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});
