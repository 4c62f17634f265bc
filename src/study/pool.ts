import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { InputError, messageOf } from '../errors.js';
import { packagePath } from '../io/package-path.js';
import type { ExportRequest } from '../workload/champsim/export.js';
import type { PreparedWorkload } from '../workload/workload.js';
import type { RunRequest, SimulatedRun } from './simulate.js';
import type { CheckJob, CountedJob, PrepareJob, Reply } from './worker.js';

export function sharedWord(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

/** Runs jobs on worker threads, in the order given. */
export class Pool {
  private readonly piscina: Piscina;
  private readonly isCancelled = sharedWord();

  constructor(threads: number) {
    this.piscina = new Piscina({
      filename: pathToFileURL(packagePath('dist/study/worker.js')).href,
      // The hot loops allocate nothing, so a larger nursery would only take memory.
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
      minThreads: 0,
      maxThreads: threads,
      // A thread keeps its compiled and lowered guests, so it must outlive the pauses between stages.
      idleTimeout: Number.POSITIVE_INFINITY,
    });
  }

  prepare(job: PrepareJob): Promise<PreparedWorkload> {
    return this.run('prepare', job, job.manifest.name);
  }

  check(job: CheckJob): Promise<void> {
    return this.run('check', job, `in "${job.policy}"`);
  }

  simulate(request: RunRequest, framesDone: Int32Array): Promise<SimulatedRun> {
    const job: CountedJob<RunRequest> = { request, framesDone, isCancelled: this.isCancelled };
    return this.run('simulate', job, `${request.workload.manifest.name} under ${request.policy}`);
  }

  export(request: ExportRequest, framesDone: Int32Array): Promise<number> {
    const job: CountedJob<ExportRequest> = { request, framesDone, isCancelled: this.isCancelled };
    return this.run('exportTrace', job, request.workload.manifest.name);
  }

  /** Stops whatever is still running. */
  async close(): Promise<void> {
    // Deno cannot terminate a busy thread, so the thread looks at this flag after each frame.
    Atomics.store(this.isCancelled, 0, 1);
    await this.piscina.destroy();
  }

  private async run<Value>(name: string, job: unknown, label: string): Promise<Value> {
    const reply: Reply<Value> = await this.piscina.run(job, { name }).catch((error: unknown) => {
      // The thread itself died, as when a user's part ends its process.
      return { failure: messageOf(error), isBadInput: false };
    });
    if ('value' in reply) return reply.value;
    throw new (reply.isBadInput ? InputError : Error)(`${label}: ${reply.failure}`);
  }
}
