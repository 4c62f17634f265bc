import { createReadStream, statSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../base/errors.js';
import { readRange } from '../../base/files/read-range.js';
import { RecordByte } from './record.js';
import { xzSizes } from './xz-index.js';

const MAGIC = { gzip: '1f8b08', xz: 'fd377a585a00' } as const;
const CHUNK_BYTES = 1 << 20;
const FIX = 'copy or make the trace again';

function requireWholeRecords(path: string, bytes: number): void {
  const left = bytes % RecordByte.Count;
  if (left === 0) return;
  const record = Math.ceil(bytes / RecordByte.Count);
  throw new InputError(`${path} is truncated: record ${record} has ${left} of its ${RecordByte.Count} bytes; ${FIX}`);
}

async function xzContents(path: string, fileBytes: number): Promise<AsyncIterable<Uint8Array>> {
  const sizes = xzSizes(path, fileBytes);
  if (!sizes) throw new InputError(`${path} is truncated: its xz stream has no end; ${FIX}`);
  if (sizes.streamBytes !== fileBytes)
    throw new InputError(`${path} is not one whole xz stream; decompress it, or compress it again with xz`);
  requireWholeRecords(path, sizes.contentBytes);
  const { default: xz } = await import('xz-decompress');
  const compressed = Readable.toWeb(createReadStream(path)) as ReadableStream<Uint8Array>;
  return new xz.XzReadableStream(compressed) as unknown as AsyncIterable<Uint8Array>;
}

async function contentsOf(path: string): Promise<{ chunks: AsyncIterable<Uint8Array>; isKnownWhole: boolean }> {
  const { size } = statSync(path);
  const start = readRange(path, { start: 0, end: RecordByte.Count }).toString('hex');
  if (start.startsWith(MAGIC.xz)) return { chunks: await xzContents(path, size), isKnownWhole: true };
  if (start.startsWith(MAGIC.gzip)) {
    // A failure of either stream shows when the second is read.
    return {
      chunks: pipeline(createReadStream(path), createGunzip({ chunkSize: CHUNK_BYTES }), () => {}),
      isKnownWhole: false,
    };
  }
  requireWholeRecords(path, size);
  return { chunks: createReadStream(path, { highWaterMark: CHUNK_BYTES }), isKnownWhole: true };
}

async function* orDamaged(path: string, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* chunks;
  } catch (error) {
    throw new InputError(`${path} is truncated or damaged (${messageOf(error)}); ${FIX}`);
  }
}

/** Yields `mostRecords` in runs, after `skippedRecords`. A file that is cut short is refused, even if the cut comes after them. */
export async function* recordsIn(path: string, mostRecords: number, skippedRecords = 0): AsyncGenerator<Uint8Array> {
  const { chunks, isKnownWhole } = await contentsOf(path);
  let [totalBytes, wantedBytes] = [0, mostRecords * RecordByte.Count];
  let rest = new Uint8Array(0);
  for await (const whole of orDamaged(path, chunks)) {
    const chunk = whole.subarray(Math.max(skippedRecords * RecordByte.Count - totalBytes, 0));
    totalBytes += whole.length;
    if (wantedBytes === 0 || chunk.length === 0) continue;
    const bytes = new Uint8Array(rest.length + chunk.length);
    bytes.set(rest);
    bytes.set(chunk, rest.length);
    const taken = Math.min(bytes.length - (bytes.length % RecordByte.Count), wantedBytes);
    rest = bytes.subarray(taken);
    wantedBytes -= taken;
    yield bytes.subarray(0, taken);
    if (wantedBytes === 0 && isKnownWhole) return;
  }
  requireWholeRecords(path, totalBytes);
}
