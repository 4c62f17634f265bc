import { mkdirSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { digestOfFiles } from '../base/files/digest.js';
import { prepareTrace } from './champsim/prepare.js';
import { prepareCodec } from './codec/prepare.js';
import { sourceFilesOf, usersDriverOf } from './files.js';
import { prepareModule } from './module/prepare.js';
import { EmptyInput } from './start.js';
import { traceDigestOf } from './trace-digest.js';
import type { InputChoice, PreparedSource, PreparedWorkload, Workload } from './workload.js';

function prepareSource(
  manifest: Workload,
  input: InputChoice,
  directory: string,
  onProgress: () => void,
): Promise<PreparedSource> {
  if (manifest.kind === 'champsim') return prepareTrace(manifest, directory);
  return manifest.kind === 'wasm'
    ? prepareModule(manifest, input, directory, onProgress)
    : prepareCodec(manifest, input, directory);
}

/** Puts all that a workload's runs will read into `directory`, and finds its frames. `onProgress` shows that a driver is not stuck. */
export async function prepareWorkload(
  manifest: Workload,
  input: InputChoice,
  directory: string,
  onProgress: () => void = () => {},
): Promise<PreparedWorkload> {
  mkdirSync(directory, { recursive: true });
  const { frames, warmupFrames = 0 } = manifest;
  const source = await prepareSource(
    { ...manifest, frames: warmupFrames + frames },
    input,
    directory,
    onProgress,
  ).catch((error: unknown) => {
    if (!(error instanceof EmptyInput && manifest.start)) throw error;
    throw new InputError(
      `its input ends before the start at ${typeof manifest.start === 'number' ? 'frame ' : ''}${manifest.start}; give an earlier --start`,
    );
  });
  const workload = {
    ...source,
    warmupFrames: Math.min(warmupFrames, source.frames.length - 1),
    sourceDigests: await Promise.all(sourceFilesOf(source).map((path) => digestOfFiles([path]))),
  };
  return usersDriverOf(manifest) ? { ...workload, traceDigest: await traceDigestOf(workload, onProgress) } : workload;
}
