import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { InputError, messageOf } from '../../base/errors.js';
import { packagePath } from '../../base/package-path.js';
import type { CoreDemands, DemandRequest } from '../../engine/demands/demand-profile.js';
import type { Census, CensusRequest } from '../../engine/sampling/census.js';
import type { Window, WindowRequest } from '../../engine/sampling/windows.js';
import { partFilesIn } from '../../policy/syntax.js';
import type { DiscoveryRequest } from '../../policy/user/discover.js';
import type { PartSources } from '../../policy/user/source.js';
import type { ExportRequest } from '../../workload/champsim/export.js';
import { usersDriverOf, usersFilesOf } from '../../workload/files.js';
import type { PreparedWorkload } from '../../workload/workload.js';
import type { PlayedStream, PlayRequest } from '../device/play.js';
import type { ReplayedRun, ReplayRunRequest } from '../jobs/replay-policy.js';
import type { RunRequest, SimulatedRun } from '../jobs/simulate.js';
import { PartWatch, partLimitS } from './part-watch.js';
import type { CountedJob, PrepareJob, Reply } from './worker.js';

export function sharedWord(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

const labelled = (message: string, label: string | undefined): string =>
  label === undefined ? message : `${label}: ${message}`;

function valueIn<Value>(reply: Reply<Value>, label: string | undefined): Value {
  if ('value' in reply) return reply.value;
  throw new (reply.isBadInput ? InputError : Error)(labelled(reply.failure, label));
}

/** A job that runs users' code. */
interface Watched {
  readonly spellings: readonly string[];
  readonly framesDone?: Int32Array;
}

function newThreads(threads: number): Piscina {
  return new Piscina({
    filename: pathToFileURL(packagePath('dist/study/threads/worker.js')).href,
    // The hot loops allocate nothing, so a larger nursery would only take memory.
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
    minThreads: 0,
    maxThreads: threads,
    // A thread keeps its compiled and lowered guests, so it must outlive the pauses between stages.
    idleTimeout: Number.POSITIVE_INFINITY,
  });
}

/** Idle threads that wait for the next study, by their number. They do not keep the process alive. */
const keptThreads = new Map<number, Piscina>();

/** Runs jobs on worker threads, in the order given. */
export class Pool {
  /** Why a thread could not cache an instrumented module, if one could not. */
  cacheFailure: string | undefined;
  private readonly piscina: Piscina;
  private readonly isCancelled = sharedWord();
  private readonly partLimitS = partLimitS();
  private runningJobs = 0;
  private readonly watches = new Set<PartWatch>();
  private readonly watchTimer = setInterval(() => {
    for (const watch of this.watches) watch.look();
  }, 1000).unref();

  /** With `keepsThreads`, it takes over the threads of an earlier pool, and leaves its own for a later one. */
  constructor(
    private readonly threads: number,
    private readonly onNotice: (message: string) => void,
    private keepsThreads = false,
  ) {
    this.piscina = (keepsThreads && keptThreads.get(threads)) || newThreads(threads);
    if (keepsThreads) keptThreads.delete(threads);
  }

  prepare(job: PrepareJob): Promise<PreparedWorkload> {
    const { manifest } = job;
    // A thread knows a compiled module by its path, and the user may rebuild one before the next study.
    if (manifest.kind === 'wasm' && usersFilesOf(manifest, { seed: 0 }).length > 0) this.keepsThreads = false;
    return this.run(
      'prepare',
      job,
      manifest.name,
      usersDriverOf(manifest) ? { spellings: [manifest.name] } : undefined,
    );
  }

  discover(request: DiscoveryRequest): Promise<PartSources> {
    return this.run('discover', { request }, undefined, { spellings: Object.keys(request.partFiles) });
  }

  simulate(request: RunRequest, framesDone: Int32Array): Promise<SimulatedRun> {
    return this.runPolicy('simulate', request, request.workload.manifest.name, framesDone);
  }

  /** Each request is answered by itself, though all at the same time. */
  simulateTogether(requests: readonly RunRequest[], framesDone: Int32Array): Promise<SimulatedRun>[] {
    const job: CountedJob<unknown> = { request: requests, framesDone, isCancelled: this.isCancelled };
    const replies = this.run<Reply<SimulatedRun>[]>('simulateTeam', job, requests[0].workload.manifest.name);
    return requests.map(async ({ workload, policy }, index) =>
      valueIn((await replies)[index], `${workload.manifest.name} under ${policy}`),
    );
  }

  replay(request: ReplayRunRequest, framesDone: Int32Array): Promise<ReplayedRun> {
    return this.runPolicy('replay', request, request.name, framesDone);
  }

  play(request: PlayRequest, label: string, framesDone: Int32Array): Promise<PlayedStream[]> {
    return this.runPolicy('play', request, label, framesDone);
  }

  profile(request: DemandRequest, framesDone: Int32Array): Promise<CoreDemands[]> {
    return this.runWorkload('profile', request, framesDone);
  }

  count(request: CensusRequest, framesDone: Int32Array): Promise<Census> {
    return this.runWorkload('count', request, framesDone);
  }

  sample(request: WindowRequest, framesDone: Int32Array): Promise<Window[]> {
    return this.runWorkload('sample', request, framesDone);
  }

  export(request: ExportRequest, framesDone: Int32Array): Promise<number> {
    return this.runWorkload('exportTrace', request, framesDone);
  }

  /** Stops whatever is still running. */
  async close(): Promise<void> {
    clearInterval(this.watchTimer);
    if (this.keepsThreads && this.runningJobs === 0 && !keptThreads.has(this.threads)) {
      keptThreads.set(this.threads, this.piscina);
      return;
    }
    // Deno cannot terminate a busy thread, so the thread looks at this flag after each frame.
    Atomics.store(this.isCancelled, 0, 1);
    await this.piscina.destroy();
  }

  private runWorkload<Value>(
    name: string,
    request: { readonly workload: PreparedWorkload },
    framesDone: Int32Array,
  ): Promise<Value> {
    const job: CountedJob<unknown> = { request, framesDone, isCancelled: this.isCancelled };
    return this.run(name, job, request.workload.manifest.name);
  }

  private runPolicy<Value>(
    name: string,
    request: Pick<RunRequest, 'policy' | 'partSources'>,
    workload: string,
    framesDone: Int32Array,
  ): Promise<Value> {
    const { policy, partSources = {} } = request;
    const watched = partFilesIn(policy).length > 0 ? { spellings: Object.keys(partSources), framesDone } : undefined;
    return this.run(
      name,
      { request, framesDone, isCancelled: this.isCancelled },
      `${workload} under ${policy}`,
      watched,
    );
  }

  private async run<Value>(name: string, job: object, label: string | undefined, watched?: Watched): Promise<Value> {
    const onNotice = (message: string): void => this.onNotice(labelled(message, label));
    const watch = watched && new PartWatch(watched.spellings, this.partLimitS, onNotice, watched.framesDone);
    if (watch) this.watches.add(watch);
    this.runningJobs++;
    const reply: Reply<Value> = await this.piscina
      .run({ ...job, callWords: watch?.words }, { name, signal: watch?.signal })
      // The thread was stopped, or it died, as when a user's part ends its process.
      .catch((error: unknown) => ({ failure: messageOf(watch?.signal.reason ?? error), isBadInput: false }));
    this.runningJobs--;
    if (watch) this.watches.delete(watch);
    this.cacheFailure ??= reply.cacheFailure;
    return valueIn(reply, label);
  }
}
