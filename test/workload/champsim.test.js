import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError, resolveStudy, runStudy, writeTrace } from '../../dist/index.js';
import { RecordEncoder } from '../../dist/workload/champsim/encoder.js';
import { framewatt } from '../support/cli.js';
import { packOps } from '../support/ops.js';
import { randomProgram } from '../support/random-program.js';
import { producersOf } from '../support/wasm.js';
import { codecFrames, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const saved = (name, bytes) => {
  writeFileSync(join(folder.path, name), bytes);
  return join(folder.path, name);
};
const [SP, FLAGS, IP] = [6, 25, 26];

/** A record as ChampSim's tracer lays it out. */
function record({ ip, taken = false, writes = [], reads = [], stores = [], loads = [] }) {
  const bytes = Buffer.alloc(64);
  bytes.writeBigUInt64LE(BigInt(ip));
  bytes.set([Number(writes.includes(IP)), Number(taken), ...writes], 8);
  bytes.set(reads, 12);
  for (const [at, address] of stores.entries()) bytes.writeBigUInt64LE(BigInt(address), 16 + 8 * at);
  for (const [at, address] of loads.entries()) bytes.writeBigUInt64LE(BigInt(address), 32 + 8 * at);
  return bytes;
}
const encoded = (ops) => Buffer.from(new RecordEncoder().encode(packOps(ops)));
const framesIn = (bytes, frameInstructions = 1e6, frames = 100) =>
  codecFrames({ extends: saved('in.champsim', bytes), frameInstructions }, frames);

describe('writing', () => {
  const registersOf = (op) => {
    const bytes = encoded([
      { kind: 'intAlu', codeAddress: 0, sources: [], destination: 9 },
      { codeAddress: 4, ...op },
    ]).subarray(64);
    return {
      taken: bytes[9],
      writes: [...bytes.subarray(10, 12)].filter(Boolean),
      reads: [...bytes.subarray(12, 16)].filter(Boolean),
    };
  };

  // The conditions are those of ChampSim's inc/instruction.h. Our register 9 has become its 1.
  test.each([
    ['branch', [9], 8, { taken: 0, writes: [IP], reads: [IP, 1] }],
    ['branch', [], 64, { taken: 1, writes: [IP], reads: [IP, FLAGS] }],
    ['jump', [], 64, { taken: 1, writes: [IP], reads: [] }],
    ['indirectJump', [9], 64, { taken: 1, writes: [IP], reads: [1] }],
    ['indirectJump', [], 64, { taken: 1, writes: [IP], reads: [255] }],
    ['call', [], 64, { taken: 1, writes: [IP, SP], reads: [IP, SP] }],
    ['indirectCall', [9], 64, { taken: 1, writes: [IP, SP], reads: [IP, SP, 1] }],
    ['return', [9], 64, { taken: 1, writes: [IP, SP], reads: [SP] }],
  ])('a %s of %j has the registers that ChampSim knows it by', (kind, sources, address, expected) => {
    expect(registersOf({ kind, sources, address })).toEqual(expected);
  });

  test('no value takes a special register, and address 0 is still an access', () => {
    const writes = Array.from({ length: 1000 }, (_, index) => ({
      kind: 'load',
      codeAddress: 0,
      sources: [],
      destination: index + 1,
      address: 0,
    }));
    const bytes = encoded(writes);
    const numbers = new Set(writes.map((_, index) => bytes[64 * index + 10]));
    expect([0, SP, FLAGS, IP, 255].filter((number) => numbers.has(number))).toEqual([]);
    expect(numbers.size).toBe(251);
    expect(bytes.readBigUInt64LE(32)).not.toBe(0n);
  });

  test.each([1, 2, 3])(
    'a program keeps its dependences, its accesses and its path there and back (%i)',
    async (seed) => {
      const ops = randomProgram(seed, 3000);
      const [back] = await framesIn(encoded(ops));
      const opcodeless = (kind) => (/^(int|float)/.test(kind) ? 'intAlu' : kind);
      const low = (address = 0) => address & 0xffffff;
      const shapeOf = (list) =>
        list.slice(0, -1).map(({ kind, codeAddress, address }) => [opcodeless(kind), low(codeAddress), low(address)]);
      expect(shapeOf(back)).toEqual(shapeOf(ops));
      const dependencesOf = (list) => producersOf(list).map((producers) => [...new Set(producers)].sort().join());
      expect(dependencesOf(back)).toEqual(dependencesOf(ops));
    },
  );
});

describe('reading', () => {
  test('an instruction becomes an operation for each access, and its two destinations share a value', async () => {
    const [ops] = await framesIn(
      Buffer.concat([
        record({ ip: 0x400000, writes: [3, FLAGS], reads: [4] }),
        record({ ip: 0x400003, writes: [FLAGS], reads: [3], loads: [0x7fff0000], stores: [0x7fff0000] }),
        record({ ip: 0x400006, writes: [IP], reads: [IP, FLAGS] }),
        record({ ip: 0x400008, writes: [SP], reads: [SP, 3], stores: [0x7ffe0000] }),
        record({ ip: 0x400009, writes: [5], reads: [SP] }),
      ]),
    );
    expect(ops.map(({ kind }) => kind).join(' ')).toBe('intAlu load store branch store intAlu');
    // The push does not hold up what reads the stack pointer.
    expect(producersOf(ops)).toEqual([[], [0], [0, 1], [1], [0], []]);
    expect(ops[3].address).toBe(ops[3].codeAddress + 4);
  });

  test('a return after a call of five bytes is predicted', async () => {
    const round = [
      record({ ip: 0x7f0000401000, taken: true, writes: [IP, SP], reads: [IP, SP], stores: [0x1000] }),
      record({ ip: 0x7f0000402000, taken: true, writes: [IP, SP], reads: [SP], loads: [0x1000] }),
      record({ ip: 0x7f0000401005, taken: true, writes: [IP] }),
    ];
    const [ops] = await framesIn(Buffer.concat([...round, ...round]));
    expect(
      ops
        .slice(0, 5)
        .map(({ kind }) => kind)
        .join(' '),
    ).toBe('store call load return jump');
    expect(ops[3].address).toBe((ops[1].codeAddress + 4) >>> 0);
  });

  const plain = encoded(randomProgram(1, 1000).slice(0, 1000));

  test('a short trace is not repeated, and a long one is cut', async () => {
    const lengths = async (...settings) => (await framesIn(...settings)).map(({ length }) => length);
    expect(await lengths(plain, 300)).toEqual([300, 300, 300, 100]);
    expect(await lengths(gzipSync(plain), 300, 2)).toEqual([300, 300]);
  });

  test.each([
    ['a cut record', plain.subarray(0, -10), /truncated: record 1000 has 54 of its 64 bytes/],
    ['a cut record in gzip', gzipSync(plain.subarray(0, -10)), /truncated: record 1000/],
    ['a cut gzip stream', gzipSync(plain).subarray(0, -20), /truncated or damaged/],
    ['an empty gzip stream', gzipSync(''), /holds no instruction/],
    ['text', Buffer.alloc(640, 'text '), /record 1 has a branch flag/],
  ])('%s is bad input, even beyond the frames that are wanted', async (_, bytes, message) => {
    const error = await framesIn(bytes, 10, 1).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test('the frame length applies to traces alone', () => {
    const resolve = (...workloads) => resolveStudy({ workloads, frameInstructions: 5 }).workloads;
    expect(resolve('gsm-enc', saved('a.champsim', plain)).map((one) => one.frameInstructions)).toEqual([undefined, 5]);
    expect(() => resolve('gsm-enc')).toThrow('is for ChampSim traces');
  });

  test('compiler-iq is refused, since a trace has no code', async () => {
    const study = resolveStudy({
      workloads: [saved('a.champsim', plain)],
      policies: ['compiler-iq'],
      deadline: 'period',
    });
    await expect(runStudy(study, { cache: false })).rejects.toThrow('leave compiler-iq out');
  });
});

test("a codec's trace runs as the codec does on a machine whose opcodes all take one cycle", async () => {
  const run = (line) => framewatt(line.split(' '), folder.path);
  const written = await run('trace --workload gsm-enc --frames 1 --out deep/gsm.champsim.gz');
  const flat = '--policy base --set machine.latencyCycles.intMultiply=1 --set machine.latencyCycles.intDivide=1';
  await run(`run --workload gsm-enc --frames 1 ${flat} --out direct`);
  const { stdout } = await run(`run --workload deep/gsm.champsim.gz --frame-instructions 1000000 ${flat} --out traced`);
  const [direct, traced] = ['direct', 'traced'].map((name) =>
    JSON.parse(readFileSync(join(folder.path, name, 'results.json'))),
  );
  const { instructions, cycles } = direct.runs[0].summary;
  expect(written.stderr).toContain(`Wrote ${instructions} instructions`);
  expect(traced.runs[0].summary.instructions).toBe(instructions);
  expect(Math.abs(traced.runs[0].summary.cycles / cycles - 1)).toBeLessThan(0.01);
  expect(traced.config.workloads[0]).toMatchObject({ name: 'gsm', file: 'gsm.champsim.gz' });
  expect(stdout).toContain('it gave 1 of the 1000 frames');
});

test('xz is not written', async () => {
  await expect(writeTrace({ workload: 'gsm-enc' }, join(folder.path, 'a.champsim.xz'))).rejects.toThrow(
    'compress the first yourself',
  );
});

test('start skips whole frames of a trace, compressed or not, and one past its end is refused', async () => {
  const bytes = Buffer.concat(Array.from({ length: 50 }, (_, at) => record({ ip: 4096 + 4 * at, writes: [1] })));
  const from = (contents, start) =>
    codecFrames({ extends: saved('long.champsim', contents), frameInstructions: 10, start }, 2);
  const expected = await from(bytes.subarray(64 * 30), 0);
  expect(expected.flat()).toHaveLength(20);
  expect(expected).not.toEqual(await from(bytes, 0));
  expect([await from(bytes, 3), await from(gzipSync(bytes), '3ms')]).toEqual([expected, expected]);
  await expect(from(bytes, 5)).rejects.toThrow(/ends before the start at frame 5/);
});
