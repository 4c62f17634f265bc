/** Whether two runs had the same machine, policy, input and deadlines. */

import { isDeepStrictEqual } from 'node:util';
import { changesBetween } from '../../base/settings/changes.js';
import { referencePolicy } from '../../engine/deadline.js';
import { DEVICE_PRESETS } from '../../machine/devices/presets.js';
import { MACHINE_PRESETS } from '../../machine/presets.js';
import { partFilesIn } from '../../policy/syntax.js';
import { targetOf } from '../config/replay.js';
import type { Side } from './side.js';

/** Two captures of one stream differ a little in the mean of their frames' own periods. */
const MOST_JITTER = 0.01;

export function differInModel(before: Side, after: Side): boolean {
  return before.results.modelVersion !== after.results.modelVersion;
}

/** A later model may add keys to a machine, and correct a built-in one. Neither is a change by the user. */
export function haveSameMachine(before: Side, after: Side): boolean {
  if (!isDeepStrictEqual(before.varied, after.varied)) return false;
  const [earlier, later] = [before, after].map(({ results }) => targetOf(results.config));
  const changes = changesBetween(earlier, later).filter(
    ({ path }) => path.at(-1) !== 'description' && !['name', 'sources'].includes(path[0]),
  );
  if (changes.length === 0 || !differInModel(before, after)) return changes.length === 0;
  const preset = DEVICE_PRESETS[earlier.name] ?? MACHINE_PRESETS[earlier.name];
  return changes.every((change) => change.before === undefined) || changesBetween(preset, later).length === 0;
}

/** Runs are matched by the policy's spelling, so only the code of users' parts is left to differ. */
export function haveSamePolicy(before: Side, after: Side): boolean {
  const digestsOf = ({ results: { parts = [] }, run }: Side): unknown =>
    partFilesIn(run.policy).map((spelling) => parts.find(({ file }) => file === spelling)?.sha256);
  return isDeepStrictEqual(digestsOf(before), digestsOf(after));
}

/**
 * Whether the frames came from the same input, though perhaps not as many. The digest of a module, a trace or a log
 * changes with the code under test, so only media tell another input. Their digest is of the part that was used.
 */
export function haveSameInput(before: Side, after: Side): boolean {
  const countOf = ({ workload }: Side): number => workload.sourceFrames ?? workload.frames;
  const inputOf = ({ workload: { input, warmupFrames, start } }: Side): unknown => {
    if (input.kind === 'generated') return [warmupFrames, start, input.clip, input.seed];
    if (input.kind !== 'file' && input.kind !== 'stream') return [warmupFrames, start];
    return [warmupFrames, start, countOf(before) === countOf(after) ? input.sha256 : input.name];
  };
  return isDeepStrictEqual(inputOf(before), inputOf(after));
}

export function haveSameFrames(before: Side, after: Side): boolean {
  return before.run.summary.frames === after.run.summary.frames && haveSameInput(before, after);
}

export function haveSameRule(before: Side, after: Side): boolean {
  const ruleOf = ({ results }: Side): unknown => {
    const { basis, factor = 1, period, bufferFrames = 0 } = results.config.deadline;
    return [basis, factor, period, bufferFrames];
  };
  return isDeepStrictEqual(ruleOf(before), ruleOf(after));
}

/** Whether the deadlines and periods are the same, or moved only because they follow the slowest frame. */
export function haveSameTiming(before: Side, after: Side): boolean {
  const [earlier, later] = [before.timing, after.timing];
  if (earlier.late !== later.late || earlier.bufferFrames !== later.bufferFrames) return false;
  const jitter = before.workload.periodRangeS || before.workload.deadlineRangeS ? MOST_JITTER : 0;
  const isKept = (key: 'periodS' | 'deadlineS'): boolean => Math.abs(later[key] / earlier[key] - 1) <= jitter;
  if (isKept('periodS') && isKept('deadlineS')) return true;
  const followsWork = haveSameRule(before, after) && referencePolicy(after.results.config.deadline) !== undefined;
  return followsWork && (isKept('periodS') || [earlier, later].every((one) => one.periodS === one.deadlineS));
}
