// The codec's levels suit 13-bit samples, so 16-bit ones are scaled on the way in and out.

import { Floats } from './floats';
import { VECTOR_SAMPLES } from './layout';
import { clamp } from './vector-math';

const SAMPLE_BYTES: i32 = 2;
const PCM_STEPS_PER_UNIT: f32 = 8;

export const PCM_VECTOR_BYTES: i32 = VECTOR_SAMPLES * SAMPLE_BYTES;
export const FULL_SCALE: f32 = 32768 / PCM_STEPS_PER_UNIT;

export function readPcm(address: usize, vector: Floats): void {
  for (let k = 0; k < VECTOR_SAMPLES; k++) {
    vector[k] = f32(load<i16>(address + k * SAMPLE_BYTES)) * (1 / PCM_STEPS_PER_UNIT);
  }
}

export function writePcm(vector: Floats, address: usize): void {
  for (let k = 0; k < VECTOR_SAMPLES; k++) {
    const sample = clamp(nearest(vector[k] * PCM_STEPS_PER_UNIT), i16.MIN_VALUE, i16.MAX_VALUE);
    store<i16>(address + k * SAMPLE_BYTES, i32(sample));
  }
}
