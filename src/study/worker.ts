/** The jobs that the pool's threads run. */

import { InputError, messageOf } from '../errors.js';
import type { Machine } from '../machine/schema.js';
import { Policy } from '../policy/policy.js';
import { loadUserParts } from '../policy/user/load.js';
import type { PartSources } from '../policy/user/source.js';
import { type ExportRequest, writeRecords } from '../workload/champsim/export.js';
import { prepareWorkload } from '../workload/prepare.js';
import type { InputChoice, PreparedWorkload, Workload } from '../workload/workload.js';
import { type RunRequest, type SimulatedRun, simulateRun } from './simulate.js';

export interface PrepareJob {
  readonly manifest: Workload;
  readonly input: InputChoice;
  readonly directory: string;
}

export interface CheckJob {
  readonly policy: string;
  readonly machine: Machine;
  readonly partSources: PartSources;
}

/** A job that goes frame by frame. */
export interface CountedJob<Request> {
  readonly request: Request;
  /** One shared word each, since a busy thread cannot answer messages. */
  readonly framesDone: Int32Array;
  readonly isCancelled: Int32Array;
}

/** An error loses its class on the way between threads, so failures travel as data. */
export type Reply<Value> = { readonly value: Value } | { readonly failure: string; readonly isBadInput: boolean };

async function reply<Value>(work: Promise<Value>): Promise<Reply<Value>> {
  try {
    return { value: await work };
  } catch (error) {
    return { failure: messageOf(error), isBadInput: error instanceof InputError };
  }
}

export function prepare({ manifest, input, directory }: PrepareJob): Promise<Reply<PreparedWorkload>> {
  return reply(prepareWorkload(manifest, input, directory));
}

/** Finds what is wrong with a user's part before any run starts. */
export function check({ policy, machine, partSources }: CheckJob): Promise<Reply<void>> {
  return reply(loadUserParts(policy, partSources).then((parts) => void new Policy(policy, machine, parts)));
}

function frameCounter({ framesDone, isCancelled }: CountedJob<unknown>): (frames: number) => void {
  return (frames) => {
    Atomics.store(framesDone, 0, frames);
    if (Atomics.load(isCancelled, 0)) throw new Error('cancelled');
  };
}

export function simulate(job: CountedJob<RunRequest>): Promise<Reply<SimulatedRun>> {
  return reply(simulateRun(job.request, frameCounter(job)));
}

export function exportTrace(job: CountedJob<ExportRequest>): Promise<Reply<number>> {
  return reply(writeRecords(job.request, frameCounter(job)));
}

// The pool looks for a default export when it starts a thread.
export default simulate;
