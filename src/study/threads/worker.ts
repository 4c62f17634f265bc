/** The jobs that the pool's threads run. */

import { InputError, messageOf } from '../../base/errors.js';
import { takeWriteFailure } from '../../base/files/disk-cache.js';
import { type CoreDemands, type DemandRequest, profileDemands } from '../../engine/demands/demand-profile.js';
import { type Census, type CensusRequest, takeCensus } from '../../engine/sampling/census.js';
import { simulateWindows, type Window, type WindowRequest } from '../../engine/sampling/windows.js';
import { CallMarker } from '../../policy/user/call-marker.js';
import { type DiscoveryRequest, discoverSources } from '../../policy/user/discover.js';
import type { PartSources } from '../../policy/user/source.js';
import { type ExportRequest, writeRecords } from '../../workload/champsim/export.js';
import { prepareWorkload } from '../../workload/prepare.js';
import { requireSameTrace } from '../../workload/trace-digest.js';
import type { InputChoice, PreparedWorkload, Workload } from '../../workload/workload.js';
import { type PlayedStream, type PlayRequest, playPolicy } from '../device/play.js';
import { type ReplayedRun, type ReplayRunRequest, replayPolicy } from '../jobs/replay-policy.js';
import { type RunRequest, type SimulatedRun, simulateRun, simulateTogether } from '../jobs/simulate.js';

export interface PrepareJob {
  readonly manifest: Workload;
  readonly input: InputChoice;
  readonly directory: string;
  /** Where the progress of a user's driver is marked. */
  readonly callWords?: Int32Array;
}

interface WatchedJob<Request> {
  readonly request: Request;
  /** Where the calls into users' parts are marked. */
  readonly callWords?: Int32Array;
}

/** A job that goes frame by frame. */
export interface CountedJob<Request> extends WatchedJob<Request> {
  /** The counter and the flag are one shared word each, since a busy thread cannot answer messages. */
  readonly framesDone: Int32Array;
  readonly isCancelled: Int32Array;
}

/** An error loses its class on the way between threads, so failures travel as data. */
export type Reply<Value> = ({ readonly value: Value } | { readonly failure: string; readonly isBadInput: boolean }) & {
  /** Why an instrumented module could not be cached. */
  readonly cacheFailure?: string;
};

async function outcomeOf<Value>(work: Promise<Value>): Promise<Reply<Value>> {
  try {
    return { value: await work };
  } catch (error) {
    return { failure: messageOf(error), isBadInput: error instanceof InputError };
  }
}

async function reply<Value>(work: Promise<Value>): Promise<Reply<Value>> {
  return { ...(await outcomeOf(work)), cacheFailure: takeWriteFailure() };
}

/** What comes of a guest is kept under the digest of its trace, so it counts only if the guest still gives that trace. */
function checked<Value>(
  { workload, priced }: Pick<RunRequest, 'workload' | 'priced'>,
  work: Promise<Value>,
): Promise<Value> {
  return priced ? work : work.finally(() => requireSameTrace(workload));
}

export function prepare({ manifest, input, directory, callWords }: PrepareJob): Promise<Reply<PreparedWorkload>> {
  const marker = new CallMarker(callWords);
  return reply(prepareWorkload(manifest, input, directory, () => marker.enter('the driver')));
}

export function discover({ request, callWords }: WatchedJob<DiscoveryRequest>): Promise<Reply<PartSources>> {
  return reply(discoverSources(request, callWords));
}

function frameCounter({ framesDone, isCancelled }: CountedJob<unknown>): (frames: number) => void {
  return (frames) => {
    Atomics.store(framesDone, 0, frames);
    if (Atomics.load(isCancelled, 0)) throw new Error('cancelled');
  };
}

export function simulate(job: CountedJob<RunRequest>): Promise<Reply<SimulatedRun>> {
  return reply(checked(job.request, simulateRun(job.request, frameCounter(job), job.callWords)));
}

export function simulateTeam(job: CountedJob<readonly RunRequest[]>): Promise<Reply<Reply<SimulatedRun>[]>> {
  return reply(checked(job.request[0], Promise.all(simulateTogether(job.request, frameCounter(job)).map(outcomeOf))));
}

export function replay(job: CountedJob<ReplayRunRequest>): Promise<Reply<ReplayedRun>> {
  return reply(replayPolicy(job.request, { onFrameDone: frameCounter(job), callWords: job.callWords }));
}

export function profile(job: CountedJob<DemandRequest>): Promise<Reply<CoreDemands[]>> {
  return reply(checked(job.request, profileDemands(job.request, frameCounter(job))));
}

export function count(job: CountedJob<CensusRequest>): Promise<Reply<Census>> {
  return reply(checked(job.request, takeCensus(job.request, frameCounter(job))));
}

export function sample(job: CountedJob<WindowRequest>): Promise<Reply<Window[]>> {
  return reply(checked(job.request, simulateWindows(job.request, frameCounter(job))));
}

export function play(job: CountedJob<PlayRequest>): Promise<Reply<PlayedStream[]>> {
  return reply(playPolicy(job.request, { onFrameDone: frameCounter(job), callWords: job.callWords }));
}

export function exportTrace(job: CountedJob<ExportRequest>): Promise<Reply<number>> {
  return reply(writeRecords(job.request, frameCounter(job)));
}

// The pool looks for a default export when it starts a thread.
export default simulate;
