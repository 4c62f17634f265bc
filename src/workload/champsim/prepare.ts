import { closeSync, openSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { digestOfFiles } from '../../base/files/digest.js';
import { parseDurationS } from '../../base/settings/quantity.js';
import { EmptyInput, startFrameOf } from '../start.js';
import type { PreparedSource, WorkloadFrame } from '../workload.js';
import { RecordDecoder } from './decoder.js';
import { CLOUDSUITE_LAYOUT, hasValidFlags, type RecordLayout } from './record.js';
import type { TraceWorkload } from './schema.js';
import { layoutOfTrace, recordsIn } from './trace-file.js';

/** Calls `endFrame` after each frame's records, and after what is left over. */
async function decodeFrames(
  manifest: TraceWorkload,
  layout: RecordLayout,
  decoder: RecordDecoder,
  endFrame: () => void,
): Promise<void> {
  const { file, frames, frameInstructions, warmupInstructions = 0, period } = manifest;
  const skipped = frameInstructions * startFrameOf(manifest, parseDurationS(period) as number);
  // The first frame is cut short, so that the warm-up ends with a frame.
  const shortfall = (frameInstructions - (warmupInstructions % frameInstructions)) % frameInstructions;
  let records = 0;
  for await (const bytes of recordsIn(file, layout, frames * frameInstructions - shortfall, skipped)) {
    const words = new Int32Array(bytes.buffer, 0, bytes.length / Int32Array.BYTES_PER_ELEMENT);
    for (let record = 0; record < bytes.length / layout.bytes; record++) {
      if (!hasValidFlags(bytes, record * layout.bytes)) {
        throw new InputError(
          `${file}: record ${skipped + records + 1} has a branch flag that is not 0 or 1; give a ChampSim trace of 64-byte records or a CloudSuite trace of 96-byte ones, and not an archive`,
        );
      }
      decoder.decode(bytes, words, record);
      if ((++records + shortfall) % frameInstructions === 0) endFrame();
    }
  }
  if (records === 0) throw new EmptyInput(`${file} holds no instruction; give a ChampSim trace`);
  if (records <= warmupInstructions) {
    throw new InputError(
      `${file} ends after ${records} instructions, which leaves none to count after a warm-up of ${warmupInstructions}; lower --warmup-instructions`,
    );
  }
  if ((records + shortfall) % frameInstructions !== 0) endFrame();
  decoder.finish();
}

/** Decompresses and decodes the trace once, into a file of operations that every run then streams. */
export async function prepareTrace(manifest: TraceWorkload, directory: string): Promise<PreparedSource> {
  const layout = await layoutOfTrace(manifest.file);
  const sourcePath = join(directory, 'operations');
  const descriptor = openSync(sourcePath, 'w');
  const decoder = new RecordDecoder(layout, (ops) => writeFileSync(descriptor, ops));
  const frames: WorkloadFrame[] = [];
  let earlier = 0;
  await decodeFrames(manifest, layout, decoder, () => {
    frames.push({ type: 'frame', operations: decoder.operations - earlier });
    earlier = decoder.operations;
  }).finally(() => closeSync(descriptor));
  return {
    manifest,
    input: { kind: 'trace', name: basename(manifest.file), sha256: await digestOfFiles([sourcePath]) },
    sourcePath,
    periodS: parseDurationS(manifest.period) as number,
    frames,
    ...(layout === CLOUDSUITE_LAYOUT && { reading: { notes: ["Its records are CloudSuite's, of 96 bytes."] } }),
    estimatedOperations: decoder.operations,
  };
}
