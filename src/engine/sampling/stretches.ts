/** Says in what detail each frame is traced, so that the chosen ones meet warm caches and predictors. */

import { Detail, type Span } from '../../guest/sampling/window-tracer.js';

/** A frame of more operations than this is simulated in windows. */
const MOST_WHOLE_OPERATIONS = 6e6;
const WINDOWS = { count: 32, operations: 100_000, warmOperations: 30_000 } as const;
/** A frame that is simulated whole is cut into windows too, with nothing between them. */
const WHOLE_WINDOW_OPERATIONS = 1e6;
/** Predictors warm up on this many operations before a chosen frame. A TAGE learns slowly. */
const WARM_OPERATIONS = 12e6;
/** Caches warm up before that, on whole frames: enough for a video codec to go through its buffers. */
const SKIM = { operations: 6e7, frames: 8 } as const;

/** Frames in a row that are traced from cold caches. Each is a job that depends on no other. */
export interface Stretch {
  readonly firstFrame: number;
  /** By frame. */
  readonly spans: (readonly Span[])[];
}

function measuredSpans(operations: number): Span[] {
  if (operations <= MOST_WHOLE_OPERATIONS) {
    const count = Math.max(Math.ceil(operations / WHOLE_WINDOW_OPERATIONS), 1);
    return Array.from({ length: count }, (_, window) => ({
      detail: Detail.Measure,
      untilOperations: ((window + 1) * operations) / count,
    }));
  }
  const stride = operations / WINDOWS.count;
  const room = stride - WINDOWS.operations - WINDOWS.warmOperations;
  const windows = Array.from({ length: WINDOWS.count }, (_, window): Span[] => {
    // Each has its own place in its stride, so that they do not all fall on the same column of a picture.
    const start = window * stride + WINDOWS.warmOperations + room * (((window + 1) * Math.SQRT2) % 1);
    return [
      { detail: Detail.Skim, untilOperations: start - WINDOWS.warmOperations },
      { detail: Detail.Warm, untilOperations: start },
      { detail: Detail.Measure, untilOperations: start + WINDOWS.operations },
    ];
  });
  return [...windows.flat(), { detail: Detail.Skim, untilOperations: operations }];
}

/** The last `warm` of the frame's operations warm the predictors. */
function warmingSpans(operations: number, warm: number): Span[] {
  const skimmed = { detail: Detail.Skim, untilOperations: operations - warm };
  const warmed = { detail: Detail.Warm, untilOperations: operations };
  if (warm <= 0) return [skimmed];
  return warm < operations ? [skimmed, warmed] : [warmed];
}

/** Chosen frames whose warm-ups meet share a stretch. */
export function stretchesFor(chosen: readonly number[], frameOperations: readonly number[]): Stretch[] {
  const stretches: Stretch[] = [];
  let endFrame = 0;
  for (const frame of chosen.toSorted((a, b) => a - b)) {
    const spans = [measuredSpans(frameOperations[frame])];
    let [first, passed, skimmedFrames] = [frame, 0, 0];
    while (first > endFrame && passed < SKIM.operations && skimmedFrames < SKIM.frames) {
      first--;
      spans.unshift(warmingSpans(frameOperations[first], WARM_OPERATIONS - passed));
      skimmedFrames += Number(passed >= WARM_OPERATIONS);
      passed += frameOperations[first];
    }
    const last = stretches.at(-1);
    if (last && first === endFrame) last.spans.push(...spans);
    else stretches.push({ firstFrame: first, spans });
    endFrame = frame + 1;
  }
  return stretches;
}
