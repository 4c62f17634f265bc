// A low-delay CELP speech decoder with the structure of G.728, for the bitstream of ../ldcelp-encoder.

import { hasAdapted, reconstructAndAdapt } from '../ldcelp/backward-adaptation';
import { Floats } from '../ldcelp/floats';
import { predictGain } from '../ldcelp/gain-predictor';
import { INDEX_BYTES, VECTOR_SAMPLES } from '../ldcelp/layout';
import { PCM_VECTOR_BYTES, writePcm } from '../ldcelp/pcm';
import { ringSynthesisFilter, synthesised } from '../ldcelp/synthesis-filter';
import { adaptPostfilter, postfilter } from './postfilter';

const input: usize = memory.data(INDEX_BYTES);
const output: usize = memory.data(PCM_VECTOR_BYTES);
const postfiltered = Floats.allocate(VECTOR_SAMPLES);

let isPostfilterOn: bool = true;

/** Where the host writes a 10-bit index, as a little-endian word, before each call of `frame`. */
export function inputPointer(): usize {
  return input;
}

/** Where `frame` leaves 5 signed 16-bit samples. */
export function outputPointer(): usize {
  return output;
}

/** Decodes the next vector of the stream and returns the number of bytes written. */
export function frame(): i32 {
  ringSynthesisFilter();
  reconstructAndAdapt(load<u16>(input), predictGain());
  const speech = synthesised.now.from(-VECTOR_SAMPLES);
  if (isPostfilterOn) {
    postfilter(speech, postfiltered);
    if (hasAdapted) adaptPostfilter();
  }
  writePcm(isPostfilterOn ? postfiltered : speech, output);
  return PCM_VECTOR_BYTES;
}

/** 1 if the last call of `frame` adapted the predictors, else 0. */
export function frameType(): i32 {
  return i32(hasAdapted);
}

/** The postfilter is on until this turns it off. */
export function setPostfilter(on: bool): void {
  isPostfilterOn = on;
}
