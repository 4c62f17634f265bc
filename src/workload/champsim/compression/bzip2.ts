/**
 * This drives the block decoder of unbzip2-stream. The package's own stream decodes up to 900 kB of input before it
 * can be paused, and that much of a trace can be gigabytes.
 */

import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { readRange } from '../../../base/files/read-range.js';
import { CHUNK_BYTES, type Contents, damaged } from './contents.js';

interface BitReader {
  readonly bytesRead: number;
}

interface BlockDecoder {
  /** Reads a stream's header, and returns its level. */
  header(bits: BitReader): number;
  /** Decodes one block and returns the stream's CRC so far, or null at the end of the stream. */
  decompress(bits: BitReader, put: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null;
}

const BLOCK_BYTES_A_LEVEL = 100_000;
/** A stream ends in this mark, its 32-bit CRC and up to seven bits of padding. */
const END_MARK = 0x177245385090n;
const END_BYTES = 11;

function endsAsStream(path: string, size: number): boolean {
  const tail = BigInt(`0x${readRange(path, { start: Math.max(size - END_BYTES, 0), end: size }).toString('hex')}`);
  return [0n, 1n, 2n, 3n, 4n, 5n, 6n, 7n].some((padding) => BigInt.asUintN(48, tail >> (32n + padding)) === END_MARK);
}

/** Yields each block in one array, which is reused. */
function* blocksOf(path: string, size: number): Generator<Uint8Array> {
  const require = createRequire(import.meta.url);
  const decoder: BlockDecoder = require('unbzip2-stream/lib/bzip2.js');
  let position = 0;
  const bits: BitReader = require('unbzip2-stream/lib/bit_iterator.js')(() => {
    if (position >= size) throw new RangeError('past the end of the file');
    position += CHUNK_BYTES;
    return readRange(path, { start: position - CHUNK_BYTES, end: position });
  });
  let [output, length] = [Buffer.alloc(CHUNK_BYTES), 0];
  const put = (byte: number): void => {
    if (length === output.length) output = Buffer.concat([output], 2 * length);
    output[length++] = byte;
  };
  const orDamaged = <Result>(read: () => Result): Result => {
    const start = bits.bytesRead;
    try {
      return read();
    } catch {
      throw damaged(path, `damaged: the bzip2 block at byte ${start} cannot be decompressed`);
    }
  };
  // Parallel compressors write many streams in a row.
  while (bits.bytesRead < size) {
    const work = new Int32Array(BLOCK_BYTES_A_LEVEL * orDamaged(() => decoder.header(bits)));
    for (let crc: number | null = 0; crc !== null; length = 0) {
      const before: number = crc;
      crc = orDamaged(() => decoder.decompress(bits, put, work, work.length, before));
      yield output.subarray(0, length);
    }
  }
}

export function bzip2Contents(path: string): Contents {
  const { size } = statSync(path);
  if (!endsAsStream(path, size)) throw damaged(path, 'truncated: its bzip2 stream has no end');
  return { chunks: blocksOf(path, size), isKnownWhole: true };
}
