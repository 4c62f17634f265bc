import { rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { untilAborted } from '../../base/abort.js';
import { lackOfRoomIn, WriteFailure } from '../../base/files/atomic-write.js';
import { cacheLimitBytes, takeWriteFailure, trimCache, userCacheDirectory } from '../../base/files/disk-cache.js';
import { makeScratchFolder } from '../../base/files/scratch.js';
import { JobCache } from '../jobs/job-cache.js';
import { Pool } from './pool.js';
import type { Progress } from './stage.js';

export interface WorkOptions {
  /** Worker threads; one for each processor by default. */
  readonly jobs?: number;
  /** Keeps the threads, with their memory and environment, for the next study that asks the same. That starts sooner. */
  readonly keepThreads?: boolean;
  /** Whether to keep spliced guests and finished jobs on disk. True by default. */
  readonly cache?: boolean;
  /** Runs every job again, even if the cache has it. */
  readonly rerun?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Receives notices that are worth knowing and stop nothing, such as a full cache. */
  readonly onNotice?: (message: string) => void;
  /** Receives the number of frames in all the runs, before any run starts. */
  readonly onFramesKnown?: (frames: number) => void;
}

/** The threads and folders of one command. */
export interface RunContext {
  readonly pool: Pool;
  readonly threads: number;
  readonly scratchDirectory: string;
  /** The folder for spliced guests, through which threads share them even with the cache off. */
  readonly cacheDirectory: string;
  readonly jobCache: JobCache;
  /** This signal is aborted once the work is over, whether it finished, failed or was interrupted. */
  readonly signal: AbortSignal;
  onProgress(progress: Progress): void;
  onNotice(message: string): void;
  onFramesKnown(frames: number): void;
  /** Brings the cache back to its size, and tells of any module that it could not keep. */
  tidyCache(): void;
}

/** However the work ends, its threads are stopped and its scratch files removed. */
export async function inRunContext<Value>(
  options: WorkOptions,
  work: (context: RunContext) => Promise<Value>,
): Promise<Value> {
  const { jobs: threads = availableParallelism(), cache = true, rerun = false, signal } = options;
  const { onProgress = (): void => {}, onNotice = (): void => {}, onFramesKnown = (): void => {} } = options;
  signal?.throwIfAborted();
  const limitBytes = cacheLimitBytes();
  const pool = new Pool(threads, onNotice, options.keepThreads);
  const scratchDirectory = makeScratchFolder();
  const cacheDirectory = cache ? userCacheDirectory() : join(scratchDirectory, 'cache');
  const finished = new AbortController();
  const context: RunContext = {
    pool,
    threads,
    scratchDirectory,
    cacheDirectory,
    jobCache: new JobCache(cache ? cacheDirectory : undefined, cache && !rerun, onNotice),
    signal: finished.signal,
    onProgress,
    onNotice,
    onFramesKnown,
    tidyCache(): void {
      const failure = pool.cacheFailure ?? takeWriteFailure();
      if (failure) context.jobCache.warn('instrumented modules', failure);
      try {
        trimCache(cacheDirectory, limitBytes);
      } catch {
        // A cache that cannot be changed has not grown either.
      }
    },
  };
  try {
    return await untilAborted(work(context), signal);
  } catch (error) {
    const lack = error instanceof WriteFailure ? undefined : lackOfRoomIn(error);
    if (lack) (error as Error).message += `; ${lack} in ${tmpdir()}, so make room there or set TMPDIR`;
    throw error;
  } finally {
    finished.abort();
    await context.pool.close();
    rmSync(scratchDirectory, { recursive: true, force: true });
    context.tidyCache();
  }
}
