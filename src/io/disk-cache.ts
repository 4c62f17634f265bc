import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFilesAtomically } from './atomic-write.js';
import { digestOf } from './digest.js';

const DIGEST_BYTES = 32;

function readIntact(path: string): Uint8Array<ArrayBuffer> | undefined {
  try {
    const entry = readFileSync(path);
    const contents = entry.subarray(DIGEST_BYTES);
    return digestOf(contents).equals(entry.subarray(0, DIGEST_BYTES)) ? contents : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the bytes stored under `key`, or makes and stores them. With no directory, nothing is kept. */
export function cached(
  directory: string | undefined,
  key: string,
  make: () => Uint8Array<ArrayBuffer>,
): Uint8Array<ArrayBuffer> {
  if (directory === undefined) return make();
  const stored = readIntact(join(directory, key));
  if (stored) return stored;
  const contents = make();
  try {
    writeFilesAtomically(directory, { [key]: [digestOf(contents), contents] });
  } catch {
    // A full or read-only cache costs time on the next run, and nothing else.
  }
  return contents;
}
