import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { cacheLimitBytes, trimCache, userCacheDirectory } from '../io/disk-cache.js';
import { JobCache } from './job-cache.js';
import { Pool } from './pool.js';
import type { Progress } from './stage.js';

export interface WorkOptions {
  /** Worker threads; one for each processor by default. */
  readonly jobs?: number;
  /** Whether to keep spliced guests and finished jobs on disk. True by default. */
  readonly cache?: boolean;
  /** Runs every job again, even if the cache has it. */
  readonly rerun?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Told what is worth knowing and stops nothing, such as a full cache. */
  readonly onNotice?: (message: string) => void;
}

/** The threads and folders of one command. */
export interface Workplace {
  readonly pool: Pool;
  readonly threads: number;
  readonly scratchDirectory: string;
  /** For spliced guests, which threads share through it even with no cache. */
  readonly cacheDirectory: string;
  readonly jobCache: JobCache;
  /** It is aborted once the work is over, too. */
  readonly signal: AbortSignal;
  onProgress(progress: Progress): void;
  onNotice(message: string): void;
  trimCache(): void;
}

/** However the work ends, its threads are stopped and its scratch files removed. */
export async function inWorkplace<Value>(
  options: WorkOptions,
  work: (workplace: Workplace) => Promise<Value>,
): Promise<Value> {
  const { jobs: threads = availableParallelism(), cache = true, rerun = false, signal } = options;
  const { onProgress = (): void => {}, onNotice = (): void => {} } = options;
  signal?.throwIfAborted();
  const limitBytes = cacheLimitBytes();
  const scratchDirectory = mkdtempSync(join(tmpdir(), 'framewatt-'));
  const cacheDirectory = cache ? userCacheDirectory() : join(scratchDirectory, 'cache');
  const finished = new AbortController();
  const workplace: Workplace = {
    pool: new Pool(threads),
    threads,
    scratchDirectory,
    cacheDirectory,
    jobCache: new JobCache(cache ? cacheDirectory : undefined, cache && !rerun, onNotice),
    signal: finished.signal,
    onProgress,
    onNotice,
    trimCache(): void {
      try {
        trimCache(cacheDirectory, limitBytes);
      } catch {
        // A cache that cannot be changed has not grown either.
      }
    },
  };
  const aborted = new Promise<never>((_, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal });
  });
  try {
    return await Promise.race([work(workplace), aborted]);
  } finally {
    finished.abort();
    await workplace.pool.close();
    rmSync(scratchDirectory, { recursive: true, force: true });
    workplace.trimCache();
  }
}
