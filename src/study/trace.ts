import type { Powered } from '../core/activity.js';
import type { Execution } from './execution.js';
import type { FrameTrace } from './results.js';

const SLICES = 200;
const DIGITS = 4;

/** What held from one moment of a frame until the next step. */
export interface Step extends Partial<Powered> {
  readonly startS: number;
  readonly frequencyHz: number;
}

const SIGNALS = ['frequencyHz', 'windowEntries', 'alus', 'fpus'] as const;

export function stepsOf({ stretches }: Execution): Step[] {
  let startS = 0;
  return stretches.flatMap(({ setup: { frequencyHz }, timing, haltS }) => {
    startS += haltS;
    const steps = (timing.changes ?? []).map(({ cycle, powered }) => ({
      ...powered,
      frequencyHz,
      startS: startS + cycle / frequencyHz,
    }));
    startS += timing.cycles / frequencyHz;
    return steps;
  });
}

function sliceMeans(steps: readonly Step[], timeS: number, signal: (typeof SIGNALS)[number]): number[] {
  const sums = new Array<number>(SLICES).fill(0);
  const positionOf = (step?: Step): number => Math.min(step ? step.startS / timeS : 1, 1) * SLICES;
  for (const [index, step] of steps.entries()) {
    const [from, to] = [positionOf(step), positionOf(steps[index + 1])];
    for (let slice = Math.floor(from); slice < to; slice++) {
      sums[slice] += (step[signal] ?? 0) * (Math.min(to, slice + 1) - Math.max(from, slice));
    }
  }
  return sums.map((sum) => Number(sum.toPrecision(DIGITS)));
}

/** Frames are watched from the middle on, where caches and predictions are warm, until one has something to show. */
export function isWatched(index: number, frames: number, trace: FrameTrace | undefined): boolean {
  return !trace && index >= frames >> 1;
}

/** Undefined if nothing changed inside the frame. */
export function traceOf(frame: number, timeS: number, steps: readonly Step[]): FrameTrace | undefined {
  const changed = SIGNALS.filter((signal) => steps.some((step) => step[signal] !== steps[0][signal]));
  if (changed.length === 0) return undefined;
  const signals = changed.map((signal) => [signal, sliceMeans(steps, timeS, signal)]);
  return { frame, sliceS: timeS / SLICES, ...Object.fromEntries(signals) };
}
