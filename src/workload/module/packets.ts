/** A stream's packets out of their container. They are kept in one file, each after its length and whether it is hidden. */

import { closeSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { sum } from 'd3-array';
import { readRange } from '../../base/files/read-range.js';
import type { RawMedia } from '../codec/media.js';
import type { Packet } from '../codec/packet-list.js';
import { type CopyRange, copyStream, type Excerpt, unreadable } from '../codec/raw-input.js';

const LENGTH_BYTES = 4;
/** The top bit of a length marks a packet that is decoded and not counted. */
const HIDDEN_BIT = 2 ** 31;

export interface StoredPacket {
  readonly data: Uint8Array;
  readonly isHidden: boolean;
}

export async function copyPackets(
  media: RawMedia,
  packets: readonly Packet[],
  excerpt: Excerpt,
  range: CopyRange,
  path: string,
): Promise<void> {
  const joinedPath = `${path}.joined`;
  await copyStream(media, packets.length, excerpt, range, 'rawvideo', joinedPath);
  if (statSync(joinedPath).size !== sum(packets, ({ bytes }) => bytes))
    throw unreadable(excerpt, ['its packets could not all be copied']);
  const descriptor = openSync(path, 'w');
  try {
    let start = 0;
    for (const { bytes, isHidden } of packets) {
      writeFileSync(descriptor, Uint32Array.of(bytes + (isHidden ? HIDDEN_BIT : 0)));
      writeFileSync(descriptor, readRange(joinedPath, { start, end: start + bytes }));
      start += bytes;
    }
  } finally {
    closeSync(descriptor);
    rmSync(joinedPath);
  }
}

export function packetsIn(file: Buffer): StoredPacket[] {
  const packets: StoredPacket[] = [];
  for (let start = LENGTH_BYTES; start <= file.length; ) {
    const word = file.readUInt32LE(start - LENGTH_BYTES);
    const end = start + (word % HIDDEN_BIT);
    packets.push({ data: file.subarray(start, end), isHidden: word >= HIDDEN_BIT });
    start = end + LENGTH_BYTES;
  }
  return packets;
}
