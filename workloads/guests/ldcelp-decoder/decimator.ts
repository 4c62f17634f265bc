// Brings a signal down to 2 kHz through a third-order Butterworth low-pass at 1 kHz.

import { Floats } from '../ldcelp/floats';
import { CYCLE_SAMPLES } from '../ldcelp/layout';
import { copy } from '../ldcelp/vector-math';

export const DECIMATION: i32 = 4;
export const COARSE_CYCLE_SAMPLES: i32 = CYCLE_SAMPLES / DECIMATION;

// The bilinear transform gives a real pole, a conjugate pair and three zeros at -1. It warps the cutoff to tan(pi / 8).
const ORDER: i32 = 3;
const WARPED_CUTOFF: f64 = Math.SQRT2 - 1;
const REAL_POLE: f64 = (1 - WARPED_CUTOFF) / (1 + WARPED_CUTOFF);
const PAIR_SCALE: f64 = 1 + WARPED_CUTOFF + WARPED_CUTOFF * WARPED_CUTOFF;
const PAIR_SUM: f64 = (2 - 2 * WARPED_CUTOFF * WARPED_CUTOFF) / PAIR_SCALE;
const PAIR_PRODUCT: f64 = 1 - (2 * WARPED_CUTOFF) / PAIR_SCALE;
const FEEDBACK_1: f32 = f32(REAL_POLE + PAIR_SUM);
const FEEDBACK_2: f32 = f32(-REAL_POLE * PAIR_SUM - PAIR_PRODUCT);
const FEEDBACK_3: f32 = f32(REAL_POLE * PAIR_PRODUCT);

/** A cycle of the signal through the poles alone, preceded by the end of the cycle before. */
const smoothed = Floats.allocate(ORDER + CYCLE_SAMPLES).from(ORDER);

/** The gain is not 1, which is no matter to a search for the highest correlation. */
export function decimateCycle(cycle: Floats, coarseCycle: Floats): void {
  copy(smoothed.from(CYCLE_SAMPLES - ORDER), smoothed.from(-ORDER), ORDER);
  for (let k = 0; k < CYCLE_SAMPLES; k++) {
    const past = smoothed.from(k - ORDER);
    smoothed[k] = cycle[k] + FEEDBACK_3 * past[0] + FEEDBACK_2 * past[1] + FEEDBACK_1 * past[2];
  }
  // The zeros are needed only at the samples that are kept.
  for (let k = 0; k < COARSE_CYCLE_SAMPLES; k++) {
    const group = smoothed.from(k * DECIMATION);
    coarseCycle[k] = group[0] + 3 * (group[1] + group[2]) + group[3];
  }
}
