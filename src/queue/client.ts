import { randomUUID } from 'node:crypto';
import { dirname, relative, sep } from 'node:path';
import type { Job, Queue, QueueEvents } from 'bullmq';
import { thisBuild } from '../io/build.js';
import { digestOfFiles } from '../io/digest.js';
import { partFilesIn } from '../policy/syntax.js';
import { filesOfPart, type PartSource } from '../policy/user/source.js';
import { runKeyOf } from '../study/job-cache.js';
import type { RunRequest, SimulatedRun } from '../study/simulate.js';
import type { Simulator } from '../study/study-run.js';
import type { Workplace } from '../study/workplace.js';
import { sourceFilesOf, withoutFolders } from '../workload/files.js';
import { KEPT_S, type StoredFile, upload } from './blobs.js';
import { type Connection, connect, QUEUE_NAME } from './connection.js';
import type { RemoteJob, RemotePart } from './remote-job.js';

const RENEWAL_MS = 3_600_000;

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  while (paths.some((path) => relative(folder, path).startsWith(`..${sep}`))) folder = dirname(folder);
  return folder;
}

/** Hands runs to the workers of a queue. It disconnects when the workplace closes. */
export class QueueClient implements Simulator {
  private readonly queue: Queue<RemoteJob, SimulatedRun>;
  private readonly events: QueueEvents;
  /** By hash. */
  private readonly uploads = new Map<string, { path: string; file: Promise<StoredFile> }>();
  /** By job. */
  private readonly counters = new Map<string, Int32Array>();
  private readonly lost: Promise<never>;
  /** Jobs are added one after another, so that the costliest still start first. */
  private lastAdded: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly connection: Connection,
    private readonly workplace: Workplace,
  ) {
    const { bullmq, redis } = connection;
    const listener = redis.duplicate().on('error', () => {});
    this.queue = new bullmq.Queue(QUEUE_NAME, { connection: redis });
    this.events = new bullmq.QueueEvents(QUEUE_NAME, { connection: listener });
    this.events.on('progress', ({ jobId, data }) => this.counters.get(jobId)?.fill(Number(data)));
    this.lost = new Promise((_, reject) => {
      const lose = (): void => reject(new Error('the connection was lost'));
      redis.once('end', lose);
      this.queue.on('error', reject);
      this.events.on('error', reject);
    });
    this.lost.catch(() => {});
    for (const emitter of [this.queue, this.events]) emitter.setMaxListeners(0);
    const renewal = setInterval(() => this.renewUploads(), RENEWAL_MS);
    workplace.signal.addEventListener('abort', () => {
      clearInterval(renewal);
      Promise.allSettled([this.events.close(), this.queue.close()]).then(() => {
        for (const one of [redis, listener]) one.disconnect();
      });
    });
  }

  static async connect(address: string, workplace: Workplace): Promise<QueueClient> {
    const client = new QueueClient(await connect(address, false), workplace);
    await client.events.waitUntilReady();
    if ((await client.queue.getWorkersCount().catch(() => undefined)) === 0)
      workplace.onNotice(`no worker is on ${client.connection.label} yet; start one with framewatt worker --queue`);
    return client;
  }

  async simulate(request: RunRequest, framesDone: Int32Array): Promise<SimulatedRun> {
    const { label, describe } = this.connection;
    // A job that an interrupted study left in the queue is found again by its key.
    const id = runKeyOf(request) + (this.workplace.jobCache.isRead ? '' : `-${randomUUID()}`);
    const added = this.lastAdded.then(() => this.add(id, request));
    this.lastAdded = added.catch(() => {});
    this.counters.set(id, framesDone);
    try {
      return await Promise.race([added.then((job) => job.waitUntilFinished(this.events)), this.lost]);
    } catch (error) {
      throw new Error(`${request.workload.manifest.name} under ${request.policy}, on ${label}: ${describe(error)}`);
    } finally {
      this.counters.delete(id);
    }
  }

  private async add(jobId: string, request: RunRequest): Promise<Job<RemoteJob, SimulatedRun>> {
    const data = await this.remoteJobOf(request);
    const earlier = await this.queue.getJob(jobId);
    if (await earlier?.isFailed()) await earlier?.remove();
    return this.queue.add('run', data, { jobId, removeOnComplete: { age: KEPT_S }, removeOnFail: { age: KEPT_S } });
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
      mayReuse: this.workplace.jobCache.isRead,
    };
  }

  private async remotePartOf({ path, sha256 }: PartSource): Promise<RemotePart> {
    const paths = [...filesOfPart(path).keys()];
    const folder = commonFolder(paths);
    const files = paths.map(async (one) => ({
      ...(await this.upload(one, await digestOfFiles([one]))),
      path: relative(folder, one).replaceAll(sep, '/'),
    }));
    return { sha256, files: await Promise.all(files) };
  }

  private upload(path: string, sha256: string): Promise<StoredFile> {
    const known = this.uploads.get(sha256) ?? { path, file: upload(this.connection.redis, path, sha256) };
    this.uploads.set(sha256, known);
    return known.file;
  }

  /** A failure here shows in the jobs that need the file. */
  private renewUploads(): void {
    for (const [sha256, { path }] of this.uploads) upload(this.connection.redis, path, sha256).catch(() => {});
  }
}
