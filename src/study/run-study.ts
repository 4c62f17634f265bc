import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { sweepStudies } from '../config/resolve.js';
import type { Study } from '../config/study.js';
import { type PartSources, sourcesOf } from '../policy/user/source.js';
import { type FinishedWorkload, gatherResults } from './gather.js';
import { Pool } from './pool.js';
import type { Results } from './results.js';
import type { Progress } from './stage.js';
import { StudyRun } from './study-run.js';

export interface RunOptions {
  /** Worker threads; one for each processor by default. */
  readonly jobs?: number;
  /** Whether to keep spliced guests on disk between runs. True by default. */
  readonly cache?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

function userCacheDirectory(): string {
  return process.env.FRAMEWATT_CACHE_DIR || envPaths('framewatt', { suffix: '' }).cache;
}

export async function simulateStudies(
  studies: readonly Study[],
  options: RunOptions,
  partSources: PartSources = {},
): Promise<FinishedWorkload[][]> {
  const { jobs = availableParallelism(), cache = true, onProgress = (): void => {}, signal } = options;
  signal?.throwIfAborted();
  const pool = new Pool(jobs);
  const scratchDirectory = mkdtempSync(join(tmpdir(), 'framewatt-'));
  const cacheDirectory = cache ? userCacheDirectory() : join(scratchDirectory, 'cache');
  const finished = new AbortController();
  const aborted = new Promise<never>((_, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal });
  });
  try {
    return await Promise.race([
      new StudyRun({ pool, scratchDirectory, cacheDirectory, onProgress }, partSources).run(studies),
      aborted,
    ]);
  } finally {
    finished.abort();
    await pool.close();
    rmSync(scratchDirectory, { recursive: true, force: true });
  }
}

/** Runs every policy of a study on every workload, and then its sweeps. */
export async function runStudy(study: Study, options: RunOptions = {}): Promise<Results> {
  const studies = [study, ...sweepStudies(study)];
  const partSources = sourcesOf(study.partFiles);
  return gatherResults(studies, await simulateStudies(studies, options, partSources), partSources);
}
