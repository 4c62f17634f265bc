import { describe, expect, test } from 'vitest';
import { producersOf, traceCall } from '../support/wasm.js';

const f = (body, signature = '(param i32 i32) (result i32)') =>
  `(memory 1) (func (export "f") ${signature} (local i32) ${body})`;
const accesses = (ops) =>
  ops.filter(({ bytes }) => bytes).map(({ kind, address, bytes }) => `${kind} ${address}+${bytes}`);

describe('registers', () => {
  test('locals are registers and constants are immediates', () => {
    const { kinds, ops } = traceCall(
      f('(local.set 2 (i32.mul (local.get 0) (i32.const 3))) (i32.add (local.get 2) (local.get 1))'),
    );
    expect(kinds).toBe('intMultiply intAlu return');
    expect(producersOf(ops)).toEqual([[], [0], []]);
    expect(ops[0].sources.filter(Boolean)).toHaveLength(1);
  });

  test('a copy between locals and a constant in a local each need a move, and a drop needs nothing', () => {
    const body = '(local.set 2 (local.get 0)) (local.set 0 (i32.const 1)) (drop (local.get 1)) (local.get 0)';
    expect(traceCall(f(body)).kinds).toBe('intAlu intAlu return');
  });

  test('a value on the stack survives a write to its local', () => {
    const body = `(local.set 1 (i32.div_u (local.get 0) (i32.const 3)))
      (local.get 1) (local.set 1 (i32.mul (local.get 0) (local.get 0))) (i32.sub (local.get 1))`;
    const { kinds, ops } = traceCall(f(body));
    expect(kinds).toBe('intDivide intAlu intMultiply intAlu return');
    expect(producersOf(ops)).toEqual([[], [0], [], [1, 2], []]);
  });

  test('a selection depends on all three operands', () => {
    const square = (local) => `(i32.mul (local.get ${local}) (local.get ${local}))`;
    expect(producersOf(traceCall(f(`(select ${square(0)} ${square(1)} ${square(1)})`)).ops)[3]).toEqual([0, 1, 2]);
  });

  test('a global carries a dependence between functions', () => {
    const { ops, kinds } = traceCall(`(global $g (mut i32) (i32.const 1))
      (func $square (global.set $g (i32.mul (global.get $g) (global.get $g))))
      (func (export "f") (result i32) (call $square) (i32.clz (global.get $g)))`);
    expect(kinds).toBe('call intMultiply return intAlu return');
    expect(producersOf(ops)[3]).toEqual([1]);
  });
});

describe('control', () => {
  test('a compare fuses with its branch, even negated, and the branch knows where it went', () => {
    const loop =
      '(loop (br_if 0 (i32.eqz (i32.ge_u (local.tee 0 (i32.add (local.get 0) (i32.const 1))) (local.get 1))))) (local.get 0)';
    const { kinds, ops, result } = traceCall(f(loop), [0, 2]);
    expect([result, kinds]).toEqual([2, 'intAlu branch intAlu branch return']);
    expect(producersOf(ops)).toEqual([[], [0], [0], [2], []]);
    expect([ops[1].address, ops[3].address]).toEqual([ops[0].codeAddress, ops[3].codeAddress + 4]);
  });

  test('a floating-point compare stays on its own unit', () => {
    const body = '(if (f32.lt (local.get 0) (local.get 1)) (then nop))';
    expect(traceCall(f(body, '(param f32 f32)'), [1, 2]).kinds).toBe('float branch return');
  });

  test.each([
    [1, 'branch intMultiply jump intAlu return', 1, 3],
    [0, 'branch intDivide intAlu return', 1, 2],
  ])("an if's result comes from the arm that ran (condition %d)", (condition, expected, producer, consumer) => {
    const body = `(i32.clz (if (result i32) (local.get 0)
      (then (i32.mul (local.get 1) (local.get 1))) (else (i32.div_s (local.get 1) (i32.const 2)))))`;
    const { kinds, ops } = traceCall(f(body), [condition, 5]);
    expect(kinds).toBe(expected);
    expect(producersOf(ops)[consumer]).toEqual([producer]);
  });

  test('a branch table is an indirect jump, and unreachable code yields nothing', () => {
    const body = `(block (block (br_table 0 1 (local.get 0)) (i32.add) (block (result i32) (i32.const 1)) (drop) (drop))
      (return (i32.mul (local.get 1) (local.get 1)))) (i32.clz (local.get 1))`;
    expect(traceCall(f(body), [0, 3]).kinds).toBe('indirectJump intMultiply return');
    expect(traceCall(f(body), [1, 3]).kinds).toBe('indirectJump intAlu return');
  });

  test("arguments and results carry dependences through a call, and the caller's locals outlive it", () => {
    const { kinds, ops } = traceCall(`(table funcref (elem $g))
      (func $g (param i32) (result i32) (local i32) (local.tee 1 (i32.div_u (local.get 0) (i32.const 3))))
      (func (export "f") (param i32) (result i32) (local i32)
        (local.set 1 (i32.clz (local.get 0)))
        (i32.add (call_indirect (param i32) (result i32) (i32.mul (local.get 0) (local.get 0)) (i32.const 0)) (local.get 1)))`);
    expect(kinds).toBe('intAlu intMultiply indirectCall intDivide intAlu return intAlu return');
    expect(producersOf(ops)).toEqual([[], [], [], [1], [3], [], [4, 0], []]);
    expect([ops[2].address, ops[5].address]).toEqual([ops[3].codeAddress, ops[2].codeAddress + 4]);
  });

  test('each level of a recursion has its own registers, even when it leaves by a branch', () => {
    const { ops, kinds } = traceCall(
      `(func $f (export "f") (param i32) (local i32)
        (local.set 1 (i32.mul (local.get 0) (local.get 0)))
        (br_if 0 (i32.eqz (local.get 0)))
        (call $f (i32.const 0))
        (drop (i32.div_u (local.get 1) (i32.const 3))))`,
      [1],
    );
    expect(kinds).toBe('intMultiply branch intAlu call intMultiply branch return intDivide return');
    expect(producersOf(ops)[7]).toEqual([0]);
  });

  test('a call of an import returns, so the return stack stays balanced', () => {
    const { kinds, ops } = traceCall('(import "host" "g" (func $g)) (func (export "f") (call $g))', [], {
      host: { g() {} },
    });
    expect(kinds).toBe('call return return');
    expect(ops[1].address).toBe(ops[0].codeAddress + 4);
  });
});

