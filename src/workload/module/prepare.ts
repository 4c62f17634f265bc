import { copyFileSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, messageOf, placed, withPlace } from '../../base/errors.js';
import { digestOf, digestOfFiles } from '../../base/files/digest.js';
import { GUEST_MODULES, guestPath } from '../own-guests.js';
import { EmptyInput } from '../start.js';
import type { InputChoice, PreparedSource } from '../workload.js';
import { copiesOf } from './copies.js';
import { originalDriver } from './driver-files.js';
import { prepareInput } from './input.js';
import type { ModuleWorkload } from './schema.js';
import { survey } from './survey.js';

function requireValidModule(path: string): void {
  try {
    new WebAssembly.Module(readFileSync(path));
  } catch (error) {
    const reason = messageOf(error).replace(/^WebAssembly\.Module\(\): /, '');
    throw new InputError(
      `not a WebAssembly module that this runtime can load (${reason}); give a .wasm binary for wasm32`,
    );
  }
}

/** `onProgress` is called as the module's first run starts, and whenever it gets further. */
export async function prepareModule(
  manifest: ModuleWorkload,
  choice: InputChoice,
  directory: string,
  onProgress: () => void,
): Promise<PreparedSource> {
  const { module, files = {} } = manifest;
  // Every job must see the same bytes, even if the user builds again meanwhile.
  const copies = copiesOf(manifest, directory);
  copyFileSync(GUEST_MODULES.includes(module) ? guestPath(module) : module, copies.module);
  for (const [index, original] of Object.values(files).entries()) copyFileSync(original, copies.files[index]);
  withPlace(module, () => requireValidModule(copies.module));
  const driver = copies.driver === undefined ? undefined : originalDriver(manifest.driver as string);
  const { input, periodS, periodsS, reading } = await prepareInput(manifest, choice, copies.input);

  onProgress();
  const { frames, operations } = await survey(manifest, directory, driver, onProgress).catch((error: unknown) => {
    throw error instanceof EmptyInput ? new EmptyInput(`${module}: ${error.message}`) : placed(module, error);
  });
  const driverDigest = driver?.pack(copies.driver as string);
  const filesDigest = await digestOfFiles([copies.module, ...copies.files]);
  const sha256 = driverDigest ? digestOf(Buffer.from(filesDigest + driverDigest)).toString('hex') : filesDigest;
  return {
    manifest,
    input: input ?? { kind: 'module', name: basename(module), sha256 },
    sourcePath: directory,
    periodS,
    ...(periodsS && { periodsS: periodsS.slice(0, frames.length) }),
    frames,
    reading,
    estimatedOperations: operations,
  };
}
