/** Writes AV1 packets as an IVF file, the simplest container that FFmpeg reads them from. */

const HEADER_BYTES = 32;
const FRAME_HEADER_BYTES = 12;
/** The packets are only decoded, so any rate serves. */
const FRAMES_PER_SECOND = 30;

export function ivfOf(packets: readonly Uint8Array[]): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('DKIF');
  header.writeUInt16LE(HEADER_BYTES, 6);
  header.write('AV01', 8);
  header.writeUInt32LE(FRAMES_PER_SECOND, 16);
  header.writeUInt32LE(1, 20);
  header.writeUInt32LE(packets.length, 24);
  const frames = packets.flatMap((packet, index) => {
    const frameHeader = Buffer.alloc(FRAME_HEADER_BYTES);
    frameHeader.writeUInt32LE(packet.length);
    frameHeader.writeUInt32LE(index, 4);
    return [frameHeader, packet];
  });
  return Buffer.concat([header, ...frames]);
}
