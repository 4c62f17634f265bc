import { expect, test } from 'vitest';
import { traceCall } from '../support/wasm.js';
import { codecFrames } from '../support/workloads.js';

const scheduled = (body) =>
  traceCall(`(memory 1) (func (export "f") (param $a i32) (param $b i32) ${body})`, [64, 128], {}, undefined, true)
    .ops.filter(({ bytes }) => bytes)
    .map(({ kind, address }) => `${kind} ${address}`);
const copy = (to, from) => `(i32.store ${to} (i32.add (i32.load ${from}) (i32.const 1)))`;

test('a load moves above a store only if their offsets from one base tell them apart, and keeps its address', () => {
  const first = copy('(local.get $a)', '(local.get $a)');
  expect(scheduled(first + copy('offset=4 (local.get $a)', 'offset=4 (local.get $a)'))).toEqual([
    'load 64',
    'load 68',
    'store 64',
    'store 68',
  ]);
  expect(scheduled(first + copy('(local.get $b)', '(local.get $b)'))).toEqual([
    'load 64',
    'store 64',
    'load 128',
    'store 128',
  ]);
  expect(scheduled(first + copy('offset=8 (local.get $a)', 'offset=2 (local.get $a)'))).toEqual([
    'load 64',
    'store 64',
    'load 66',
    'store 72',
  ]);
});

/** A hash of each operation's whole ancestry through registers and memory, which no lawful order changes. */
function dataflowOf(ops) {
  const [registers, bytes] = [new Map(), new Map()];
  const mix = (...values) =>
    values.reduce((hash, value) => Math.imul(hash ^ (value ?? 0), 0x9e3779b1) + (hash >>> 15), 1) | 0;
  return ops
    .map(({ kind, sources, destination, address, bytes: size }) => {
      const touched = Array.from({ length: size }, (_, offset) => address + offset);
      const loaded = kind === 'load' ? touched.map((at) => bytes.get(at)) : [];
      const hash = mix(kind.length, address, ...sources.map((register) => registers.get(register)), ...loaded);
      if (destination) registers.set(destination, hash);
      if (kind === 'store') for (const at of touched) bytes.set(at, hash);
      return hash;
    })
    .sort((a, b) => a - b);
}

test.each(['gsm-enc', 'ldcelp-enc'])(
  'scheduling reorders %s, and leaves every value to come from the same operations',
  async (name) => {
    const [[plain], [ordered]] = [await codecFrames(name, 1), await codecFrames(name, 1, Infinity, true)];
    expect(ordered.some(({ kind }, at) => kind !== plain[at].kind)).toBe(true);
    expect(dataflowOf(ordered).join()).toBe(dataflowOf(plain).join());
  },
);
