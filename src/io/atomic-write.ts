import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** In pieces where the whole could be too long for one string. */
export type Contents = string | Iterable<string | Uint8Array>;

function writePieces(path: string, contents: Contents): void {
  mkdirSync(dirname(path), { recursive: true });
  const descriptor = openSync(path, 'wx');
  try {
    for (const piece of typeof contents === 'string' ? [contents] : contents) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * A reader sees either a file's old contents or its new, never a part. None is replaced until all are written, so a
 * full disk leaves no mixture of two runs. Returns the paths.
 */
export function writeFilesAtomically(directory: string, files: Readonly<Record<string, Contents>>): string[] {
  const paths = Object.keys(files).map((name) => join(directory, name));
  const suffix = `.${randomUUID()}.part`;
  try {
    for (const [index, contents] of Object.values(files).entries()) writePieces(paths[index] + suffix, contents);
    for (const path of paths) renameSync(path + suffix, path);
  } finally {
    for (const path of paths) rmSync(path + suffix, { force: true });
  }
  return paths;
}
