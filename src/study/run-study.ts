import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { deadlineSeconds, yardstickPolicy } from '../config/deadline.js';
import type { Study } from '../config/study.js';
import type { PreparedWorkload } from '../workload/workload.js';
import { estimatePasses } from './cost.js';
import { type FinishedWorkload, gatherResults } from './gather.js';
import { Pool } from './pool.js';
import type { Results } from './results.js';
import type { SimulatedRun } from './simulate.js';
import { type Progress, runStage, type Task } from './stage.js';

export interface RunOptions {
  /** Worker threads; one for each processor by default. */
  readonly jobs?: number;
  /** Whether to keep spliced guests on disk between runs. True by default. */
  readonly cache?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

function cacheDirectory(): string {
  return process.env.FRAMEWATT_CACHE_DIR || envPaths('framewatt', { suffix: '' }).cache;
}

class StudyRun {
  private readonly onProgress: (progress: Progress) => void;
  private readonly cacheDirectory: string;

  constructor(
    private readonly study: Study,
    private readonly pool: Pool,
    private readonly scratchDirectory: string,
    { cache = true, onProgress = (): void => {} }: RunOptions,
  ) {
    this.onProgress = onProgress;
    this.cacheDirectory = cache ? cacheDirectory() : join(scratchDirectory, 'cache');
  }

  async run(): Promise<FinishedWorkload[]> {
    const { policies, deadline } = this.study;
    const workloads = await this.prepare();
    const yardstick = yardstickPolicy(deadline);
    const yardstickTasks =
      yardstick === undefined ? [] : workloads.map((workload) => this.task(workload, yardstick, workload.periodS));
    const yardstickRuns = await runStage('finding deadlines', yardstickTasks, this.onProgress);

    const deadlinesS = workloads.map(({ periodS }, index) => {
      const slowestS = yardstickRuns[index]?.frames.reduce((slowest, { timeS }) => Math.max(slowest, timeS), 0);
      return deadlineSeconds(deadline, periodS, slowestS);
    });
    const tasks = workloads.flatMap((workload, index) =>
      policies.map((policy) =>
        policy === yardstick ? finishedTask(yardstickRuns[index]) : this.task(workload, policy, deadlinesS[index]),
      ),
    );
    const runs = await runStage('running policies', tasks, this.onProgress);
    return workloads.map((workload, index) => ({
      workload,
      deadlineS: deadlinesS[index],
      runs: runs.slice(index * policies.length, (index + 1) * policies.length),
    }));
  }

  private prepare(): Promise<PreparedWorkload[]> {
    const { workloads, input: inputPath, seed } = this.study;
    const tasks = workloads.map((manifest, index) => ({
      cost: 1,
      steps: 1,
      start: () =>
        this.pool.prepare({ manifest, input: { inputPath, seed }, directory: join(this.scratchDirectory, `${index}`) }),
    }));
    return runStage('preparing input', tasks, this.onProgress);
  }

  private task(workload: PreparedWorkload, policy: string, deadlineS: number): Task<SimulatedRun> {
    const { scratchDirectory, cacheDirectory, study } = this;
    const request = { workload, policy, deadlineS, machine: study.machine, scratchDirectory, cacheDirectory };
    const steps = workload.frames.length;
    return {
      cost: workload.estimatedOperations * estimatePasses(policy, study.machine),
      steps,
      start: (framesDone) => this.pool.simulate(request, framesDone),
    };
  }
}

function finishedTask(run: SimulatedRun): Task<SimulatedRun> {
  return { cost: 1, steps: 1, start: () => Promise.resolve(run) };
}

export async function simulateStudy(study: Study, options: RunOptions): Promise<FinishedWorkload[]> {
  const { jobs = availableParallelism(), signal } = options;
  signal?.throwIfAborted();
  const pool = new Pool(jobs);
  const scratchDirectory = mkdtempSync(join(tmpdir(), 'framewatt-'));
  const finished = new AbortController();
  const aborted = new Promise<never>((_, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal });
  });
  try {
    return await Promise.race([new StudyRun(study, pool, scratchDirectory, options).run(), aborted]);
  } finally {
    finished.abort();
    await pool.close();
    rmSync(scratchDirectory, { recursive: true, force: true });
  }
}

/** Runs every policy of a study on every workload. */
export async function runStudy(study: Study, options: RunOptions = {}): Promise<Results> {
  return gatherResults(study, await simulateStudy(study, options));
}
