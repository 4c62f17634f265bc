import { expect, test } from 'vitest';
import { buildProgram } from '../../dist/guest/load-program.js';
import { BlockCounter } from '../../dist/guest/sampling/block-counter.js';
import { COUNTING } from '../../dist/guest/sampling/counting-splice.js';
import { switching } from '../../dist/guest/sampling/switching-splice.js';
import { WindowTracer } from '../../dist/guest/sampling/window-tracer.js';
import { Tracer } from '../../dist/guest/tracer.js';
import { unpackOps } from '../support/ops.js';
import { assemble } from '../support/wasm.js';

const [SKIM, WARM, MEASURE] = [0, 1, 2];
/** `f` calls `word` through the table for each of so many words, 16 bytes apart. `idle` is never in a frame. */
const GUEST = `(memory (export "memory") 1 3)
  (type $t (func (param i32) (result i32)))
  (table 1 funcref) (elem (i32.const 0) $word)
  (func $idle (export "idle") (result i32) (call $word (i32.const 0)))
  (func $word (param i32) (result i32) (i32.load (i32.shl (local.get 0) (i32.const 4))))
  (func (export "f") (param $n i32) (result i32) (local $sum i32)
    (loop $next
      (local.set $n (i32.sub (local.get $n) (i32.const 1)))
      (local.set $sum (i32.add (local.get $sum) (call_indirect (type $t) (local.get $n) (i32.const 0))))
      (br_if $next (local.get $n)))
    (local.get $sum))
  (func (export "grow") (param i32) (result i32) (memory.grow (local.get 0)))
  (func (export "size") (result i32) (memory.size))
  (data (i32.const 16) "\\07")`;

function tracedOps(count) {
  const ops = [];
  const tracer = new Tracer(buildProgram(assemble(GUEST)), (words) => ops.push(...unpackOps(words)));
  const { f } = tracer.instantiate({}).exports;
  tracer.trace(() => f(count));
  return ops;
}

test("a frame's counts of blocks give the operations that tracing does, and nothing from between frames", () => {
  const counter = new BlockCounter(buildProgram(assemble(GUEST), {}, COUNTING));
  const { f, idle } = counter.instantiate({}).exports;
  for (const count of [5, 40]) {
    idle();
    expect(counter.trace(() => f(count))).toBe(7);
    const pairs = counter.takeCounts();
    const operations = pairs.reduce(
      (sum, place, at) => (at % 2 ? sum : sum + counter.operations[place] * pairs[at + 1]),
      0,
    );
    expect(operations).toBe(tracedOps(count).length);
  }
  expect(counter.hotCode.functions).toEqual([1, 2]);
});

test('a guest with counters sees its memory grow as it would without them', () => {
  const { grow, size } = new BlockCounter(buildProgram(assemble(GUEST), {}, COUNTING)).instantiate({}).exports;
  expect([size(), grow(1), grow(2), grow(-1), grow(1), size()]).toEqual([1, 1, -1, -1, 2, 3]);
});

function windowed(frames) {
  const byDetail = [[], [], []];
  const sink = { onOps: (words, detail) => byDetail[detail].push(...unpackOps(words)), onBlock() {}, onWindowEnd() {} };
  const tracer = new WindowTracer(buildProgram(assemble(GUEST), {}, switching([1, 2])), sink);
  const { f } = tracer.instantiate({}).exports;
  for (const spans of frames) {
    tracer.nextFrame(spans.map(([detail, untilOperations]) => ({ detail, untilOperations })));
    expect(tracer.trace(() => f(40))).toBe(7);
  }
  return byDetail;
}

test('switched on, the probes yield what tracing does; switched off, nothing', () => {
  expect(windowed([[], [[MEASURE, 1]], []])).toEqual([[], [], tracedOps(40)]);
});

test('a window has the operations of its part of the frame, and skimming one for each line of data and of code', () => {
  const whole = tracedOps(40);
  const [skimmed, warmed, measured] = windowed([
    [
      [SKIM, 100],
      [WARM, 150],
      [MEASURE, 1e9],
    ],
  ]);
  const start = whole.length - measured.length;
  expect([...warmed, ...measured]).toEqual(whole.slice(start - warmed.length));
  expect(start - 150).toBeOneOf([0, 1, 2, 3]);
  const linesOf = (ops) => ops.filter(({ kind }) => kind === 'load').map(({ address }) => address >> 5);
  expect(linesOf(skimmed)).toEqual([...new Set(linesOf(whole.slice(0, start - warmed.length)))]);
  const codeLinesOf = (ops) => new Set(ops.map(({ codeAddress }) => codeAddress >> 5));
  expect(codeLinesOf(skimmed)).toEqual(codeLinesOf(whole.slice(0, start - warmed.length)));
  expect(skimmed).toHaveLength(linesOf(skimmed).length + codeLinesOf(skimmed).size);
});
