/** One policy on one workload, on the simulated core. */

import { CoreExecutor } from '../../engine/core/core-executor.js';
import { offlineProfileOf } from '../../engine/core/offline-profile.js';
import type { Playback } from '../../engine/core/play-frames.js';
import { Processor } from '../../engine/core/processor.js';
import { type Profiles, runProfiles } from '../../engine/core/profile.js';
import { SharedGuest } from '../../engine/core/shared-guest.js';
import { runStream } from '../../engine/event-loop.js';
import { asSampled } from '../../machine/order.js';
import { Policy } from '../../policy/policy.js';
import { atFrame } from '../../policy/user/fault.js';
import { loadUserParts } from '../../policy/user/load.js';
import type { PartSources } from '../../policy/user/source.js';
import type { FrameTrace, ProfilingCost } from '../../results/format.js';
import { FrameWatch } from '../../results/frame-trace.js';
import { CoreTally, type CoreTotals } from '../../results/tallies/core-run.js';
import type { Timing } from '../../workload/timing.js';

export interface RunRequest extends Playback {
  readonly policy: string;
  readonly partSources?: PartSources;
  readonly timing: Timing;
}

/** A run before its frames are held against the deadline. It goes through JSON unchanged. */
export interface SimulatedRun extends CoreTotals {
  readonly profiling?: ProfilingCost;
  readonly trace?: FrameTrace;
  readonly warnings?: string[];
  /** A user's part read a file that the run's key does not cover. */
  readonly isUncacheable?: boolean;
}

async function profile(request: RunRequest, policy: Policy, processor: Processor): Promise<Profiles | undefined> {
  const { timing } = request;
  const { profileRequests } = policy;
  try {
    await policy.oracle.profileOffline?.(offlineProfileOf(request, timing, policy));
    return profileRequests.length > 0
      ? await runProfiles(request, processor, profileRequests, timing.periodS, policy.hardwareKey)
      : undefined;
  } catch (error) {
    throw atFrame('while profiling', error);
  }
}

export async function simulateRun(
  job: RunRequest,
  onFrameDone: (frames: number) => void,
  callWords?: Int32Array,
): Promise<SimulatedRun> {
  const { machine, timing, workload } = job;
  const { parts, isCovered, warnings } = await loadUserParts(job.policy, job.partSources, callWords);
  const policy = new Policy(job.policy, job.priced ? asSampled(machine) : machine, parts);
  const request = { ...job, issueLogic: policy.issueLogic };
  const processor = new Processor(machine, policy);
  const profiles = await profile(request, policy, processor);

  const { warmupFrames } = workload;
  const stream = { timing, frames: workload.frames.length, warmupFrames };
  const tally = new CoreTally(processor, policy.issueLogic);
  const watch = new FrameWatch(stream.frames - warmupFrames);
  await runStream(stream, new CoreExecutor(request, processor, policy.intervals?.instructions), policy, {
    isWatching: (index) => watch.isWatching(index - warmupFrames),
    onFrame(frame, execution): void {
      const index = frame.index - warmupFrames;
      if (index >= 0) {
        tally.add(frame, execution);
        watch.add({ ...frame, index }, execution);
      }
      profiles?.afterFrame(frame.index);
      onFrameDone(frame.index + 1);
    },
  });
  return {
    ...tally.totals,
    trace: watch.trace,
    profiling: profiles?.cost,
    warnings: warnings(),
    isUncacheable: !isCovered() || undefined,
  };
}

/** Runs several policies on one workload and machine, from one trace. Each run fails or finishes by itself. */
export function simulateTogether(
  jobs: readonly RunRequest[],
  onFrameDone: (frames: number) => void,
): Promise<SimulatedRun>[] {
  const shared = new SharedGuest(jobs[0], jobs.length);
  return jobs.map((job) => simulateRun({ ...job, shared }, onFrameDone).finally(() => shared.leave()));
}
