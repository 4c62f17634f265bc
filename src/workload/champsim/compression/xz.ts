/** The decoder takes one stream and knows no SHA-256, so it is given each block as a stream of its own. */

import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { InputError, messageOf } from '../../../base/errors.js';
import { readRange } from '../../../base/files/read-range.js';
import { type Contents, damaged } from './contents.js';
import { checkBytesOf, padded, streamEnd, streamHeader, type XzBlock, XzCheck, xzBlocksOf } from './xz-format.js';

/** These are XZ Embedded's codes for too large a dictionary and for a filter that it lacks. */
const UNSUPPORTED = /error code [346]$/;

async function* asStream(path: string, block: XzBlock): AsyncGenerator<Uint8Array> {
  const { start, packedBytes, check } = block;
  yield streamHeader(check);
  yield* createReadStream(path, { start, end: start + padded(packedBytes) + checkBytesOf(check) - 1 });
  yield streamEnd(block);
}

async function* decompressed(path: string, block: XzBlock): AsyncGenerator<Uint8Array> {
  const { default: xz } = await import('xz-decompress');
  const compressed = Readable.toWeb(Readable.from(asStream(path, block))) as ReadableStream<Uint8Array>;
  try {
    yield* new xz.XzReadableStream(compressed) as unknown as AsyncIterable<Uint8Array>;
  } catch (error) {
    if (!UNSUPPORTED.test(messageOf(error)))
      throw damaged(path, `damaged: the xz block at byte ${block.start} cannot be decompressed`);
    throw new InputError(
      `${path} needs an xz filter other than LZMA2, or a dictionary over 64 MiB; compress it again with one of xz -0 to -9`,
    );
  }
}

async function* checkedBySha256(path: string, block: XzBlock): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  for await (const chunk of decompressed(path, { ...block, check: XzCheck.None })) {
    hash.update(chunk);
    yield chunk;
  }
  const start = block.start + padded(block.packedBytes);
  if (!hash.digest().equals(readRange(path, { start, end: start + checkBytesOf(block.check) })))
    throw damaged(path, `damaged: the xz block at byte ${block.start} fails its SHA-256 check`);
}

export function xzContents(path: string): Contents {
  const blocks = xzBlocksOf(path);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (const block of blocks) yield* (block.check === XzCheck.Sha256 ? checkedBySha256 : decompressed)(path, block);
  }
  return { chunks: chunks(), bytes: blocks.reduce((sum, block) => sum + block.contentBytes, 0), isKnownWhole: true };
}
