// The 1024 excitations: 128 shapes, each at four magnitudes and with either sign.

import { Floats } from './floats';
import { GAIN_BITS, SHAPE_COUNT, VECTOR_SAMPLES } from './layout';
import { designShapes } from './shape-design';

/** A gain's code is its magnitude's number, plus this if it is negative. */
export const MAGNITUDE_COUNT: i32 = 1 << (GAIN_BITS - 1);
export const SMALLEST_MAGNITUDE: f32 = 33.0 / 64.0;
export const MAGNITUDE_RATIO: f32 = 1.75;
const GAIN_COUNT: i32 = 1 << GAIN_BITS;

export const shapes = designShapes();
export const gains = Floats.allocate(GAIN_COUNT);
for (let code = 0, magnitude = SMALLEST_MAGNITUDE; code < MAGNITUDE_COUNT; code++, magnitude *= MAGNITUDE_RATIO) {
  gains[code] = magnitude;
  gains[code + MAGNITUDE_COUNT] = -magnitude;
}

/** Ignores the bits above the index's ten. */
export function lookUpExcitation(index: i32, predictedGain: f32, excitation: Floats): void {
  const shape = shapes.from(((index >> GAIN_BITS) & (SHAPE_COUNT - 1)) * VECTOR_SAMPLES);
  const gain = predictedGain * gains[index & (GAIN_COUNT - 1)];
  for (let k = 0; k < VECTOR_SAMPLES; k++) excitation[k] = gain * shape[k];
}
