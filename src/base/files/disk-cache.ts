/** Entries are written whole or not at all, and checked when read, so any number of runs can share a folder. */

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { InputError, messageOf } from '../errors.js';
import { writeFilesAtomically } from './atomic-write.js';
import { removeAbandonedParts } from './part-files.js';

const DIGEST_BYTES = 32;
const DEFAULT_LIMIT_MB = 2000;
/** The folder may hold other things, which are never touched. */
const ENTRY_NAME = /^((spliced|counting)-\d+|input|run|demands|samples)-[0-9a-f]{64}(-unmarked|-\d+)?$/;

let writeFailure: string | undefined;

export function userCacheDirectory(): string {
  return process.env.FRAMEWATT_CACHE_DIR || envPaths('framewatt', { suffix: '' }).cache;
}

export function cacheLimitBytes(): number {
  const text = process.env.FRAMEWATT_CACHE_MB || `${DEFAULT_LIMIT_MB}`;
  if (!/^\d+(\.\d+)?$/.test(text))
    throw new InputError(`FRAMEWATT_CACHE_MB is "${text}"; give a number of megabytes, such as ${DEFAULT_LIMIT_MB}`);
  return Number(text) * 1e6;
}

/** The checksum covers the key, so that no entry can pass for another. */
function checksumOf(key: string, contents: Uint8Array): Buffer {
  return createHash('sha256').update(key).update(contents).digest();
}

/** Returns undefined if the entry is absent or damaged. */
export function readEntry(directory: string, key: string): Buffer<ArrayBuffer> | undefined {
  const path = join(directory, key);
  let contents: Buffer<ArrayBuffer> | undefined;
  try {
    const entry = readFileSync(path);
    if (!checksumOf(key, entry.subarray(DIGEST_BYTES)).equals(entry.subarray(0, DIGEST_BYTES))) return undefined;
    contents = entry.subarray(DIGEST_BYTES);
    utimesSync(path, new Date(), new Date());
  } catch {
    // A read-only cache cannot note the use, and still serves.
  }
  return contents;
}

export function writeEntry(directory: string, key: string, contents: Uint8Array): void {
  writeFilesAtomically(directory, { [key]: [checksumOf(key, contents), contents] });
}

/** Returns the bytes stored under `key`, or makes and stores them. With no directory, nothing is kept. */
export function cached(
  directory: string | undefined,
  key: string,
  make: () => Uint8Array<ArrayBuffer>,
): Uint8Array<ArrayBuffer> {
  if (directory === undefined) return make();
  const stored = readEntry(directory, key);
  if (stored) return stored;
  const contents = make();
  try {
    writeEntry(directory, key, contents);
  } catch (error) {
    // A full or read-only cache costs time on the next run, and nothing else.
    writeFailure ??= messageOf(error);
  }
  return contents;
}

/** Why `cached` has failed to store an entry on this thread since the last call, if it has. */
export function takeWriteFailure(): string | undefined {
  const reason = writeFailure;
  writeFailure = undefined;
  return reason;
}

export interface CacheEntry {
  readonly path: string;
  readonly bytes: number;
  readonly usedMs: number;
}

/** The cache's entries, the most recently used first. */
export function entriesIn(directory: string): CacheEntry[] {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return [];
  const entries = readdirSync(directory).flatMap((name) => {
    const path = join(directory, name);
    const stats = ENTRY_NAME.test(name) ? statSync(path, { throwIfNoEntry: false }) : undefined;
    return stats?.isFile() ? [{ path, bytes: stats.size, usedMs: stats.mtimeMs }] : [];
  });
  return entries.sort((a, b) => b.usedMs - a.usedMs);
}

/** Removes the entries used longest ago until the rest fit, and returns the removed ones. */
export function trimCache(directory: string, limitBytes: number): CacheEntry[] {
  removeAbandonedParts(directory, (name) => ENTRY_NAME.test(name));
  let totalBytes = 0;
  const removed = entriesIn(directory).filter(({ bytes }) => {
    totalBytes += bytes;
    return totalBytes > limitBytes || limitBytes === 0;
  });
  for (const { path } of removed) rmSync(path, { force: true });
  return removed;
}
