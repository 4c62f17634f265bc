import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { traceWorkload } from '../../dist/workload/trace.js';
import { unpackOps } from '../support/ops.js';
import { assemble } from '../support/wasm.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

const prepareModule = (module, settings) =>
  prepare(
    { name: 'mine', kind: 'wasm', module, frameFunction: 'frame', frames: 3, period: '20ms', ...settings },
    undefined,
    folder.path,
  );

async function framesOf(fields, settings) {
  const frames = [];
  let frame = [];
  await traceWorkload(await prepareModule(assemble(fields), settings), {
    onOps: (ops) => frame.push(...unpackOps(ops)),
    onFrame: () => {
      frames.push(frame);
      frame = [];
    },
  });
  return frames;
}

const multiplies = (frames) => frames.map((ops) => ops.filter(({ kind }) => kind === 'intMultiply').length);

/** Multiplies as often as local 0 says. */
const MULTIPLY = `(block (loop (br_if 1 (i32.eqz (local.get 0)))
  (drop (i32.mul (local.get 0) (local.get 0))) (local.set 0 (i32.sub (local.get 0) (i32.const 1))) (br 0)))`;
const wasi = (name, signature) => `(import "wasi_snapshot_preview1" "${name}" (func $${name} ${signature}))`;
const EXIT = wasi('proc_exit', '(param i32)');
const FRAME = `(func $frame (param i32) ${MULTIPLY})`;
const command = (body, imports = '') =>
  `${imports} (memory (export "memory") 1) ${FRAME} (func (export "_start") ${body})`;

describe('a bare module', () => {
  test("has its export called with each frame's index, after an untraced set-up", async () => {
    const fields = `(global $base (mut i32) (i32.const 0))
      (func (export "_initialize") (global.set $base (i32.mul (i32.const 2) (i32.const 5))))
      (func (export "frame") (param i32) (local.set 0 (i32.add (local.get 0) (global.get $base))) ${MULTIPLY})`;
    expect(multiplies(await framesOf(fields))).toEqual([10, 11, 12]);
  });

  test.each(['', '(param i64)', '(param f64) (result f64) (local.get 0)'])(
    'may have the signature "%s"',
    async (signature) => {
      expect((await framesOf(`(func $frame ${signature})`)).map((ops) => ops.at(-1).kind)).toEqual([
        'return',
        'return',
        'return',
      ]);
    },
  );
});

describe('a WASI command', () => {
  test('has a frame for each call of a function that only the name section knows, and nothing between them', async () => {
    const between = '(drop (i32.mul (i32.const 2) (i32.const 2)))';
    const calls = [4, 0, 2, 9].map((count) => `${between} (call $frame (i32.const ${count}))`).join(' ');
    expect(multiplies(await framesOf(command(calls)))).toEqual([4, 0, 2]);
  });

  test('that ends early gives the frames that it finished', async () => {
    const fields = `${EXIT} (func $frame (param i32) (if (local.get 0) (then (call $proc_exit (i32.const 0)))))
      (func (export "_start") (call $frame (i32.const 0)) (call $frame (i32.const 1)))`;
    expect(await framesOf(fields)).toHaveLength(1);
  });

  test('has one frame for a recursive call, however the function is left', async () => {
    const fields = `(func $frame (param i32) (result i32)
        (drop (i32.mul (local.get 0) (local.get 0)))
        (drop (br_if 0 (i32.const 0) (i32.eqz (local.get 0))))
        (if (i32.eq (local.get 0) (i32.const 9)) (then (return (i32.const 1))))
        (call $frame (i32.sub (local.get 0) (i32.const 1))))
      (func (export "_start") (drop (call $frame (i32.const 3))) (drop (call $frame (i32.const 9))) (drop (call $frame (i32.const 0))))`;
    expect(multiplies(await framesOf(fields))).toEqual([4, 1, 1]);
  });

  test('sees the same time and random numbers in every run', async () => {
    const imports =
      wasi('clock_time_get', '(param i32 i64 i32) (result i32)') + wasi('random_get', '(param i32 i32) (result i32)');
    const body = `(drop (call $clock_time_get (i32.const 0) (i64.const 0) (i32.const 0))) (drop (call $random_get (i32.const 8) (i32.const 2)))
      (call $frame (i32.load8_u (i32.const 1))) (call $frame (i32.load8_u (i32.const 8))) (call $frame (i32.load8_u (i32.const 9)))`;
    const first = multiplies(await framesOf(command(body, imports)));
    // The second byte of a millisecond in nanoseconds, and the top bytes of the generator's first two states.
    expect(first).toEqual([0x42, 0x3c, 0x47]);
    expect(multiplies(await framesOf(command(body, imports)))).toEqual(first);
  });
});

