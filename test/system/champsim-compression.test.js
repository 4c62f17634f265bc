import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { InputError } from '../../dist/index.js';
import { RecordEncoder } from '../../dist/workload/champsim/encoder.js';
import { packOps } from '../support/ops.js';
import { randomProgram } from '../support/random-program.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const plain = new RecordEncoder().encode(packOps(randomProgram(1, 20_000)));
const compressor =
  (command) =>
  (input, ...args) =>
    execFileSync(command, ['--stdout', ...args], { input, maxBuffer: 1 << 26 });
const [xz, bzip2] = ['xz', 'bzip2'].map(compressor);
// The cut is in the middle of a record.
const [head, tail] = [plain.subarray(0, 1_000_001), plain.subarray(1_000_001)];

async function digestOf(bytes, frames = 100) {
  const path = join(folder.path, 'one');
  writeFileSync(path, bytes);
  return (await prepare({ extends: path, frameInstructions: 1000 }, frames, folder.path)).input.sha256;
}

test.each([
  [[]],
  [['-9']],
  [['--block-size=500KiB', '-1']],
  [['--check=crc32', '-0']],
  [['--check=none', '-0']],
  [['--check=sha256', '--block-size=500KiB', '-0']],
  [['--threads=2', '--check=sha256', '-0']],
])("xz %j gives the plain trace's operations", async (args) => {
  expect(await digestOf(xz(plain, ...args))).toBe(await digestOf(plain));
  expect(await digestOf(xz(plain, ...args), 2)).toBe(await digestOf(plain, 2));
});

test('xz streams follow each other, with their own checks and with padding', async () => {
  const parts = [xz(head, '-0', '--check=sha256'), Buffer.alloc(8), xz(''), xz(tail, '-0'), Buffer.alloc(3 << 20)];
  expect(await digestOf(Buffer.concat(parts))).toBe(await digestOf(plain));
});

test("bzip2 gives the plain trace's operations, in one stream or several", async () => {
  expect(await digestOf(bzip2(plain))).toBe(await digestOf(plain));
  expect(await digestOf(bzip2(plain, '-1'), 2)).toBe(await digestOf(plain, 2));
  expect(await digestOf(Buffer.concat([bzip2(head, '-1'), bzip2(''), bzip2(tail)]))).toBe(await digestOf(plain));
});

test('a cut or damaged bzip2 file is refused', async () => {
  const packed = bzip2(plain, '-1');
  await expect(digestOf(packed.subarray(0, -100), 1)).rejects.toThrow('is truncated: its bzip2 stream has no end');
  await expect(digestOf(Buffer.from(packed).fill(0x55, 2000, 2100))).rejects.toThrow(
    'the bzip2 block at byte 4 cannot',
  );
  await expect(digestOf(bzip2(head))).rejects.toThrow('has 1 of its 64 bytes');
});

test.each(['crc32', 'crc64', 'sha256'])('a change to any byte of an xz file with %s is refused', async (check) => {
  const packed = xz(plain.subarray(0, 128), '-0', `--check=${check}`);
  // The decoder ignores the first byte of the range coder, which carries no data.
  const rangeCoderStart = 12 + 12 + 6;
  for (const at of packed.keys()) {
    if (at === rangeCoderStart) continue;
    const changed = Buffer.from(packed);
    changed[at] ^= 0x10;
    await expect(digestOf(changed), `byte ${at}`).rejects.toBeInstanceOf(InputError);
  }
});

test('a filter that the decoder lacks is not called damage', async () => {
  await expect(digestOf(xz(head.subarray(0, 640), '--delta=dist=64', '--lzma2'))).rejects.toThrow('needs an xz filter');
});

test('a cut, a cut record and damage are refused', async () => {
  const packed = xz(plain, '-0');
  await expect(digestOf(packed.subarray(0, -100), 1)).rejects.toThrow('is truncated: its xz stream has no end');
  await expect(digestOf(xz(plain.subarray(0, -1), '-0'), 1)).rejects.toThrow('has 63 of its 64 bytes');
  await expect(digestOf(Buffer.concat([packed.subarray(0, -100), packed]), 1)).rejects.toThrow('has no end');
  await expect(digestOf(Buffer.from(packed).fill(0x55, 2000, 2100))).rejects.toThrow(
    /cannot be decompressed|branch flag/,
  );
});
