import { randomUUID } from 'node:crypto';
import type { Queue, QueueEvents } from 'bullmq';
import { thisBuild } from '../../base/build.js';
import { digestOfFiles } from '../../base/files/digest.js';
import { type CodeSource, portablePaths } from '../../guest/user-code/source.js';
import { partFilesIn } from '../../policy/syntax.js';
import { sourceFilesOf, withoutFolders } from '../../workload/files.js';
import { isOtherTrace } from '../../workload/trace-digest.js';
import { runKeyOf } from '../jobs/job-cache.js';
import type { RunRequest, SimulatedRun } from '../jobs/simulate.js';
import type { Simulator } from '../jobs/study-run.js';
import type { RunContext } from '../threads/run-context.js';
import { type StoredFile, upload } from './blobs.js';
import { type Connection, connect, QUEUE_NAME } from './connection.js';
import { expireInADay, KEPT_S } from './expiry.js';
import { JobLost, PendingJobs } from './pending-jobs.js';
import type { RemoteJob, RemotePart } from './remote-job.js';

const RENEWAL_MS = 3_600_000;
const AUDIT_MS = 2000;
const MOST_LOSSES = 3;
const EVICTION_FIX = "set the server's maxmemory-policy to noeviction, and let nothing else delete its keys";

/** Hands runs to the workers of a queue. It disconnects when the run context closes. */
export class QueueClient implements Simulator {
  private readonly queue: Queue<RemoteJob, SimulatedRun>;
  private readonly events: QueueEvents;
  /** The uploads, by the hash of their contents. */
  private readonly uploads = new Map<string, { path: string; file: Promise<StoredFile> }>();
  private readonly pending: PendingJobs;
  private hasLostJobs = false;
  /** The workloads whose drivers do something else on a worker than here. */
  private readonly keptHere = new Set<string>();
  private readonly lost: Promise<never>;
  /** Jobs are added one after another, so that the costliest still start first. */
  private lastAdded: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly connection: Connection,
    private readonly context: RunContext,
  ) {
    const { bullmq, redis } = connection;
    const listener = redis.duplicate().on('error', () => {});
    this.queue = new bullmq.Queue(QUEUE_NAME, { connection: redis });
    this.events = new bullmq.QueueEvents(QUEUE_NAME, { connection: listener });
    this.pending = new PendingJobs(this.queue, redis, this.events);
    this.lost = new Promise((_, reject) => {
      const lose = (): void => reject(new Error('the connection was lost'));
      redis.once('end', lose);
      this.queue.on('error', reject);
      this.events.on('error', reject);
    });
    this.lost.catch(() => {});
    const timers = [
      setInterval(() => this.renew(), RENEWAL_MS),
      setInterval(() => this.pending.audit().catch(() => {}), AUDIT_MS),
    ];
    context.signal.addEventListener('abort', () => {
      timers.forEach(clearInterval);
      Promise.allSettled([this.events.close(), this.queue.close()]).then(() => {
        for (const one of [redis, listener]) one.disconnect();
      });
    });
  }

  static async connect(address: string, context: RunContext): Promise<QueueClient> {
    const client = new QueueClient(await connect(address, false), context);
    await client.events.waitUntilReady();
    if ((await client.queue.getWorkersCount().catch(() => undefined)) === 0)
      context.onNotice(`no worker is on ${client.connection.label} yet; start one with framewatt worker --queue`);
    return client;
  }

  async simulate(request: RunRequest, framesDone: Int32Array): Promise<SimulatedRun> {
    const { label, describe } = this.connection;
    try {
      return await Promise.race([this.runRemotely(request, framesDone), this.lost]);
    } catch (error) {
      if (isOtherTrace(error)) return this.runHere(request, framesDone);
      throw new Error(`${request.workload.manifest.name} under ${request.policy}, on ${label}: ${describe(error)}`);
    }
  }

  /** A worker gets a driver's code, but neither its environment nor the files that it streams. */
  private runHere(request: RunRequest, framesDone: Int32Array): Promise<SimulatedRun> {
    const { name } = request.workload.manifest;
    if (!this.keptHere.has(name))
      this.context.onNotice(
        `the driver of ${name} does something else on a worker, so its jobs run here; give the workers the same files and environment`,
      );
    this.keptHere.add(name);
    return this.context.pool.simulate(request, framesDone);
  }

  private async runRemotely(request: RunRequest, framesDone: Int32Array): Promise<SimulatedRun> {
    for (let losses = 0; losses < MOST_LOSSES; losses++) {
      // A job that an interrupted study left in the queue is found again by its key. What is left of a lost one is not.
      const id = runKeyOf(request) + (this.context.jobCache.isRead && losses === 0 ? '' : `-${randomUUID()}`);
      const added = this.lastAdded.then(() => this.add(id, request));
      this.lastAdded = added.catch(() => {});
      await added;
      try {
        return await this.pending.wait(id, framesDone);
      } catch (error) {
        if (!(error instanceof JobLost)) throw error;
        this.noteLoss();
      }
    }
    throw new Error(`the job vanished from Redis ${MOST_LOSSES} times; ${EVICTION_FIX}`);
  }

  /** Whatever took a job may have taken its inputs too. */
  private noteLoss(): void {
    if (!this.hasLostJobs)
      this.context.onNotice(`a job vanished from ${this.connection.label}, and is added again; ${EVICTION_FIX}`);
    this.hasLostJobs = true;
    this.uploads.clear();
  }

  private async add(jobId: string, request: RunRequest): Promise<void> {
    const data = await this.remoteJobOf(request);
    const earlier = await this.queue.getJob(jobId);
    if (earlier?.returnvalue?.isUncacheable || (await earlier?.isFailed())) await earlier?.remove();
    await this.queue.add('run', data, { jobId, removeOnComplete: { age: KEPT_S }, removeOnFail: { age: KEPT_S } });
    await expireInADay(this.connection.redis, this.queue.toKey, [jobId]);
  }

  private async remoteJobOf({ workload, machine, policy, timing, partSources = {} }: RunRequest): Promise<RemoteJob> {
    const { sourcePath: _sourcePath, sourceDigests, ...described } = workload;
    const parts = partFilesIn(policy).map(async (spelling) => [
      spelling,
      await this.remotePartOf(partSources[spelling]),
    ]);
    return {
      build: thisBuild(),
      workload: { ...described, manifest: withoutFolders(workload.manifest) },
      sources: await Promise.all(sourceFilesOf(workload).map((path, index) => this.upload(path, sourceDigests[index]))),
      parts: Object.fromEntries(await Promise.all(parts)),
      machine,
      policy,
      timing,
      mayReuse: this.context.jobCache.isRead,
    };
  }

  private async remotePartOf({ sha256, files }: CodeSource): Promise<RemotePart> {
    const paths = portablePaths(files);
    const sent = files.map(async (file, index) => ({
      ...file,
      path: paths[index],
      stored: await this.upload(file.path, await digestOfFiles([file.path])),
    }));
    return { sha256, files: await Promise.all(sent) };
  }

  private upload(path: string, sha256: string): Promise<StoredFile> {
    const known = this.uploads.get(sha256) ?? { path, file: upload(this.connection.redis, path, sha256) };
    this.uploads.set(sha256, known);
    return known.file;
  }

  /** Keeps what the study still needs for another day. A failure here shows in the jobs that need it. */
  private renew(): void {
    const { redis } = this.connection;
    for (const [sha256, { path }] of this.uploads) upload(redis, path, sha256).catch(() => {});
    expireInADay(redis, this.queue.toKey, this.pending.ids).catch(() => {});
  }
}
