/** Where in its input a workload starts. */

import { InputError } from '../base/errors.js';
import type { Problem } from '../base/settings/problem.js';
import { parseLongDurationS } from '../base/settings/quantity.js';

export interface Starting {
  readonly start?: number | string;
}

/** The input has nothing left to run. */
export class EmptyInput extends InputError {}

export function startSOf({ start = 0 }: Starting, periodS: number): number {
  return typeof start === 'number' ? start * periodS : (parseLongDurationS(start) as number);
}

export function startFrameOf(manifest: Starting, periodS: number): number {
  return Math.round(startSOf(manifest, periodS) / periodS);
}

export function* startProblems({ start }: Starting): Generator<Problem> {
  if (typeof start !== 'string' || (parseLongDurationS(start) ?? -1) >= 0) return;
  yield {
    path: ['start'],
    message: `is "${start}" but must be a number of frames, or a time with its unit, such as 90s or 2min`,
  };
}
