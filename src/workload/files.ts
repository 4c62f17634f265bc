/** The files behind a workload: the user's own, and the prepared ones that its runs read. */

import { basename } from 'node:path';
import { copyPaths } from './module/copies.js';
import { hasUsersDriver, takesInput } from './module/schema.js';
import { GUEST_MODULES } from './own-guests.js';
import type { InputChoice, PreparedSource, Workload } from './workload.js';

export function usersFilesOf(manifest: Workload, { inputPath }: InputChoice): string[] {
  if (manifest.kind === 'champsim') return [manifest.file];
  if (manifest.kind === 'codec') return inputPath === undefined ? [] : [inputPath];
  const { module, files = {} } = manifest;
  return [
    GUEST_MODULES.includes(module) ? undefined : module,
    ...Object.values(files),
    takesInput(manifest) ? inputPath : undefined,
    usersDriverOf(manifest),
  ].filter((path) => path !== undefined);
}

/** The driver that a workload runs, if it is a user's code. */
export function usersDriverOf(manifest: Workload): string | undefined {
  return manifest.kind === 'wasm' && hasUsersDriver(manifest) ? manifest.driver : undefined;
}

export function sourceFilesOf({ manifest, sourcePath }: Pick<PreparedSource, 'manifest' | 'sourcePath'>): string[] {
  return manifest.kind === 'wasm' ? copyPaths(manifest, sourcePath) : [sourcePath];
}

export function withoutFolders(manifest: Workload): Workload {
  if (manifest.kind === 'champsim') return { ...manifest, file: basename(manifest.file) };
  if (manifest.kind === 'codec') return manifest.input ? { ...manifest, input: basename(manifest.input) } : manifest;
  const files = Object.entries(manifest.files ?? {}).map(([name, path]) => [name, basename(path)]);
  const { module, driver, input } = manifest;
  return {
    ...manifest,
    module: basename(module),
    files: manifest.files && Object.fromEntries(files),
    ...(driver && { driver: basename(driver) }),
    ...(input && { input: basename(input) }),
  };
}
