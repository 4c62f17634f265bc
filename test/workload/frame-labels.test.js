import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { generateVideo } from '../../dist/workload/clips/video.js';
import { assemble } from '../support/wasm.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

const BASE = { name: 'mine', kind: 'wasm', frameFunction: 'frame', frames: 4, period: '20ms' };
const prepared = async (fields, settings, inputPath) =>
  prepare({ ...BASE, module: assemble(fields), ...settings }, undefined, folder.path, inputPath);
const framesOf = async (...args) => (await prepared(...args)).frames;
const typesOf = async (...args) => (await framesOf(...args)).map(({ type }) => type).join('');

const REPORT = '(import "framewatt" "report" (func $report (param i32 i32)))';
const INDEX = '(func $frame (param i32) (result i32) (local.get 0))';

describe('frame types', () => {
  test.each([
    ['at the end', '(result i32) (select (i32.const 80) (i32.const 73) (local.get 0))'],
    ['by return', '(result i32) (if (local.get 0) (then (return (i32.const 80)))) (i32.const 73)'],
    ['by a branch', '(result i32) (drop (br_if 0 (i32.const 80) (local.get 0))) (i32.const 73)'],
    ['as 64 bits', '(result i64) (select (i64.const 80) (i64.const 73) (local.get 0))'],
  ])('come from a result that is given %s', async (_, body) => {
    expect(await typesOf(`(func $frame (param i32) ${body})`, { frameTypes: { 73: 'I', 80: 'P' } })).toBe('IPPP');
  });

  test('follow the start, and "other" takes what is not listed', async () => {
    expect(await typesOf(INDEX, { start: 2, frameTypes: { 3: 'I', other: 'P' } })).toBe('PIPP');
  });

  test('and sizes can be reported from inside, as letters or through frameTypes', async () => {
    const fields = `${REPORT} (func $frame (param i32)
      (call $report (i32.add (i32.const 65) (local.get 0)) (i32.sub (local.get 0) (i32.const 1))))`;
    expect(await framesOf(fields, { frames: 3 })).toEqual([
      { type: 'A' },
      { type: 'B', bytes: 0 },
      { type: 'C', bytes: 1 },
    ]);
    expect(await typesOf(fields, { frameTypes: { 65: 'I', other: 'P' } })).toBe('IPPP');
  });
});

test('the call that reports the end is no frame', async () => {
  const fields = `(memory (export "memory") 1) (func $frame (param i32) (result i32) (local.get 0))
    (func (export "_start") ${[7, 7, -1, 7].map((result) => `(drop (call $frame (i32.const ${result})))`).join(' ')})`;
  for (const endResult of [-1, 0xffffffff, [0, -1]]) expect(await framesOf(fields, { endResult })).toHaveLength(2);
  expect(await framesOf(fields)).toHaveLength(4);
  expect(await framesOf(INDEX, { endResult: 3 })).toHaveLength(3);
});

test('an import that is never called does no harm', async () => {
  expect(await framesOf('(import "env" "sin" (func)) (import "__proto__" "x" (func)) (func $frame)')).toHaveLength(4);
});

describe('the input', () => {
  /** Reads so many bytes a frame, and reports the first as the size. It ends when there are none. */
  const reader = (bytes) => `${REPORT} (import "framewatt" "read" (func $read (param i32 i32) (result i32)))
    (memory (export "memory") 1) (func $frame (result i32)
      (call $read (i32.const 0) (i32.const ${bytes})) (call $report (i32.const 0) (i32.load8_u (i32.const 0))))`;
  const sizesOf = ({ frames }) => frames.map(({ bytes }) => bytes);
  const path = join(folder.path, 'data.bin');
  writeFileSync(path, Uint8Array.of(5, 0, 6, 0, 7));

  test('arrives as the file itself', async () => {
    const workload = await prepared(reader(2), { inputAs: 'in.bin', endResult: 0 }, path);
    expect(sizesOf(workload)).toEqual([5, 6, 7]);
    expect(workload.input.name).toBe('data.bin');
  });

  test('is left alone by a module that asks for none', async () => {
    expect((await prepared(INDEX, {}, path)).input.kind).toBe('module');
  });

  test('is a generated clip, from its start on, where raw video is asked for and no file is given', async () => {
    const video = { width: 32, height: 16, framesPerSecond: 25 };
    const clip = generateVideo(video, 1);
    const firstBytes = Array.from({ length: 6 }, () => clip.next().value[0]);
    const workload = await prepared(reader(32 * 16 * 1.5), { video, period: undefined, start: 2 });
    expect(sizesOf(workload)).toEqual(firstBytes.slice(2));
    expect(workload.periodS).toBe(0.04);
  });
});

test.each([
  [INDEX, { frameTypes: { 0: 'I' } }, 'in frame 1: it gave 1, which frameTypes does not list'],
  ['(func $frame)', { frameTypes: { 0: 'I' } }, 'no result for frameTypes'],
  ['(func $frame)', { endResult: 0 }, 'returns no integer'],
  [INDEX, { endResult: 0 }, 'the end before its first frame'],
  [INDEX, { frameTypes: { I: 'I' } }, 'frameTypes.I is not a result'],
  [INDEX, { frameTypes: { 0: '<b>' } }, 'must be a word'],
  [`${REPORT} (func $frame (call $report (i32.const 1) (i32.const 0)))`, {}, 'frame type 1; report a letter'],
  [
    `${REPORT} (func $frame) (func (export "_start") (call $report (i32.const 73) (i32.const 0)))`,
    {},
    'outside its frame',
  ],
  [INDEX, { inputAs: 'in.bin' }, 'give a file with --input'],
  [INDEX, { inputAs: '../in.bin' }, 'inputAs is not a name inside'],
  [INDEX, { stream: 'av1' }, 'gives packets to a driver'],
  [INDEX, { video: { width: 17, height: 16, framesPerSecond: 1 } }, 'make it even'],
  [INDEX, { frameFunction: undefined }, 'needs a "frameFunction"'],
  [INDEX, { period: undefined }, 'needs a "period"'],
])('%s with %j is refused', async (fields, settings, message) => {
  const error = await prepared(fields, settings).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});
