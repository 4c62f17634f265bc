import type { Problem } from '../base/settings/problem.js';
import { isPositiveDuration } from '../base/settings/quantity.js';
import { count, name, positive } from '../base/settings/schema-parts.js';
import Type from '../base/settings/typebox.js';

export const MAX_WARMUP_FRAMES = 1000;
export const MAX_WORK_SCALE = 10_000;
export const MAX_FRAMES = 1_000_000;

/** What every kind of workload has. */
export const workloadBasics = {
  name: name(),
  formerNames: Type.Optional(
    Type.Array(name(), { description: 'What it was called in earlier results, for compare and history.' }),
  ),
  description: Type.Optional(Type.String()),
  frames: count('How many frames to run.', 1, MAX_FRAMES),
  warmupFrames: Type.Optional(count('Frames that are run before those, and not counted.', 0, MAX_WARMUP_FRAMES)),
  start: Type.Optional(
    Type.Unsafe<number | string>({
      type: ['integer', 'string'],
      minimum: 0,
      maximum: 1e9,
      description: 'How far into its input it starts: a number of frames, or a time with its unit, such as 90s.',
    }),
  ),
  workScale: Type.Optional(
    positive("On a device, multiplies each frame's cycles, as for a build with tuned assembly.", MAX_WORK_SCALE),
  ),
};

export const periodSchema: Type.TString = Type.String({
  description: 'The time from one frame to the next with its unit, such as 20ms or 50fps.',
});

export function* periodProblems({ period }: { period: string }): Generator<Problem> {
  if (isPositiveDuration(period)) return;
  yield {
    path: ['period'],
    message: `is "${period}" but must be a duration of more than zero with its unit, such as 20ms or 50fps`,
  };
}
