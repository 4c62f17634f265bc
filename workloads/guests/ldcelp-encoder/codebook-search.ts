// Finds the gain g and shape y that minimise |target - g H y|^2, where H convolves with the impulse response.
// Less a constant, that is g^2 |H y|^2 - 2 g (H' target) . y. The energies last a cycle; H' target serves every shape.

import { gains, MAGNITUDE_COUNT, MAGNITUDE_RATIO, SMALLEST_MAGNITUDE, shapes } from '../ldcelp/codebook';
import { Floats } from '../ldcelp/floats';
import { GAIN_BITS, SHAPE_COUNT, VECTOR_SAMPLES } from '../ldcelp/layout';
import { convolve, dotProduct, vectorProduct } from '../ldcelp/vector-math';

// Halfway between neighbouring magnitudes.
const LOW_BOUNDARY: f32 = (SMALLEST_MAGNITUDE * (1 + MAGNITUDE_RATIO)) / 2;
const MIDDLE_BOUNDARY: f32 = LOW_BOUNDARY * MAGNITUDE_RATIO;
const HIGH_BOUNDARY: f32 = MIDDLE_BOUNDARY * MAGNITUDE_RATIO;

const filteredEnergies = Floats.allocate(SHAPE_COUNT);
const filteredShape = Floats.allocate(VECTOR_SAMPLES);
const backFilteredTarget = Floats.allocate(VECTOR_SAMPLES);

/** Needed whenever the impulse response has changed. */
export function measureFilteredShapes(impulseResponse: Floats): void {
  for (let shape = 0; shape < SHAPE_COUNT; shape++) {
    inline.always(convolve(impulseResponse, shapes.from(shape * VECTOR_SAMPLES), filteredShape));
    filteredEnergies[shape] = inline.always(vectorProduct(filteredShape, filteredShape));
  }
}

export function searchCodebook(impulseResponse: Floats, target: Floats): i32 {
  // The time-reversed convolution, H' target.
  for (let k = 0; k < VECTOR_SAMPLES; k++) {
    backFilteredTarget[k] = dotProduct(impulseResponse, target.from(k), VECTOR_SAMPLES - k);
  }
  const t0 = backFilteredTarget[0];
  const t1 = backFilteredTarget[1];
  const t2 = backFilteredTarget[2];
  const t3 = backFilteredTarget[3];
  const t4 = backFilteredTarget[4];

  let bestIndex = 0;
  let leastDistortion = f32.MAX_VALUE;
  for (let shape = 0, y = shapes; shape < SHAPE_COUNT; shape++, y = y.from(VECTOR_SAMPLES)) {
    const correlation = t0 * y[0] + t1 * y[1] + t2 * y[2] + t3 * y[3] + t4 * y[4];
    const match = abs(correlation);
    const energy = filteredEnergies[shape];
    // The ideal magnitude is match / energy. Scaling the boundaries instead spares the division.
    const magnitudeCode =
      i32(match > LOW_BOUNDARY * energy) + i32(match > MIDDLE_BOUNDARY * energy) + i32(match > HIGH_BOUNDARY * energy);
    const magnitude = gains[magnitudeCode];
    const distortion = magnitude * (magnitude * energy - 2 * match);
    if (distortion < leastDistortion) {
      leastDistortion = distortion;
      bestIndex = (shape << GAIN_BITS) | (correlation < 0 ? MAGNITUDE_COUNT : 0) | magnitudeCode;
    }
  }
  return bestIndex;
}
