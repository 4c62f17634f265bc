import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Writes a file so that a reader sees either the old contents or the new, never a part. */
export function writeFileAtomically(path: string, ...pieces: readonly (string | Uint8Array)[]): void {
  mkdirSync(dirname(path), { recursive: true });
  const unfinished = `${path}.${randomUUID()}.part`;
  try {
    for (const piece of pieces) writeFileSync(unfinished, piece, { flag: 'a' });
    renameSync(unfinished, path);
  } finally {
    rmSync(unfinished, { force: true });
  }
}
