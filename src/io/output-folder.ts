import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { type Contents, writeFilesAtomically } from './atomic-write.js';

/** Finds out before a long run, and without creating anything, whether these files could be written. */
export function requireOutputFolder(directory: string, names: readonly string[]): void {
  let nearest = resolve(directory);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  const refuse = (reason: string): never => {
    throw new InputError(`cannot write to ${directory}: ${reason}; choose another place with --out`);
  };
  if (!statSync(nearest).isDirectory()) refuse(`${nearest} is a file`);
  const blocked = names.find((name) => statSync(join(directory, name), { throwIfNoEntry: false })?.isDirectory());
  if (blocked) refuse(`${blocked} in it is a folder`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    refuse(`${nearest} is read-only`);
  }
}

export function writeOutputs(directory: string, files: Readonly<Record<string, Contents>>): string[] {
  requireOutputFolder(directory, Object.keys(files));
  return writeFilesAtomically(directory, files);
}
