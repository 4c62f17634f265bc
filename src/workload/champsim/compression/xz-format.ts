/**
 * The container of an .xz file: streams, with zeros between and after them. A stream is a header, blocks, an index of
 * the blocks and a footer. So a file can be read from its end, and shown to be whole, without decompressing it.
 */

import { statSync } from 'node:fs';
import { readRange } from '../../../base/files/read-range.js';
import { CHUNK_BYTES, damaged } from './contents.js';

export const XZ_MAGIC: Buffer = Buffer.from('fd377a585a00', 'hex');
const FOOTER_MAGIC = Buffer.from('YZ');
/** All lengths are padded to multiples of this. */
const ALIGNMENT = 4;
const HEADER_BYTES = 12;
const FOOTER_BYTES = 12;
const CRC_BYTES = 4;
const MOST_INDEX_BYTES = 1 << 26;

export const enum XzCheck {
  None = 0,
  Sha256 = 10,
}

export interface XzBlock {
  /** Where the block starts in the file. */
  readonly start: number;
  /** The length of its header and compressed data, without the padding and the check that follow. */
  readonly packedBytes: number;
  readonly contentBytes: number;
  readonly check: XzCheck;
}

export const padded = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

export function checkBytesOf(check: XzCheck): number {
  return check === XzCheck.None ? 0 : 4 << Math.floor((check - 1) / 3);
}

/** Node has `zlib.crc32` only from 20.15 on, and this sees just a few bytes for each block. */
function crc32(bytes: Uint8Array): Buffer {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return word(~crc >>> 0);
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** Numbers have seven bits in a byte, lowest first. */
function* numbersIn(bytes: Uint8Array): Generator<number, undefined> {
  let [value, scale] = [0, 1];
  for (const byte of bytes) {
    value += (byte & 0x7f) * scale;
    scale *= 0x80;
    if (byte & 0x80) continue;
    yield value;
    [value, scale] = [0, 1];
  }
}

function bytesOfNumber(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...bytesOfNumber(Math.floor(value / 0x80))];
}

export function streamHeader(check: XzCheck): Buffer {
  const flags = Buffer.of(0, check);
  return Buffer.concat([XZ_MAGIC, flags, crc32(flags)]);
}

function streamFooter(check: XzCheck, indexBytes: number): Buffer {
  const fields = Buffer.concat([word(indexBytes / ALIGNMENT - 1), Buffer.of(0, check)]);
  return Buffer.concat([crc32(fields), fields, FOOTER_MAGIC]);
}

/** The index and the footer of a stream that has only this block. */
export function streamEnd({ packedBytes, contentBytes, check }: XzBlock): Buffer {
  const fields = [0, 1, packedBytes + checkBytesOf(check), contentBytes].flatMap(bytesOfNumber);
  const index = Buffer.alloc(padded(fields.length));
  index.set(fields);
  return Buffer.concat([index, crc32(index), streamFooter(check, index.length + CRC_BYTES)]);
}

function endBeforePadding(path: string, end: number): number {
  for (let length = FOOTER_BYTES; end > 0; length = CHUNK_BYTES) {
    const start = Math.max(end - length, 0);
    const last = readRange(path, { start, end }).findLastIndex((byte) => byte !== 0);
    if (last >= 0) return start + last + 1;
    end = start;
  }
  return 0;
}

/** The stream that ends at `end`. */
function streamBefore(path: string, end: number): { start: number; blocks: XzBlock[] } {
  const footerStart = end - FOOTER_BYTES;
  const footer = footerStart >= HEADER_BYTES ? readRange(path, { start: footerStart, end }) : undefined;
  if (!footer?.subarray(-FOOTER_MAGIC.length).equals(FOOTER_MAGIC))
    throw damaged(path, `truncated: its xz stream has no end at byte ${end}`);
  const check: XzCheck = footer[9] & 0xf;
  const indexBytes = (footer.readUInt32LE(CRC_BYTES) + 1) * ALIGNMENT;
  const broken = damaged(path, `damaged: the xz stream that ends at byte ${end} does not match its index`);
  if (indexBytes > Math.min(footerStart, MOST_INDEX_BYTES) || !footer.equals(streamFooter(check, indexBytes)))
    throw broken;
  const indexStart = footerStart - indexBytes;
  const index = readRange(path, { start: indexStart, end: footerStart });
  if (!crc32(index.subarray(0, -CRC_BYTES)).equals(index.subarray(-CRC_BYTES))) throw broken;

  const numbers = numbersIn(index.subarray(1));
  const next = (): number => numbers.next().value ?? 0;
  const sizes = Array.from({ length: Math.min(next(), indexBytes) }, () => [next(), next()]);
  let start = indexStart;
  const blocks = sizes.toReversed().map(([unpaddedBytes, contentBytes]) => {
    start -= padded(unpaddedBytes);
    return { start, packedBytes: unpaddedBytes - checkBytesOf(check), contentBytes, check };
  });
  start -= HEADER_BYTES;
  const isSound = start >= 0 && blocks.every(({ packedBytes }) => packedBytes > 0);
  if (!isSound || !readRange(path, { start, end: start + HEADER_BYTES }).equals(streamHeader(check))) throw broken;
  return { start, blocks: blocks.reverse() };
}

/** The blocks of all the file's streams, in order. */
export function xzBlocksOf(path: string): XzBlock[] {
  const streams: XzBlock[][] = [];
  for (let end = statSync(path).size; end > 0; ) {
    const { start, blocks } = streamBefore(path, endBeforePadding(path, end));
    streams.push(blocks);
    end = start;
  }
  return streams.reverse().flat();
}
