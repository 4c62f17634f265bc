/** How far two runs may differ through the error of their estimates alone. */

import { sum } from 'd3-array';
import { isLate } from '../../workload/timing.js';
import type { Measure } from '../config/thresholds.js';
import type { RunView } from '../format.js';

export function differInFidelity(before: RunView, after: RunView): boolean {
  return (before.estimate === undefined) !== (after.estimate === undefined);
}

/** It is a count for misses: those that are late by no more than a frame's error. Otherwise it is a fraction. */
export function allowanceFor(measure: Measure, before: RunView, after: RunView): number {
  if (!before.estimate || !after.estimate) return 0;
  if (measure !== 'misses') return before.estimate.totalError + after.estimate.totalError;
  const error = before.estimate.medianFrameError + after.estimate.medianFrameError;
  return sum(after.frames, ({ missed, dropped, timeS, deadlineS = 0 }) =>
    Number(missed && !dropped && !isLate(timeS / (1 + error), deadlineS)),
  );
}
