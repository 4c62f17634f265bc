import { StopGuest } from '../guest/tracer.js';
import { playTrace } from './champsim/play.js';
import { traceCodec } from './codec/trace.js';
import { traceModule } from './module/run.js';
import type { PreparedWorkload, TraceHooks } from './workload.js';

/** Runs the first `frames` frames with probes, from a fresh instance, so that every run sees the same operations. */
export async function traceWorkload(
  workload: PreparedWorkload,
  hooks: TraceHooks,
  frames: number = workload.frames.length,
): Promise<void> {
  const { manifest, sourcePath } = workload;
  let done = 0;
  const onFrame = (): void => {
    hooks.onFrame();
    if (++done === frames) throw new StopGuest();
  };
  try {
    if (manifest.kind === 'wasm') traceModule(manifest, sourcePath, { ...hooks, onFrame });
    else if (manifest.kind === 'champsim') playTrace(workload, { ...hooks, onFrame });
    else await traceCodec({ ...workload, manifest }, { ...hooks, onFrame });
  } catch (error) {
    if (error instanceof StopGuest) return;
    throw error;
  }
  throw new Error(`the guest ran ${done} frames, but had ${frames} when it was prepared`);
}
