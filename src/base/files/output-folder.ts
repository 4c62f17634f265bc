/** Commands write sets of files. They replace only what Framewatt wrote, and never what they read. */

import { accessSync, constants, existsSync, lstatSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { type Contents, writeFilesAtomically } from './atomic-write.js';
import { removeAbandonedParts } from './part-files.js';
import { isFolder, isSameFile } from './readable-file.js';

export interface OutputKind {
  readonly name: string | RegExp;
  /** Whether Framewatt wrote the file. The contents decide, so copies and earlier releases' files need no record. */
  isOurs(path: string): boolean;
  /** Whether a file that is not of this kind is one that another of Framewatt's commands wrote. */
  isOfOtherKind?(path: string): boolean;
}

export interface OutputSet {
  /** What a command may write. Old files of these kinds that it does not write again are removed. */
  readonly kinds: readonly OutputKind[];
  /**
   * Other files that the new ones would outdate, by folder. Each is removed if it is ours, and otherwise left alone.
   */
  readonly outdates?: Readonly<Record<string, readonly OutputKind[]>>;
}

interface Existing {
  readonly path: string;
  readonly kind: OutputKind;
}

function kindOf(name: string, kinds: readonly OutputKind[]): OutputKind | undefined {
  return kinds.find((kind) => (typeof kind.name === 'string' ? kind.name === name : kind.name.test(name)));
}

function existingIn(directory: string, kinds: readonly OutputKind[]): Existing[] {
  if (!isFolder(directory)) return [];
  // Some file systems ignore case, so there Energy.svg stands in the way of energy.svg.
  const listed = readdirSync(directory).map((name) => name.toLowerCase());
  const names = new Set([...kinds.flatMap(({ name }) => (typeof name === 'string' ? name : [])), ...listed]);
  return [...names].flatMap((name) => {
    const [path, kind] = [join(directory, name), kindOf(name, kinds)];
    return kind && lstatSync(path, { throwIfNoEntry: false }) ? [{ path, kind }] : [];
  });
}

function isFileThat(path: string, passes?: (path: string) => boolean): boolean {
  try {
    return statSync(path).isFile() && Boolean(passes?.(path));
  } catch {
    // What cannot be read cannot be shown to be ours.
    return false;
  }
}

const isOurFile = ({ path, kind }: Existing): boolean => isFileThat(path, kind.isOurs);

/** A shell's redirection or mktemp makes an empty file, and replacing it loses nothing. */
function isEmptyFile(path: string): boolean {
  const stats = lstatSync(path);
  return stats.isFile() && stats.size === 0;
}

function outdatedIn(directory: string, { outdates = {} }: OutputSet): Existing[] {
  return Object.entries(outdates)
    .filter(
      ([folder]) => folder === '.' || !lstatSync(join(directory, folder), { throwIfNoEntry: false })?.isSymbolicLink(),
    )
    .flatMap(([folder, kinds]) => existingIn(join(directory, folder), kinds))
    .filter(isOurFile);
}

function requireWritableFolder(directory: string): void {
  let nearest = resolve(directory);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  const refuse = (reason: string): never => {
    throw new InputError(`cannot write to ${directory}: ${reason}; choose another place with --out`);
  };
  if (!statSync(nearest).isDirectory()) refuse(`${nearest} is a file`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    refuse(`${nearest} is read-only`);
  }
}

/** Finds out before any work, and without creating anything, whether the set can be written with nothing lost. */
export function requireOutputFolder(directory: string, set: OutputSet, inputs: readonly string[] = []): void {
  requireWritableFolder(directory);
  const replaced = existingIn(directory, set.kinds);
  for (const { path } of [...replaced, ...outdatedIn(directory, set)]) {
    if (inputs.some((input) => isSameFile(input, path)))
      throw new InputError(`${path} is an input of this command, and would be lost; choose another place with --out`);
  }
  const foreign = replaced.find((file) => !isEmptyFile(file.path) && !isOurFile(file));
  if (!foreign) return;
  const isOther = isFileThat(foreign.path, foreign.kind.isOfOtherKind);
  const origin = isOther ? 'is the output of another Framewatt command' : 'was not written by Framewatt';
  const what = isFolder(foreign.path) ? 'is a folder' : `${origin}, and would be lost`;
  throw new InputError(`${foreign.path} ${what}; move it, or choose another place with --out`);
}

/** Leftovers go first, since they may be what fills the disk. */
export function removeLeftovers(directory: string, { kinds, outdates = {} }: OutputSet): void {
  for (const [folder, own] of [['.', kinds] as const, ...Object.entries(outdates)])
    removeAbandonedParts(join(directory, folder), (name) => kindOf(name, own) !== undefined);
}

/** Writes all the files or none, and then removes what is left of the earlier set. Returns the paths. */
export function writeOutputs(directory: string, set: OutputSet, files: Readonly<Record<string, Contents>>): string[] {
  const stray = Object.keys(files).find((name) => !kindOf(name, set.kinds));
  if (stray !== undefined) throw new Error(`${stray} is of no kind that this command declares`);
  requireOutputFolder(directory, set);
  removeLeftovers(directory, set);
  const earlier = [...existingIn(directory, set.kinds).filter(isOurFile), ...outdatedIn(directory, set)];
  const paths = writeFilesAtomically(directory, files);
  for (const { path } of earlier) if (!paths.includes(path)) rmSync(path, { force: true });
  for (const folder of Object.keys(set.outdates ?? {})) {
    const path = join(directory, folder);
    if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory() && readdirSync(path).length === 0) rmdirSync(path);
  }
  return paths;
}
