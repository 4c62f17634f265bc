import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from 'bullmq';
import { describeBuild, thisBuild } from '../../base/build.js';
import { digestOf } from '../../base/files/digest.js';
import { type CodeSource, pathsWithin } from '../../guest/user-code/source.js';
import { partFilesIn } from '../../policy/syntax.js';
import { sourceFilesOf, usersDriverOf } from '../../workload/files.js';
import { runKeyOf } from '../jobs/job-cache.js';
import type { RunRequest, SimulatedRun } from '../jobs/simulate.js';
import { sharedWord } from '../threads/pool.js';
import { inRunContext, type RunContext, type WorkOptions } from '../threads/run-context.js';
import { download } from './blobs.js';
import { type Connection, connect, QUEUE_NAME } from './connection.js';
import { expireInADay } from './expiry.js';
import type { RemoteJob, RemotePart } from './remote-job.js';

export interface WorkerOptions extends Omit<WorkOptions, 'onProgress' | 'onFramesKnown' | 'rerun'> {
  /** Whether to run users' policy modules and drivers, which can do whatever this process can. */
  readonly allowPolicyCode?: boolean;
}

/**
 * A job whose worker has been silent for `lockDuration` goes to another. Simulation runs off this thread, so locks are
 * renewed in time.
 */
const STALLS = { lockDuration: 8000, stalledInterval: 4000, maxStalledCount: 10 } as const;
const PROGRESS_MS = 500;

/** Turns the queue's jobs into runs on this machine's threads. */
class JobRunner {
  /** Each input's download and the number of jobs using it, by the input's path. */
  private readonly inputs = new Map<string, { ready: Promise<void>; users: number }>();

  constructor(
    private readonly connection: Connection,
    private readonly context: RunContext,
    private readonly allowsPolicyCode: boolean,
  ) {}

  async run(job: Job<RemoteJob>): Promise<SimulatedRun> {
    const { context } = this;
    this.refuseStrangers(job.data);
    const partsDirectory = mkdtempSync(join(context.scratchDirectory, 'parts-'));
    const framesDone = sharedWord();
    const progress = setInterval(() => job.updateProgress(framesDone[0]).catch(() => {}), PROGRESS_MS);
    try {
      const request = await this.requestOf(job.data, partsDirectory);
      const key = runKeyOf(request);
      const kept = job.data.mayReuse ? context.jobCache.get<SimulatedRun>(key) : undefined;
      const run = kept ?? (await this.withInput(job.data, request, () => context.pool.simulate(request, framesDone)));
      if (!kept && !run.isUncacheable) context.jobCache.set(key, run);
      return run;
    } finally {
      clearInterval(progress);
      rmSync(partsDirectory, { recursive: true, force: true });
      context.tidyCache();
    }
  }

  private refuseStrangers({ build, policy, workload }: RemoteJob): void {
    if (build?.sha256 !== thisBuild().sha256) {
      const versions = `it has Framewatt ${describeBuild(thisBuild())}, and the study ${describeBuild({ ...build })}`;
      throw new Error(`a worker refused the job: ${versions}; install the same release on both`);
    }
    const code =
      partFilesIn(policy).length > 0 ? 'policy code' : usersDriverOf(workload.manifest) !== undefined && 'a driver';
    if (code && !this.allowsPolicyCode)
      throw new Error(
        `a worker refused the job, which has ${code} of yours; start the workers with --allow-policy-code`,
      );
  }

  /** Every path is made here, and none is taken from the job as it is. */
  private async requestOf(
    { workload, sources, parts, machine, policy, timing }: RemoteJob,
    partsDirectory: string,
  ): Promise<RunRequest> {
    const { scratchDirectory, cacheDirectory } = this.context;
    const sourceDigests = sources.map(({ sha256 }) => sha256);
    const layout = sourceFilesOf({ ...workload, sourcePath: '' });
    const name = digestOf(Buffer.from(JSON.stringify([layout, sourceDigests]))).toString('hex');
    const partSources: Record<string, CodeSource> = {};
    for (const [index, spelling] of partFilesIn(policy).entries())
      partSources[spelling] = await this.downloadPart(parts[spelling], join(partsDirectory, `${index}`));
    const prepared = { ...workload, sourceDigests, sourcePath: join(scratchDirectory, name) };
    return { workload: prepared, machine, policy, timing, partSources, scratchDirectory, cacheDirectory };
  }

  private async downloadPart({ sha256, files }: RemotePart, directory: string): Promise<CodeSource> {
    const paths = pathsWithin(directory, files);
    for (const [index, file] of files.entries()) await download(this.connection.redis, file.stored, paths[index]);
    return { sha256, files: files.map((file, index) => ({ ...file, path: realpathSync(paths[index]) })) };
  }

  /** An input stays for the next job, until one comes that needs another. */
  private async withInput<Value>(
    { sources }: RemoteJob,
    { workload }: RunRequest,
    use: () => Promise<Value>,
  ): Promise<Value> {
    const { inputs } = this;
    for (const [path, { users }] of inputs) {
      if (users > 0 || path === workload.sourcePath) continue;
      inputs.delete(path);
      rmSync(path, { recursive: true, force: true });
    }
    const fetchAll = async (): Promise<void> => {
      for (const [index, path] of sourceFilesOf(workload).entries())
        await download(this.connection.redis, sources[index], path);
    };
    const input = inputs.get(workload.sourcePath) ?? { ready: fetchAll(), users: 0 };
    inputs.set(workload.sourcePath, input);
    input.users++;
    try {
      await input.ready.catch((error: unknown) => {
        inputs.delete(workload.sourcePath);
        throw error;
      });
      return await use();
    } finally {
      input.users--;
    }
  }
}

/**
 * Takes jobs from a queue until `signal` is aborted, and then rejects with its reason. Jobs under way go to other
 * workers.
 */
export function serveQueue(address: string, options: WorkerOptions = {}): Promise<void> {
  return inRunContext(options, async (context) => {
    const { signal, onNotice } = context;
    const connection = await connect(address, true);
    const { bullmq, redis, label, describe } = connection;
    if (signal.aborted) return redis.disconnect();
    const runner = new JobRunner(connection, context, options.allowPolicyCode ?? false);
    const run = async (job: Job<RemoteJob>): Promise<SimulatedRun> => {
      const name = `${job.data.workload?.manifest?.name} under ${job.data.policy}`;
      onNotice(`started ${name}`);
      try {
        const result = await runner.run(job);
        onNotice(`finished ${name}`);
        return result;
      } catch (error) {
        // A job that was cut short has not failed. Left unanswered, it goes to another worker.
        if (signal.aborted) return new Promise(() => {});
        onNotice(`failed ${name}: ${describe(error)}`);
        throw error;
      }
    };
    const worker = new bullmq.Worker(QUEUE_NAME, run, { connection: redis, concurrency: context.threads, ...STALLS });
    // The study that added the job may be gone by now, so the day starts again here.
    const expire = (job?: Job<RemoteJob>): void => {
      expireInADay(redis, worker.toKey, job?.id ? [job.id] : []).catch(() => {});
    };
    worker.on('completed', expire).on('failed', expire);
    worker.on('error', (error) => signal.aborted || onNotice(`${label}: ${describe(error)}`));
    onNotice(`waiting for jobs on ${label}, as Framewatt ${describeBuild(thisBuild())}`);
    await once(signal, 'abort');
    await worker.close(true).finally(() => redis.disconnect());
  });
}
