import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { buildProgram } from '../../dist/guest/load-program.js';
import { Tracer } from '../../dist/guest/tracer.js';
import { InputError } from '../../dist/index.js';
import { unpackOps } from '../support/ops.js';
import { assemble, traceCall } from '../support/wasm.js';
import { scratchFolder } from '../support/workloads.js';

const SUM_LOOP = `(memory (export "memory") 1)
  (func (export "f") (param i32) (result i32) (local i32)
    (loop
      (i32.store (i32.and (local.get 0) (i32.const 0xffc)) (local.tee 1 (i32.add (local.get 1) (local.get 0))))
      (br_if 0 (local.tee 0 (i32.sub (local.get 0) (i32.const 1)))))
    (local.get 1))`;

test('no operation is lost or repeated when the buffers fill in the middle of a block', () => {
  const { result, ops } = traceCall(`(func (export "g")) ${SUM_LOOP}`, [50_000]);
  expect(result).toBe((50_000 * 50_001) / 2);
  expect(ops).toHaveLength(5 * 50_000 + 3);
  const addresses = ops.filter(({ kind }) => kind === 'store').map(({ address }) => address);
  expect(addresses).toEqual(Array.from({ length: 50_000 }, (_, index) => (50_000 - index) & 0xffc));
});

test('random expressions give the same result and memory with probes as without', () => {
  const { expression } = fc.letrec((tie) => {
    const combine = (count, write) =>
      fc.tuple(...new Array(count).fill(tie('expression'))).map((parts) => write(...parts));
    const address = (value) => `(i32.and ${value} (i32.const 255))`;
    return {
      expression: fc.oneof(
        { maxDepth: 5 },
        fc.constantFrom('(local.get 0)', '(local.get 1)', '(i32.const 0)', '(i32.const 77)'),
        combine(2, (a, b) => `(i32.mul ${a} (i32.add ${b} (i32.const 3)))`),
        combine(2, (a, b) => `(i32.lt_u ${a} ${b})`),
        combine(1, (a) => `(local.tee 1 ${a})`),
        combine(1, (a) => `(i32.load ${address(a)})`),
        combine(3, (a, b, c) => `(if (result i32) ${a} (then ${b}) (else ${c}))`),
        combine(3, (a, b, c) => `(block (result i32) (drop (br_if 0 ${a} ${b})) ${c})`),
        combine(3, (a, b, c) => `(block (result i32) (i32.store ${address(a)} ${b}) ${c})`),
        combine(2, (a, b) => `(i32.sub (call $swap ${a} ${b}))`),
        combine(2, (a, b) => `(block (result i32) ${a} ${b} (block (param i32 i32) (result i32) (i32.xor)))`),
      ),
    };
  });
  fc.assert(
    fc.property(expression, fc.integer(), (body, argument) => {
      const fields = `(memory (export "memory") 1)
        (func $swap (param i32 i32) (result i32 i32) (local.get 1) (local.get 0))
        (func (export "f") (param i32) (result i32) (local i32) ${body})`;
      const plain = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(assemble(fields)))).exports;
      const { result, exports, ops } = traceCall(fields, [argument]);
      expect(result).toBe(plain.f(argument));
      expect(Buffer.from(exports.memory.buffer).equals(Buffer.from(plain.memory.buffer))).toBe(true);
      // Control flows from each operation to the next with no gap.
      const successors = ops.map(({ address, bytes, codeAddress }) =>
        address !== undefined && !bytes ? address : codeAddress + 4,
      );
      expect(successors.slice(0, -1)).toEqual(ops.slice(1).map(({ codeAddress }) => codeAddress));
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('a start function still runs, untraced', () => {
  const { result, kinds } = traceCall(`(global $g (mut i32) (i32.const 0)) (start $init)
    (func $init (global.set $g (i32.const 42))) (func (export "f") (result i32) (global.get $g))`);
  expect([result, kinds]).toEqual([42, 'intAlu return']);
});

test('calls outside a trace yield no operations', () => {
  let words = 0;
  const tracer = new Tracer(buildProgram(assemble(SUM_LOOP)), (ops) => {
    words += ops.length;
  });
  const { f } = tracer.instantiate({}).exports;
  f(100_000);
  tracer.trace(() => f(1));
  f(100_000);
  expect(words / 4).toBe(5 + 3);
});

test('a table index that the linker has padded to five bytes is read whole', () => {
  const path = assemble(`(table funcref (elem $g)) (func $g (result i32) (i32.const 7))
    (func (export "f") (result i32) (call_indirect (result i32) (i32.const 0)) nop nop nop nop)`);
  writeFileSync(path, readFileSync(path, 'hex').replace('11000001010101', '11008080808000'), 'hex');
  expect(readFileSync(path, 'hex')).toContain('8080808000');
  const kinds = [];
  const tracer = new Tracer(buildProgram(path), (ops) => kinds.push(...unpackOps(ops).map(({ kind }) => kind)));
  expect(tracer.trace(tracer.instantiate({}).exports.f)).toBe(7);
  expect(kinds).toEqual(['indirectCall', 'intAlu', 'return', 'intAlu', 'return']);
});

test('an instruction that cannot be traced is named', () => {
  const build = () => buildProgram(assemble('(func $f (return_call $f))'));
  expect(build).toThrow(InputError);
  expect(build).toThrow('return_call');
});

test('a damaged cache entry is made again, and a cache that cannot be written is done without', () => {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  const path = assemble(SUM_LOOP);
  buildProgram(path, { cacheDirectory: folder.path });
  const entry = join(folder.path, readdirSync(folder.path)[0]);
  const intact = readFileSync(entry);
  writeFileSync(entry, intact.with(intact.length - 1, 0xff));
  buildProgram(path, { cacheDirectory: folder.path });
  expect(readFileSync(entry)).toEqual(intact);
  expect(buildProgram(path, { cacheDirectory: join(entry, 'below-a-file') }).splicedModule).toBeInstanceOf(
    WebAssembly.Module,
  );
});
