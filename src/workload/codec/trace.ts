import { devNull } from 'node:os';
import type { Instrument } from '../../guest/instrument.js';
import type { PreparedWorkload } from '../workload.js';
import { type Observer, withoutPackets } from './codec.js';
import { measuredCodecOf } from './codecs.js';
import type { CodecWorkload } from './schema.js';

export function observeCodec(
  { manifest, sourcePath, frames, hiddenPackets }: PreparedWorkload<CodecWorkload>,
  tracer: Instrument,
  onFrame: () => void,
): Promise<void> {
  const codec = measuredCodecOf(manifest);
  let index = 0;
  let packetsSeen = 0;
  const onPacket = (tracedBytes?: number): void => {
    const { bytes, packets = 1 } = frames[index];
    if (packets === 1 && tracedBytes !== undefined && tracedBytes !== bytes) {
      throw new Error(`frame ${index} has ${tracedBytes} bytes traced but ${bytes} untraced`);
    }
    if (++packetsSeen < packets) return;
    packetsSeen = 0;
    index++;
    onFrame();
  };
  const observer: Observer = { tracer, watch: (call) => tracer.trace(call), onPacket };
  return codec.run(sourcePath, devNull, withoutPackets(observer, hiddenPackets));
}
