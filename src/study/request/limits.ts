/** The limits that no one setting shows. docs/large-studies.md lists them all. */

import { InputError } from '../../base/errors.js';
import { counted } from '../../base/format.js';
import { requireHeap } from '../../base/heap.js';
import type { Study } from '../../results/config/study.js';

const MAX_RUNS = 100_000;
const MAX_FRAMES_IN_ALL = 10_000_000;
const HEAP_BYTES_A_FRAME = 400;

/** The number of runs can be checked before any point of a sweep is resolved. */
export function requireFewEnoughRuns({ workloads, policies, sweeps = [] }: Study): void {
  const inSweeps = sweeps.reduce((sum, sweep) => sum + sweep.values.length * (sweep.policies ?? policies).length, 0);
  const runs = workloads.length * (policies.length + inSweeps);
  if (runs > MAX_RUNS)
    throw new InputError(`the study has ${counted(runs)} runs, and the limit is ${counted(MAX_RUNS)}; split it`);
}

/** A duration makes frames that the request does not show. `frames` are those of all the runs on a device. */
export function requireRoomForRuns(frames: number, fixes: string): void {
  requireHeap(frames * HEAP_BYTES_A_FRAME, `the ${counted(frames)} frames of these runs`, fixes);
}

/** Results hold every frame of every run in memory. */
export function requireFewEnoughFrames(studies: readonly Study[]): void {
  const framesOf = ({ workloads, policies }: Study): number =>
    policies.length * workloads.reduce((sum, { frames }) => sum + frames, 0);
  const frames = studies.reduce((sum, study) => sum + framesOf(study), 0);
  if (frames <= MAX_FRAMES_IN_ALL) return;
  throw new InputError(
    `the study has ${counted(frames)} frames in all its runs, and the limit is ${counted(MAX_FRAMES_IN_ALL)}; split it, or lower --frames`,
  );
}
