import { createReadStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../base/errors.js';
import { bzip2Contents } from './compression/bzip2.js';
import { CHUNK_BYTES, type Contents, damaged } from './compression/contents.js';
import { xzContents } from './compression/xz.js';
import { HEAD_BYTES, layoutOf, traceFormatOf } from './detect.js';
import type { RecordLayout } from './record.js';

function requireWholeRecords(path: string, bytes: number, { bytes: recordBytes }: RecordLayout): void {
  const left = bytes % recordBytes;
  if (left === 0) return;
  const record = Math.ceil(bytes / recordBytes);
  throw damaged(path, `truncated: record ${record} has ${left} of its ${recordBytes} bytes`);
}

function contentsOf(path: string): Contents {
  const format = traceFormatOf(path) ?? 'plain';
  switch (format) {
    case 'xz':
      return xzContents(path);
    case 'bzip2':
      return bzip2Contents(path);
    case 'gzip':
      // A failure of either stream shows when the second is read.
      return {
        chunks: pipeline(createReadStream(path), createGunzip({ chunkSize: CHUNK_BYTES }), () => {}),
        isKnownWhole: false,
      };
    case 'plain':
      return { chunks: plainChunks(path), bytes: statSync(path).size, isKnownWhole: true };
    default:
      throw new InputError(`${path} is a ${format} file; unpack it, and give the trace plain or as xz, gzip or bzip2`);
  }
}

/** The file is not opened until it is read. */
async function* plainChunks(path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
}

async function* orDamaged(path: string, chunks: Contents['chunks']): AsyncGenerator<Uint8Array> {
  try {
    yield* chunks;
  } catch (error) {
    throw error instanceof InputError ? error : damaged(path, `truncated or damaged (${messageOf(error)})`);
  }
}

export async function layoutOfTrace(path: string): Promise<RecordLayout> {
  const { chunks, bytes } = contentsOf(path);
  let head = Buffer.alloc(0);
  for await (const chunk of orDamaged(path, chunks)) {
    head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES - head.length)]);
    if (head.length === HEAD_BYTES) break;
  }
  const layout = layoutOf(head, head.length < HEAD_BYTES ? head.length : bytes);
  if (layout) return layout;
  throw new InputError(
    `${path} holds neither ChampSim's records of 64 bytes nor CloudSuite's of 96: at either size, many have no code address; give a trace in one of those formats`,
  );
}

/** Yields `mostRecords` in runs, after `skippedRecords`. A file that is cut short is refused, even if the cut comes after them. */
export async function* recordsIn(
  path: string,
  layout: RecordLayout,
  mostRecords: number,
  skippedRecords = 0,
): AsyncGenerator<Uint8Array> {
  const { chunks, bytes: knownBytes = 0, isKnownWhole } = contentsOf(path);
  requireWholeRecords(path, knownBytes, layout);
  let [totalBytes, wantedBytes] = [0, mostRecords * layout.bytes];
  let rest = new Uint8Array(0);
  for await (const whole of orDamaged(path, chunks)) {
    // The reader stops at the next chunk, so that a trace that is used to its end has its last check verified.
    if (wantedBytes === 0 && isKnownWhole && whole.length > 0) return;
    const chunk = whole.subarray(Math.max(skippedRecords * layout.bytes - totalBytes, 0));
    totalBytes += whole.length;
    if (wantedBytes === 0 || chunk.length === 0) continue;
    const bytes = new Uint8Array(rest.length + chunk.length);
    bytes.set(rest);
    bytes.set(chunk, rest.length);
    const taken = Math.min(bytes.length - (bytes.length % layout.bytes), wantedBytes);
    rest = bytes.subarray(taken);
    wantedBytes -= taken;
    yield bytes.subarray(0, taken);
  }
  requireWholeRecords(path, totalBytes, layout);
}
