import { roundedTo } from '../base/numbers.js';
import type { Execution, Step } from '../engine/executor.js';
import type { FrameInfo } from '../policy/part.js';
import type { FrameTrace } from './format.js';

const SLICES = 200;
const DIGITS = 4;

const SIGNALS = ['frequencyHz', 'windowEntries', 'alus', 'fpus'] as const;

function sliceMeans(steps: readonly Step[], timeS: number, signal: (typeof SIGNALS)[number]): number[] {
  const sums = new Array<number>(SLICES).fill(0);
  const positionOf = (step?: Step): number => Math.min(step ? step.startS / timeS : 1, 1) * SLICES;
  for (const [index, step] of steps.entries()) {
    const [from, to] = [positionOf(step), positionOf(steps[index + 1])];
    for (let slice = Math.floor(from); slice < to; slice++) {
      sums[slice] += (step[signal] ?? 0) * (Math.min(to, slice + 1) - Math.max(from, slice));
    }
  }
  return sums.map((sum) => roundedTo(sum, DIGITS));
}

/** The trace of one frame, or undefined if nothing changed inside the frame. */
export function traceOf(frame: number, timeS: number, steps: readonly Step[]): FrameTrace | undefined {
  const changed = SIGNALS.filter((signal) => steps.some((step) => step[signal] !== steps[0][signal]));
  if (changed.length === 0) return undefined;
  const signals = changed.map((signal) => [signal, sliceMeans(steps, timeS, signal)]);
  return { frame, sliceS: timeS / SLICES, ...Object.fromEntries(signals) };
}

/**
 * Watches frames from the middle of a run on, where caches and predictions are warm, until one has something to show.
 */
export class FrameWatch {
  trace: FrameTrace | undefined;

  constructor(private readonly frames: number) {}

  isWatching(index: number): boolean {
    return !this.trace && index >= this.frames >> 1;
  }

  add({ index }: FrameInfo, { outcome, steps = [] }: Execution): void {
    if (steps.length > 1) this.trace ??= traceOf(index, outcome.timeS, steps);
  }
}
