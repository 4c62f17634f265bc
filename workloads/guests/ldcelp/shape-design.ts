// Designs the shape codebook at start-up. What backward adaptation leaves unpredicted is nearly white, so the best
// shapes are directions spread evenly. Random ones are spread by letting them repel each other and their negatives.

import { Floats } from './floats';
import { SHAPE_COUNT, VECTOR_SAMPLES } from './layout';
import { vectorProduct } from './vector-math';

const SEED: u32 = 728;
const LCG_MULTIPLIER: u32 = 1664525;
const LCG_INCREMENT: u32 = 1013904223;
const REPULSION_ROUNDS: i32 = 24;
const REPULSION_STEP: f32 = 0.5;
// The shapes differ in size, and lean to the large: at an onset the predicted gain lags far behind the speech.
const SMALLEST_SHAPE_RMS: f64 = 0.8;
const LARGEST_SHAPE_RMS: f64 = 3.2;

export function designShapes(): Floats {
  const shapes = Floats.allocate(SHAPE_COUNT * VECTOR_SAMPLES);
  const end = shapes.from(SHAPE_COUNT * VECTOR_SAMPLES);
  let random = SEED;
  for (let shape = shapes; shape !== end; shape = shape.from(VECTOR_SAMPLES)) {
    for (let k = 0; k < VECTOR_SAMPLES; k++) {
      random = random * LCG_MULTIPLIER + LCG_INCREMENT;
      shape[k] = f32(i32(random));
    }
    setLength(shape, 1);
  }
  for (let round = 0; round < REPULSION_ROUNDS; round++) {
    for (let shape = shapes; shape !== end; shape = shape.from(VECTOR_SAMPLES)) repel(shape, shapes, end);
  }
  for (let i = 0; i < SHAPE_COUNT; i++) {
    const rms = SMALLEST_SHAPE_RMS * (LARGEST_SHAPE_RMS / SMALLEST_SHAPE_RMS) ** (f64(i) / (SHAPE_COUNT - 1));
    setLength(shapes.from(i * VECTOR_SAMPLES), f32(rms * Math.sqrt(VECTOR_SAMPLES)));
  }
  return shapes;
}

function repel(shape: Floats, shapes: Floats, end: Floats): void {
  for (let other = shapes; other !== end; other = other.from(VECTOR_SAMPLES)) {
    if (other === shape) continue;
    // The cosine to the ninth: a high power singles out near neighbours, and an odd one treats negatives alike.
    const cosine = vectorProduct(shape, other);
    const cubed = cosine * cosine * cosine;
    const push = REPULSION_STEP * cubed * cubed * cubed;
    for (let k = 0; k < VECTOR_SAMPLES; k++) shape[k] -= push * (other[k] - cosine * shape[k]);
    setLength(shape, 1);
  }
}

function setLength(shape: Floats, length: f32): void {
  const scale = length / sqrt(vectorProduct(shape, shape));
  for (let k = 0; k < VECTOR_SAMPLES; k++) shape[k] *= scale;
}