describe('memory', () => {
  test('accesses have their effective address and width', () => {
    const body = `(i64.store16 offset=6 (local.get 0) (i64.load8_s offset=1 (local.get 1)))
      (f64.store (local.get 0) (f64.const 1))
      (v128.store32_lane 1 (local.get 0) (v128.load16_lane offset=2 0 (local.get 1) (v128.load (local.get 0))))
      (v128.store (local.get 0) (i32x4.add (v128.load8x8_u (local.get 1)) (v128.load32_splat (local.get 1))))
      (i32.atomic.rmw16.cmpxchg_u (local.get 0) (i32.const 0) (i32.const 1))`;
    expect(accesses(traceCall(f(body), [100, 200]).ops)).toEqual([
      ...['load 201+1', 'store 106+2', 'store 100+8'],
      ...['load 100+16', 'load 202+2', 'store 100+4'],
      ...['load 200+8', 'load 200+4', 'store 100+16'],
      ...['load 100+2', 'store 100+2'],
    ]);
  });

  test('a SIMD instruction is one operation on the unit of its lanes', () => {
    const body = `(local.set 0 (i32x4.extract_lane 0 (f32x4.sqrt (f32x4.add (f32x4.splat (f32.const 2))
      (i16x8.mul (i8x16.splat (local.get 0)) (v128.const i64x2 1 1))))))`;
    expect(traceCall(f(body, '(param i32)')).kinds).toBe('float intAlu intMultiply float floatDivide intAlu return');
  });

  test('a short copy is its loads and stores, among the accesses around it', () => {
    const body =
      '(drop (i32.load (local.get 0))) (memory.copy (local.get 0) (local.get 1) (i32.const 20)) (i32.load8_u (local.get 1))';
    expect(accesses(traceCall(f(body), [100, 200]).ops)).toEqual([
      ...['load 100+4', 'load 200+16', 'store 100+16', 'load 216+4', 'store 116+4', 'load 200+1'],
    ]);
  });

  test('a long fill is a loop that covers every byte once', () => {
    const { ops } = traceCall(f('(memory.fill (local.get 0) (i32.const 7) (local.get 1)) (local.get 0)'), [64, 60_000]);
    const stores = ops.filter(({ kind }) => kind === 'store');
    expect(stores.map(({ address }) => address)).toEqual(
      Array.from({ length: 60_000 / 16 }, (_, index) => 64 + 16 * index),
    );
    expect(ops.filter(({ kind }) => kind === 'branch')).toHaveLength(Math.ceil(60_000 / 64));
  });
});
