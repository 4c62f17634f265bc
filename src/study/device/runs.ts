/** Plays a policy where it has to be played, and turns what comes back into runs. */

import { setImmediate } from 'node:timers/promises';
import { sum } from 'd3-array';
import { withPlaceLater } from '../../base/errors.js';
import type { DeviceStream } from '../../policy/device/system.js';
import { partFilesIn } from '../../policy/syntax.js';
import { isIdealPolicy } from '../../policy/traits.js';
import type { RunView } from '../../results/format.js';
import { FrameTable } from '../../results/frame-table.js';
import { summarize } from '../../results/summary.js';
import type { Pool } from '../threads/pool.js';
import { type PlayedStream, type PlayRequest, playPolicy } from './play.js';

export interface PlayOptions {
  /** With a pool, users' parts run there, where one that hangs can be named and stopped. */
  readonly pool?: Pool;
  readonly signal?: AbortSignal;
  /** Counts the frames of all the streams that are done. */
  readonly framesDone: Int32Array;
}

/** A winner needs checking only where there is a choice, and only policies that can be built take part. */
export function needsVariants(policy: string, policies: readonly string[]): boolean {
  return !isIdealPolicy(policy) && policies.filter((other) => !isIdealPolicy(other)).length > 1;
}

export function framesIn(streams: readonly DeviceStream[]): number {
  return sum(streams, ({ demands }) => demands[0].cycles.length);
}

/** Gives the event loop a turn, for progress and aborts. */
export function pauseFor({ signal, framesDone }: PlayOptions): (frames: number) => Promise<void> {
  return async (frames) => {
    Atomics.store(framesDone, 0, frames);
    await setImmediate();
    signal?.throwIfAborted();
  };
}

function play(request: PlayRequest, label: string, options: PlayOptions): Promise<PlayedStream[]> {
  const { pool, framesDone } = options;
  if (pool && partFilesIn(request.policy).length > 0) return pool.play(request, label, framesDone);
  return withPlaceLater(`${label} under ${request.policy}`, playPolicy(request, { pause: pauseFor(options) }));
}

/** One run for each stream. `names` are the streams' workloads. */
export async function deviceRuns(
  request: PlayRequest,
  names: readonly string[],
  options: PlayOptions,
): Promise<RunView[]> {
  const played = await play(request, names.join(' and '), options);
  return played.map(({ columns, energyByUnitJ, device, variants, warnings }, index) => {
    const { demands, warmupFrames } = request.streams[index];
    const [{ types, bytes }] = demands;
    const frames = new FrameTable(
      { types: warmupFrames > 0 ? types?.slice(warmupFrames) : types, bytes: bytes?.subarray(warmupFrames) },
      columns,
    );
    return {
      workload: names[index],
      policy: request.policy,
      machine: request.device.name,
      summary: { ...summarize(frames, energyByUnitJ), device },
      variants,
      warnings,
      frames,
    };
  });
}
