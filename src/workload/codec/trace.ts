import { devNull } from 'node:os';
import { loadProgram } from '../../guest/load-program.js';
import { Tracer } from '../../guest/tracer.js';
import type { PreparedWorkload, TraceHooks } from '../workload.js';
import { measuredCodecOf } from './codecs.js';
import type { CodecWorkload } from './schema.js';

export function traceCodec(
  { manifest, sourcePath, frames }: PreparedWorkload<CodecWorkload>,
  hooks: TraceHooks,
): Promise<void> {
  const codec = measuredCodecOf(manifest);
  const program = loadProgram(codec.modulePath, { cacheDirectory: hooks.cacheDirectory });
  const tracer = new Tracer(program.compiledWith(hooks), hooks.onOps);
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
    hooks.onFrame();
  };
  return codec.run(sourcePath, devNull, { tracer, watch: (call) => tracer.trace(call), onPacket });
}
