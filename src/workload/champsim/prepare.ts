import { closeSync, openSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { digestOfFiles } from '../../base/files/digest.js';
import { parseDurationS } from '../../base/settings/quantity.js';
import { EmptyInput, startFrameOf } from '../start.js';
import type { PreparedSource, WorkloadFrame } from '../workload.js';
import { RecordDecoder } from './decoder.js';
import { RecordByte } from './record.js';
import type { TraceWorkload } from './schema.js';
import { recordsIn } from './trace-file.js';

/** Calls `endFrame` after each frame's records, and after what is left over. */
async function decodeFrames(manifest: TraceWorkload, decoder: RecordDecoder, endFrame: () => void): Promise<void> {
  const { file, frames, frameInstructions, period } = manifest;
  const skipped = frameInstructions * startFrameOf(manifest, parseDurationS(period) as number);
  let records = 0;
  for await (const bytes of recordsIn(file, frames * frameInstructions, skipped)) {
    const words = new Int32Array(bytes.buffer, 0, bytes.length / Int32Array.BYTES_PER_ELEMENT);
    for (let record = 0; record < bytes.length / RecordByte.Count; record++) {
      const at = record * RecordByte.Count;
      if ((bytes[at + RecordByte.IsBranch] | bytes[at + RecordByte.IsTaken]) > 1) {
        throw new InputError(
          `${file}: record ${skipped + records + 1} has a branch flag that is not 0 or 1; give a ChampSim trace of 64-byte records`,
        );
      }
      decoder.decode(bytes, words, record);
      if (++records % frameInstructions === 0) endFrame();
    }
  }
  if (records === 0) throw new EmptyInput(`${file} holds no instruction; give a ChampSim trace`);
  if (records % frameInstructions !== 0) endFrame();
  decoder.finish();
}

/** Decompresses and decodes the trace once, into a file of operations that every run then streams. */
export async function prepareTrace(manifest: TraceWorkload, directory: string): Promise<PreparedSource> {
  const sourcePath = join(directory, 'operations');
  const descriptor = openSync(sourcePath, 'w');
  const decoder = new RecordDecoder((ops) => writeFileSync(descriptor, ops));
  const frames: WorkloadFrame[] = [];
  let earlier = 0;
  await decodeFrames(manifest, decoder, () => {
    frames.push({ type: 'frame', operations: decoder.operations - earlier });
    earlier = decoder.operations;
  }).finally(() => closeSync(descriptor));
  return {
    manifest,
    input: { kind: 'trace', name: basename(manifest.file), sha256: await digestOfFiles([sourcePath]) },
    sourcePath,
    periodS: parseDurationS(manifest.period) as number,
    frames,
    estimatedOperations: decoder.operations,
  };
}
