import { mkdirSync } from 'node:fs';
import { prepareCodec } from './codec/prepare.js';
import { prepareModule } from './module/prepare.js';
import type { InputChoice, PreparedWorkload, Workload } from './workload.js';

/** Puts all that a workload's runs will read into `directory`, and finds its frames. */
export async function prepareWorkload(
  manifest: Workload,
  input: InputChoice,
  directory: string,
): Promise<PreparedWorkload> {
  mkdirSync(directory, { recursive: true });
  return manifest.kind === 'wasm' ? prepareModule(manifest, directory) : prepareCodec(manifest, input, directory);
}
