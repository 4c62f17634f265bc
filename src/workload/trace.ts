import type { Instrument } from '../guest/instrument.js';
import { loadProgram, type ProgramOptions } from '../guest/load-program.js';
import { StopGuest, Tracer } from '../guest/tracer.js';
import { playTrace } from './champsim/play.js';
import { measuredCodecOf } from './codec/codecs.js';
import type { CodecWorkload } from './codec/schema.js';
import { observeCodec } from './codec/trace.js';
import { copiesOf } from './module/copies.js';
import { observeModule } from './module/run.js';
import type { PreparedWorkload, TraceHooks } from './workload.js';

/** The module that a workload runs, and how to splice it. A user's own module is not kept on disk. */
export function guestOf({ manifest, sourcePath }: PreparedWorkload, cacheDirectory?: string): [string, ProgramOptions] {
  if (manifest.kind === 'champsim') throw new Error('a trace has no guest');
  return manifest.kind === 'wasm'
    ? [copiesOf(manifest, sourcePath).module, { frameFunction: manifest.frameFunction }]
    : [measuredCodecOf(manifest).modulePath, { cacheDirectory }];
}

async function untilFrame(
  frames: number,
  onFrame: () => void,
  run: (onFrame: () => void) => Promise<void> | void,
): Promise<void> {
  let done = 0;
  try {
    await run(() => {
      onFrame();
      if (++done === frames) throw new StopGuest();
    });
  } catch (error) {
    if (error instanceof StopGuest) return;
    throw error;
  }
  throw new Error(`the guest ran ${done} frames, but had ${frames} when it was prepared`);
}

/** Runs the first `frames` frames of a guest under an instrument, from a fresh instance, so that every run is the same. */
export function observeWorkload(
  workload: PreparedWorkload,
  instrument: Instrument,
  onFrameDone: () => void,
  frames: number = workload.frames.length,
): Promise<void> {
  const { manifest, sourcePath } = workload;
  return untilFrame(frames, onFrameDone, (onFrame) =>
    manifest.kind === 'wasm'
      ? observeModule(manifest, sourcePath, instrument, onFrame)
      : observeCodec(workload as PreparedWorkload<CodecWorkload>, instrument, onFrame),
  );
}

/** Yields the operations of the first `frames` frames. */
export async function traceWorkload(
  workload: PreparedWorkload,
  hooks: TraceHooks,
  frames: number = workload.frames.length,
): Promise<void> {
  const onFrameDone = (): void => hooks.onFrame();
  if (workload.manifest.kind === 'champsim')
    return untilFrame(frames, onFrameDone, (onFrame) => playTrace(workload, { ...hooks, onFrame }));
  const program = loadProgram(...guestOf(workload, hooks.cacheDirectory)).compiledWith(hooks);
  return observeWorkload(workload, new Tracer(program, hooks.onOps), onFrameDone, frames);
}
