import { devNull } from 'node:os';
import type { OpConsumer } from '../core/ops.js';
import { loadProgram } from '../guest/load-program.js';
import { Tracer } from '../guest/tracer.js';
import { measuredCodecOf } from './codecs.js';
import type { PreparedWorkload } from './prepare.js';

export interface TraceOptions {
  readonly onOps: OpConsumer;
  /** Called once all of a frame's operations have been delivered. */
  onFrame(index: number): void;
  /** How many frames to run; all by default. */
  readonly frames?: number;
  readonly cacheDirectory?: string;
}

/** Unwinds the guest, whose instance is then dropped. */
class LastFrameDone extends Error {}

/** Runs the measured codec with probes, from a fresh instance, so that every run sees the same operations. */
export async function traceWorkload(workload: PreparedWorkload, options: TraceOptions): Promise<void> {
  const { onOps, onFrame, frames = workload.frames.length, cacheDirectory } = options;
  const codec = measuredCodecOf(workload.manifest);
  const tracer = new Tracer(loadProgram(codec.modulePath, cacheDirectory), onOps);
  let index = 0;
  const checkFrame = (packetBytes: number): void => {
    const { bytes } = workload.frames[index];
    if (packetBytes !== bytes) throw new Error(`frame ${index} has ${packetBytes} bytes traced but ${bytes} untraced`);
    onFrame(index++);
    if (index === frames) throw new LastFrameDone();
  };
  try {
    await codec.run(workload.codecInputPath, devNull, { tracer, onFrame: checkFrame });
  } catch (error) {
    if (error instanceof LastFrameDone) return;
    throw error;
  }
  throw new Error(`the codec ran ${index} frames, but its stream has ${frames}`);
}
