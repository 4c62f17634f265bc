import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { RecordEncoder } from '../../dist/workload/champsim/encoder.js';
import { packOps } from '../support/ops.js';
import { randomProgram } from '../support/random-program.js';
import { prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const plain = new RecordEncoder().encode(packOps(randomProgram(1, 50_000)));
const xz = (input, ...args) => execFileSync('xz', ['--stdout', ...args], { input, maxBuffer: 1 << 26 });

async function digestOf(bytes, frames = 100) {
  const path = join(folder.path, 'one.champsimtrace.xz');
  writeFileSync(path, bytes);
  return (await prepare({ extends: path, frameInstructions: 1000 }, frames, folder.path)).input.sha256;
}

test.each([[[]], [['-9']], [['--block-size=500KiB', '-1']], [['--check=crc32', '-0']]])(
  "xz %j gives the plain trace's operations",
  async (args) => {
    expect(await digestOf(xz(plain, ...args))).toBe(await digestOf(plain));
    expect(await digestOf(xz(plain, ...args), 2)).toBe(await digestOf(plain, 2));
  },
);

test('a cut, a cut record, a second stream and damage are refused', async () => {
  const packed = xz(plain, '-0');
  await expect(digestOf(packed.subarray(0, -100), 1)).rejects.toThrow('is truncated: its xz stream has no end');
  await expect(digestOf(xz(plain.subarray(0, -1), '-0'), 1)).rejects.toThrow('has 63 of its 64 bytes');
  await expect(digestOf(Buffer.concat([packed, packed]))).rejects.toThrow('is not one whole xz stream');
  await expect(digestOf(Buffer.from(packed).fill(0x55, 2000, 2100))).rejects.toThrow(
    /truncated or damaged|branch flag/,
  );
});
