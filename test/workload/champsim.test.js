import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError, inspectWorkload, resolveStudy } from '../../dist/index.js';
import { AddressMap } from '../../dist/workload/champsim/address-map.js';
import { layoutOf } from '../../dist/workload/champsim/detect.js';
import { RecordEncoder } from '../../dist/workload/champsim/encoder.js';
import { packOps } from '../support/ops.js';
import { randomProgram, seededRandom } from '../support/random-program.js';
import { runStudy, writeTrace } from '../support/studies.js';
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
      // A jump is always taken in a trace, so one to the next operation comes back with its own address.
      const isJumpToNext = ({ kind, codeAddress, address }) => kind === 'jump' && address === codeAddress + 4;
      expect(shapeOf(back)).toEqual(
        shapeOf(ops.map((op) => (isJumpToNext(op) ? { ...op, address: op.codeAddress } : op))),
      );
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

  const perThousandOf = async (records) =>
    (await inspectWorkload({ workload: saved('events.champsim', Buffer.concat(records)) }, { cache: false })).all
      .perThousand;
  const branch = (ip, taken) => record({ ip, taken, writes: [IP], reads: [IP, FLAGS] });

  test('a branch over an instruction of two bytes is predicted as one over three bytes is', async () => {
    const skipping = (targetOffset) => {
      const random = seededRandom(1);
      const rounds = Array.from({ length: 1000 }, () => random() < 0.5).flatMap((taken) => [
        branch(0x400000, taken),
        ...(taken ? [] : [record({ ip: 0x400002, writes: [3] })]),
        record({ ip: 0x400000 + targetOffset, writes: [4] }),
        branch(0x400010, true),
      ]);
      return perThousandOf(rounds);
    };
    const { mispredictions } = await skipping(4);
    expect(mispredictions).toBe((await skipping(5)).mispredictions);
    // Half of the coin's tosses are mispredicted, and a round has 3.5 instructions.
    expect(Math.abs(mispredictions / (500 / 3.5) - 1)).toBeLessThan(0.1);
  });

  test('two streams whose high words hash alike both miss', async () => {
    const rounds = Array.from({ length: 1000 }, (_, round) => [
      ...[0x5555, 0x55e5].map((high, at) =>
        record({ ip: 0x400000 + 4 * at, writes: [3], loads: [high * 2 ** 32 + 64 * round] }),
      ),
      branch(0x400008, true),
    ]);
    expect((await perThousandOf(rounds.flat())).l1dMisses).toBeCloseTo(2000 / 3, 9);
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
    ['zstd', Buffer.from('28b52ffd0458', 'hex'), /is a zstd file; unpack it/],
    ['text', Buffer.alloc(640, 'text '), /record 1 has a branch flag/],
  ])('%s is bad input, even beyond the frames that are wanted', async (_, bytes, message) => {
    const error = await framesIn(bytes, 10, 1).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test.each([
    ['mcf.trace.gz', gzipSync(plain), 'mcf'],
    ['mcf.gz', gzipSync(plain), 'mcf'],
    ['605.mcf_s-665B', plain, '605.mcf_s-665B'],
    ['misnamed.json', plain, 'misnamed.json'],
  ])('%s is known as a trace by what it holds', async (file, bytes, name) => {
    const path = saved(file, bytes);
    expect(resolveStudy({ workloads: [path] }).workloads).toMatchObject([{ kind: 'champsim', name }]);
    expect(await codecFrames({ extends: path }, 1)).toEqual(await framesIn(plain));
  });

  test("a code address that spells gzip's magic number is still an address", async () => {
    const [ops] = await framesIn(record({ ip: 0x088b1f, writes: [3] }));
    expect(ops).toMatchObject([{ codeAddress: 0x088b1f }]);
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

describe('addresses', () => {
  test('are equal after mapping just if they were before, and keep their low 24 bits', () => {
    const address = fc.tuple(fc.constantFrom(0, 1, 0xfff, 0x1000, 0x1000000, -1), fc.integer({ min: -20, max: 20 }));
    const property = fc.property(fc.array(address, { minLength: 100, maxLength: 120 }), (addresses) => {
      const map = new AddressMap();
      const mapped = addresses.map(([low, high]) => map.map(low, 144 * high));
      const firstPlaces = (list) => list.map((one) => list.indexOf(one));
      expect(firstPlaces(mapped)).toEqual(firstPlaces(addresses.map(String)));
      expect(mapped.map((one) => one & 0xffffff)).toEqual(addresses.map(([low]) => low & 0xffffff));
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test('stay apart when more than 256 have the same low 24 bits', () => {
    const map = new AddressMap();
    const pass = () => Array.from({ length: 1000 }, (_, high) => map.map(0x123456, high));
    const first = pass();
    expect(new Set(first).size).toBe(1000);
    expect(pass()).toEqual(first);
  });

  test('past 4 GiB of pages, a new page takes the place of the oldest with its low bits', () => {
    const map = new AddressMap();
    for (let page = 0; page < 2 ** 20; page++) map.map(page << 12, 0);
    map.map(0, 0);
    expect([map.map(0, 1), map.map(0, 0), map.map(1 << 24, 0)]).toEqual([1 << 24, 0, 2 << 24]);
  });
});

describe('a warm-up in instructions', () => {
  // Each instruction loads from the next of 125 lines, so only the first 125 miss.
  const loads = Array.from({ length: 400 }, (_, at) =>
    record({ ip: 4096, writes: [3], loads: [65536 + 64 * (at % 125)] }),
  );
  const file = saved('warm.champsim', Buffer.concat(loads));
  const inspect = (warmupInstructions) =>
    inspectWorkload({ workload: file, frameInstructions: 50, frames: 2, warmupInstructions }, { cache: false });

  test.each([
    [0, 100],
    [100, 25],
    [123, 2],
  ])('of %i leaves %i of the cold misses to be counted', async (warmupInstructions, misses) => {
    const { all } = await inspect(warmupInstructions);
    expect([all.frames, all.instructions.min, all.instructions.max]).toEqual([2, 50, 50]);
    expect(all.perThousand.l1dMisses).toBeCloseTo(10 * misses, 9);
  });

  test('replaces one in frames, and is replaced by a later one', () => {
    const warmupOf = (manifest, request) => {
      const [one] = resolveStudy({ workloads: [{ extends: file, ...manifest }], ...request }).workloads;
      return [one.warmupInstructions, one.warmupFrames];
    };
    expect(warmupOf({ warmupInstructions: 2e8 })).toEqual([2e8, 2000]);
    expect(warmupOf({ warmupFrames: 7 }, { warmupInstructions: 1 })).toEqual([1, 1]);
    expect(warmupOf({ warmupInstructions: 1 }, { warmupFrames: 7 })).toEqual([undefined, 7]);
  });

  test('is refused if it is no count, if it leaves nothing, or if there is no trace', async () => {
    for (const bad of [-1, 0.5, Number.NaN, 4e9])
      await expect(inspect(bad)).rejects.toThrow(/^--warmup-instructions: /);
    await expect(inspect(400)).rejects.toThrow('ends after 400 instructions');
    expect(() => resolveStudy({ workloads: ['gsm-enc'], warmupInstructions: 1 })).toThrow(
      '--warmup-instructions is for ChampSim traces',
    );
  });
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

describe("CloudSuite's records", () => {
  /** `cloudsuite_instr` has four destinations, and so its addresses start at byte 24. */
  function longRecord({ ip, taken = false, writes = [], reads = [], stores = [], loads = [] }) {
    const bytes = Buffer.alloc(96);
    bytes.writeBigUInt64LE(BigInt(ip));
    bytes.set([Number(writes.includes(IP)), Number(taken), ...writes], 8);
    bytes.set(reads, 14);
    for (const [at, address] of stores.entries()) bytes.writeBigUInt64LE(BigInt(address), 24 + 8 * at);
    for (const [at, address] of loads.entries()) bytes.writeBigUInt64LE(BigInt(address), 56 + 8 * at);
    return bytes.fill(1, 88, 90);
  }
  const some = (values, maxLength) => fc.array(values, { maxLength });
  const address = fc.integer({ min: 1, max: 2 ** 20 }).map((line) => 64 * line);
  const instruction = fc.record({
    ip: address,
    taken: fc.boolean(),
    writes: some(fc.constantFrom(1, 2, SP, IP), 2),
    reads: some(fc.constantFrom(1, 2, SP, FLAGS, IP), 4),
    stores: some(address, 2),
    loads: some(address, 4),
  });

  test('are told from the usual ones by their contents', () => {
    const programs = fc.array(instruction, { minLength: 12, maxLength: 60 });
    fc.assert(
      fc.property(programs, (program) => {
        const sizes = [record, longRecord]
          .map((write) => Buffer.concat(program.map(write)))
          .map((bytes) => layoutOf(bytes, bytes.length)?.bytes);
        expect(sizes).toEqual([64, 96]);
      }),
      { seed: 5, numRuns: 200 },
    );
  });

  test('give the operations of the same instructions in the usual records, from any start', async () => {
    const program = fc.sample(instruction, { seed: 6, numRuns: 48 });
    const from = (write, pack) =>
      codecFrames(
        { extends: saved('in.trace', pack(Buffer.concat(program.map(write)))), frameInstructions: 16, start: 1 },
        9,
      );
    const expected = await from(record, Buffer.from);
    expect(expected).toHaveLength(2);
    for (const pack of [Buffer.from, gzipSync]) expect(await from(longRecord, pack)).toEqual(expected);
  });

  test('may have four stores, and a fourth destination', async () => {
    const program = [{ ip: 64, stores: [8, 16, 24, 32] }, { ip: 68, writes: [1, 2, 3, IP] }, { ip: 128 }];
    const [ops] = await framesIn(Buffer.concat(program.map(longRecord)));
    expect(ops.map(({ kind }) => kind)).toEqual(['store', 'store', 'store', 'store', 'intAlu', 'jump', 'intAlu']);
  });

  test.each([72, 80, 88, 128])('and the usual ones are the only sizes: one of %d bytes is refused', async (size) => {
    const records = Array.from({ length: 192 }, (_, at) => Buffer.concat([record({ ip: 4096 + 4 * at })], size));
    await expect(framesIn(Buffer.concat(records))).rejects.toThrow("neither ChampSim's records of 64 bytes");
  });
});
