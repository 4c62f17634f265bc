/** A stream's packets out of their container. They are kept in one file, each after its length. */

import { closeSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { readRange } from '../../base/files/read-range.js';
import type { RawMedia } from '../codec/media.js';
import { copyStream, type Excerpt, listPackets } from '../codec/raw-input.js';
import { EmptyInput } from '../start.js';

const LENGTH_BYTES = 4;
/** A row of FFmpeg's list has the stream, the two timestamps, the duration and then the size. */
const PACKET_SIZE = /^0,(?: *-?\d+,){3} *(\d+),/gm;

/** Copies up to `most` packets. The times include that of the packet after them, which ends the last one's period. */
export async function copyPackets(
  media: RawMedia,
  most: number,
  excerpt: Excerpt,
  path: string,
): Promise<{ packets: number; timesS: readonly number[]; tickS: number }> {
  const times = await listPackets(media, { packets: most + 1 }, excerpt, path);
  const sizes = [...readFileSync(path, 'utf8').matchAll(PACKET_SIZE)].slice(0, most).map(([, size]) => Number(size));
  if (sizes.length === 0) throw new EmptyInput(`${excerpt.inputPath} holds no frame; give a whole file`);
  const joinedPath = `${path}.joined`;
  await copyStream(media, most, excerpt, 'rawvideo', joinedPath);
  const descriptor = openSync(path, 'w');
  try {
    let start = 0;
    for (const size of sizes) {
      writeFileSync(descriptor, Uint32Array.of(size));
      writeFileSync(descriptor, readRange(joinedPath, { start, end: start + size }));
      start += size;
    }
  } finally {
    closeSync(descriptor);
    rmSync(joinedPath);
  }
  return { packets: sizes.length, ...times };
}

export function packetsIn(file: Buffer): Uint8Array[] {
  const packets: Uint8Array[] = [];
  for (let start = LENGTH_BYTES; start <= file.length; ) {
    const end = start + file.readUInt32LE(start - LENGTH_BYTES);
    packets.push(file.subarray(start, end));
    start = end + LENGTH_BYTES;
  }
  return packets;
}
