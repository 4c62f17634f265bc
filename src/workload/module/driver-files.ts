/** Finds a workload's driver. A user's own is packed into one file with all that it loads, for a queue's workers. */

import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { requireReadableFile } from '../../base/files/readable-file.js';
import type { Driver } from '../../guest/driver/driver.js';
import type { DriverRun } from '../../guest/driver/driver-host.js';
import { loadFault } from '../../guest/user-code/faults.js';
import { LoadRecord } from '../../guest/user-code/load-record.js';
import { ModuleLoader } from '../../guest/user-code/module-loader.js';
import { type CodeFile, type CodeSource, pathsWithin, portablePaths } from '../../guest/user-code/source.js';
import { AV1_DECODER } from '../own-guests.js';
import { driveAv1 } from './av1/driver.js';

export type DriverCode = Pick<DriverRun, 'path' | 'load'>;

interface PackedDriver extends CodeSource {
  readonly files: readonly (CodeFile & { readonly base64: string })[];
}

export const OWN_DRIVER: DriverCode = { path: AV1_DECODER, load: () => driveAv1 };

/** This file has the paths of the originals. It stays on this machine. */
const originPathOf = (packedPath: string): string => join(dirname(packedPath), 'driver-origin.json');

function loadedFrom(path: string, record: LoadRecord): DriverCode {
  const load = async (globals: Record<string, unknown>): Promise<Driver> => {
    const loader = await ModuleLoader.create(record, { globals });
    const exports = await loader.load(path).catch((error: unknown) => {
      throw loadFault(basename(path), path, error);
    });
    const driver = (exports as { default?: unknown } | undefined)?.default ?? exports;
    if (typeof driver === 'function') return driver as Driver;
    throw new InputError(
      `${basename(path)} exports no driver; write export default (context) => (index, data) => { ... }`,
    );
  };
  return { path, load };
}

/** The driver where the user keeps it. Once it has run, `pack` writes the files that it used, and returns their digest. */
export function originalDriver(file: string): DriverCode & { pack(packedPath: string): string } {
  requireReadableFile(file);
  if (!/\.[cm]?[jt]s$/.test(file))
    throw new InputError(`the driver ${file} is not a module; give a .mjs, .js or .ts file`);
  const [path, record] = [realpathSync(file), new LoadRecord()];
  const pack = (packedPath: string): string => {
    const { sha256, files } = record.sourceOf(path);
    writeFileSync(originPathOf(packedPath), JSON.stringify({ sha256, files } satisfies CodeSource));
    const paths = portablePaths(files);
    const packed = files.map((one, index) => ({
      ...one,
      path: paths[index],
      base64: record.bytesOf(one.path).toString('base64'),
    }));
    writeFileSync(packedPath, JSON.stringify({ sha256, files: packed } satisfies PackedDriver));
    return sha256;
  };
  return { ...loadedFrom(path, record), pack };
}

/** Several threads may unpack at once, and the first to finish is kept. */
function unpack({ files }: PackedDriver, folder: string): void {
  const draft = mkdtempSync(`${folder}-`);
  for (const [index, path] of pathsWithin(draft, files).entries()) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, files[index].base64, 'base64');
  }
  try {
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  }
}

/** The driver where the user keeps it, unless its files are elsewhere or have changed since they were packed. */
function driverInPlace(originPath: string): DriverCode | undefined {
  try {
    const source: CodeSource = JSON.parse(readFileSync(originPath, 'utf8'));
    const record = new LoadRecord(source);
    for (const { path } of source.files) record.bytesOf(path);
    return loadedFrom(source.files[0].path, record);
  } catch {
    return undefined;
  }
}

/** The originals are preferred, since a driver may open files beside them in ways that no record shows. */
export function packedDriver(packedPath: string): DriverCode {
  const inPlace = driverInPlace(originPathOf(packedPath));
  if (inPlace) return inPlace;
  const packed: PackedDriver = JSON.parse(readFileSync(packedPath, 'utf8'));
  const folder = join(realpathSync(dirname(packedPath)), 'driver');
  if (!existsSync(folder)) unpack(packed, folder);
  const paths = pathsWithin(folder, packed.files);
  const files = packed.files.map((file, index) => ({ ...file, path: paths[index] }));
  return loadedFrom(paths[0], new LoadRecord({ ...packed, files }));
}
