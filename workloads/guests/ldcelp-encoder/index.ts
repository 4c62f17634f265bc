// A low-delay CELP speech encoder with the structure of G.728, but its own codebook and so its own bitstream.

import { excitation, hasAdapted, reconstructAndAdapt } from '../ldcelp/backward-adaptation';
import { Floats } from '../ldcelp/floats';
import { predictGain } from '../ldcelp/gain-predictor';
import { INDEX_BYTES, VECTOR_SAMPLES } from '../ldcelp/layout';
import { PCM_VECTOR_BYTES, readPcm } from '../ldcelp/pcm';
import { ringSynthesisFilter } from '../ldcelp/synthesis-filter';
import { measureFilteredShapes, searchCodebook } from './codebook-search';
import { adaptWeighting, advanceWeighting, findTarget, impulseResponse, original } from './perceptual-weighting';

const input: usize = memory.data(PCM_VECTOR_BYTES);
const output: usize = memory.data(INDEX_BYTES);
const target = Floats.allocate(VECTOR_SAMPLES);

measureFilteredShapes(impulseResponse);

/** Where the host writes 5 signed 16-bit samples before each call of `frame`. */
export function inputPointer(): usize {
  return input;
}

/** Where `frame` leaves the 10-bit index, as a little-endian word. */
export function outputPointer(): usize {
  return output;
}

/** Encodes the next vector of the stream and returns the number of bytes written. */
export function frame(): i32 {
  readPcm(input, original.now);
  const predictedGain = predictGain();
  ringSynthesisFilter();
  findTarget(predictedGain, target);
  const index = searchCodebook(impulseResponse, target);
  store<u16>(output, index);

  reconstructAndAdapt(index, predictedGain);
  advanceWeighting(excitation);
  if (hasAdapted) {
    adaptWeighting();
    measureFilteredShapes(impulseResponse);
  }
  return INDEX_BYTES;
}

/** 1 if the last call of `frame` adapted the predictors, else 0. */
export function frameType(): i32 {
  return i32(hasAdapted);
}
