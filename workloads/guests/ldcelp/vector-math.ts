// The inner loops. Nearly every length in the codec is a multiple of the vector's, so that is how far they unroll.

import { FLOAT_BYTES, Floats } from './floats';
import { VECTOR_SAMPLES } from './layout';

export function clamp(value: f32, lowest: f32, highest: f32): f32 {
  return min(max(value, lowest), highest);
}

/** The two ranges may overlap. */
export function copy(source: Floats, target: Floats, count: i32): void {
  memory.copy(target.address, source.address, count * FLOAT_BYTES);
}

export function vectorProduct(a: Floats, b: Floats): f32 {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4];
}

export function dotProduct(a: Floats, b: Floats, count: i32): f32 {
  let sum: f32 = 0;
  if (count >= VECTOR_SAMPLES) {
    do {
      sum += inline.always(vectorProduct(a, b));
      a = a.from(VECTOR_SAMPLES);
      b = b.from(VECTOR_SAMPLES);
      count -= VECTOR_SAMPLES;
    } while (count >= VECTOR_SAMPLES);
  }
  for (let i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/** The sum of `taps[i] * now[-i]` for i from 1 to `order`, which must be a multiple of 5. */
export function weighPast(taps: Floats, now: Floats, order: i32): f32 {
  const end = taps.from(order);
  let sum: f32 = 0;
  do {
    const past = now.from(-VECTOR_SAMPLES);
    sum += taps[1] * past[4] + taps[2] * past[3] + taps[3] * past[2] + taps[4] * past[1] + taps[5] * past[0];
    taps = taps.from(VECTOR_SAMPLES);
    now = past;
  } while (taps !== end);
  return sum;
}

/** Passes a vector through a filter at rest, given as the first five samples of its impulse response. */
export function convolve(impulseResponse: Floats, input: Floats, output: Floats): void {
  const h0 = impulseResponse[0];
  const h1 = impulseResponse[1];
  const h2 = impulseResponse[2];
  const h3 = impulseResponse[3];
  const x0 = input[0];
  const x1 = input[1];
  const x2 = input[2];
  const x3 = input[3];
  output[4] = h0 * input[4] + h1 * x3 + h2 * x2 + h3 * x1 + impulseResponse[4] * x0;
  output[3] = h0 * x3 + h1 * x2 + h2 * x1 + h3 * x0;
  output[2] = h0 * x2 + h1 * x1 + h2 * x0;
  output[1] = h0 * x1 + h1 * x0;
  output[0] = h0 * x0;
}

/** Passes a vector through the all-pole filter 1 / `denominator`, which starts at rest. May work in place. */
export function deconvolve(denominator: Floats, input: Floats, output: Floats): void {
  for (let k = 0; k < VECTOR_SAMPLES; k++) {
    let sample = input[k];
    for (let i = 1; i <= k; i++) sample -= denominator[i] * output[k - i];
    output[k] = sample;
  }
}