describe('a module that cannot be run gets a message with its name and the cause', () => {
  const budget = { instructionBudget: 100_000 };

  test.each([
    [
      '(func (export "frame") (param i32) (drop (i32.div_u (i32.const 1) (i32.sub (local.get 0) (i32.const 2)))))',
      {},
      /in frame 2: it trapped \(divide by zero\)/,
    ],
    [command('unreachable'), {}, /before frame 0: it trapped \(unreachable\)/],
    ['(func $frame (call $frame))', {}, /in frame 0: it trapped \(Maximum call stack/],
    ['(import "env" "abort" (func $abort)) (func $frame (call $abort))', {}, 'it called abort'],
    [command('(call $proc_exit (i32.const 7))', EXIT), {}, 'exited with status 7'],
    [command('nop'), {}, 'without a whole call of "frame"'],
    [
      '(func $frame (loop (br 0)))',
      budget,
      'in frame 0: it ran past its budget of 100000 operations; raise instructionBudget',
    ],
    [command('(call $frame (i32.const 1)) (loop (br 0))'), budget, 'before frame 1: it ran past its budget'],
    ['(func $frame) (func $init (loop (br 0))) (start $init)', budget, 'before frame 0: it ran past its budget'],
    [
      command('(loop (memory.fill (i32.const 0) (i32.const 0) (i32.const 65536)) (br 0))'),
      budget,
      'ran past its budget',
    ],
    ['(func (export "frames"))', {}, 'unknown frame function "frame"; did you mean "frames"?'],
    ['(func $frame (param i32 i32))', {}, 'takes several arguments'],
    ['(import "env" "sin" (func $sin)) (func $frame (call $sin))', {}, 'in frame 0: it called its import env.sin'],
    ['(import "env" "memory" (memory 1)) (func $frame)', {}, 'imports env.memory'],
    ['(memory 1 1 shared) (func $frame)', {}, 'uses shared memory'],
    ['(tag $e) (func $frame (try (do (throw $e)) (catch_all)))', {}, 'uses the instruction try'],
  ])('%s', async (fields, settings, message) => {
    const module = assemble(fields);
    const error = await prepareModule(module, settings).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(module);
    expect(error.message).toMatch(message);
  });

  test('a file that is not WebAssembly', async () => {
    writeFileSync(join(folder.path, 'text.wasm'), '(module)');
    await expect(prepareModule(join(folder.path, 'text.wasm'))).rejects.toThrow('not a WebAssembly module');
  });

  test('the budget is for each frame, not for the run', async () => {
    const fields = `(func $frame (param i32) (local.set 0 (i32.const 1000)) ${MULTIPLY})`;
    // A move, four operations a round, the branch out and the return.
    const operations = 1 + 4 * 1000 + 2;
    expect((await framesOf(fields, { instructionBudget: operations })).map(({ length }) => length)).toEqual(
      new Array(3).fill(operations),
    );
    await expect(framesOf(fields, { instructionBudget: operations - 2 })).rejects.toThrow('ran past its budget');
  });
});
