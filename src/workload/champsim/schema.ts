import type { Static } from 'typebox';
import type { Problem } from '../../base/settings/problem.js';
import { count, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';
import { MAX_FRAMES, periodProblems, periodSchema, workloadBasics } from '../schema.js';

/** Instructions are limited because their operations take 16 bytes each in the temporary folder. */
const MAX_INSTRUCTIONS = 4e9;

export const TraceWorkloadSchema = record({
  ...workloadBasics,
  kind: Type.Literal('champsim'),
  file: Type.String({ description: 'The path of a ChampSim trace: plain, xz, gzip or bzip2.', minLength: 1 }),
  frameInstructions: count("The trace's instructions in each frame.", 1, MAX_INSTRUCTIONS),
  warmupInstructions: Type.Optional(
    count('Instructions that are run first and not counted. It sets warmupFrames.', 0, MAX_INSTRUCTIONS),
  ),
  // The usual warm-up of a trace, 200 million instructions, is more frames than other workloads may have.
  warmupFrames: Type.Optional(count('Frames that are run first and not counted.', 0, MAX_FRAMES)),
  period: periodSchema,
});

export type TraceWorkload = Static<typeof TraceWorkloadSchema>;

export const TRACE_DEFAULTS: Partial<TraceWorkload> = { frames: 1000, frameInstructions: 100_000, period: '1ms' };

/** A file with such a name is taken as a trace whatever it holds, so that a damaged one is reported as a trace. */
export const TRACE_EXTENSION = /\.(champsim(trace)?|trace)(\.(xz|gz|bz2))?$/i;

export function warmupFramesOf({ warmupInstructions, warmupFrames = 0, frameInstructions }: TraceWorkload): number {
  return warmupInstructions === undefined ? warmupFrames : Math.ceil(warmupInstructions / frameInstructions);
}

export function* traceProblems(manifest: TraceWorkload): Generator<Problem> {
  yield* periodProblems(manifest);
  const { frameInstructions, warmupInstructions } = manifest;
  const warmupFrames = warmupFramesOf(manifest);
  const frames = manifest.frames + warmupFrames;
  if (warmupInstructions && (warmupFrames > MAX_FRAMES || (warmupFrames + 1) * frameInstructions > MAX_INSTRUCTIONS)) {
    const limits = `${MAX_FRAMES} frames of warm-up and ${MAX_INSTRUCTIONS} instructions in all`;
    const message = `is ${warmupInstructions}, or ${warmupFrames} frames, and the limits are ${limits}; give fewer`;
    yield { path: ['warmupInstructions'], message };
  }
  if (frames * frameInstructions <= MAX_INSTRUCTIONS) return;
  const most = Math.floor(MAX_INSTRUCTIONS / frameInstructions) - warmupFrames;
  const message = `is ${frameInstructions}, and ${frames} such frames are over the limit of ${MAX_INSTRUCTIONS} instructions`;
  yield { path: ['frameInstructions'], message: `${message}; shorten them, or give --frames ${most} or fewer` };
}
