// Removes the pitch: predicts a subframe of the short-term residual from the residual that a decoder has rebuilt.

import {
  dotProduct,
  excessBits,
  headroomBits,
  multiply,
  multiplyRounded,
  peakMagnitude,
  saturate,
  topWord,
} from './fixed-point';
import { SUBFRAME_SAMPLES } from './layout';
import { SubframeCodes } from './subframe-codes';
import { WORD_BYTES, Words } from './words';

const MIN_LAG_SAMPLES: i32 = 40;
const MAX_LAG_SAMPLES: i32 = 120;
/** 40 products of a word and a sample this wide fit in 32 bits. */
const CORRELATED_SAMPLE_BITS: i32 = 9;
const POWER_SHIFT_BITS: i32 = 3;

// The standard's tables DLB and QLB.
const GAIN_THRESHOLDS = changetype<Words>(memory.data<i16>([6554, 16384, 26214]));
const GAINS = changetype<Words>(memory.data<i16>([3277, 11469, 21299, 32767]));
const MAX_GAIN_CODE: i32 = 3;

/** Points just past the rebuilt residual, so that index -1 is its latest sample. */
const history = changetype<Words>(memory.data(MAX_LAG_SAMPLES * WORD_BYTES) + MAX_LAG_SAMPLES * WORD_BYTES);
const scaledResidual = changetype<Words>(memory.data(SUBFRAME_SAMPLES * WORD_BYTES));
const prediction = changetype<Words>(memory.data(SUBFRAME_SAMPLES * WORD_BYTES));

/** Chooses the lag and gain, and leaves in `excitation` what they fail to predict. */
export function predictLongTerm(residual: Words, excitation: Words, codes: SubframeCodes): void {
  chooseLagAndGain(residual, codes);
  const past = history.from(-codes.lagSamples);
  const gain = GAINS[codes.gain];
  for (let k = 0; k < SUBFRAME_SAMPLES; k++) {
    const predicted = multiplyRounded(gain, past[k]);
    prediction[k] = predicted;
    excitation[k] = saturate(residual[k] - predicted);
  }
}

/** Appends the subframe just predicted, as a decoder will rebuild it. */
export function extendHistory(quantisedExcitation: Words): void {
  const keptSamples = MAX_LAG_SAMPLES - SUBFRAME_SAMPLES;
  for (let k = -keptSamples; k < 0; k++) history[k - SUBFRAME_SAMPLES] = history[k];
  const latest = history.from(-SUBFRAME_SAMPLES);
  for (let k = 0; k < SUBFRAME_SAMPLES; k++) latest[k] = saturate(quantisedExcitation[k] + prediction[k]);
}

function chooseLagAndGain(residual: Words, codes: SubframeCodes): void {
  const shiftBits = excessBits(peakMagnitude(residual, SUBFRAME_SAMPLES), CORRELATED_SAMPLE_BITS);
  for (let k = 0; k < SUBFRAME_SAMPLES; k++) scaledResidual[k] = residual[k] >> shiftBits;

  let bestLag = MIN_LAG_SAMPLES;
  let bestCorrelation = 0;
  for (let lag = MIN_LAG_SAMPLES; lag <= MAX_LAG_SAMPLES; lag++) {
    const correlation = dotProduct(scaledResidual, history.from(-lag), SUBFRAME_SAMPLES);
    if (correlation > bestCorrelation) {
      bestCorrelation = correlation;
      bestLag = lag;
    }
  }
  codes.lagSamples = bestLag;
  const correlationOnPowerScale = (bestCorrelation << 1) >> (2 * POWER_SHIFT_BITS - shiftBits);
  codes.gain = encodeGain(correlationOnPowerScale, scaledPower(history.from(-bestLag)));
}

function scaledPower(subframe: Words): i32 {
  let sum = 0;
  for (let k = 0; k < SUBFRAME_SAMPLES; k++) {
    const sample = subframe[k] >> POWER_SHIFT_BITS;
    sum += sample * sample;
  }
  return sum << 1;
}

/** Quantises correlation / power without dividing. */
function encodeGain(correlation: i32, power: i32): i32 {
  if (correlation <= 0) return 0;
  if (correlation >= power) return MAX_GAIN_CODE;
  const shiftBits = headroomBits(power);
  const numerator = topWord(correlation, shiftBits);
  const denominator = topWord(power, shiftBits);
  let code = 0;
  while (code < MAX_GAIN_CODE && numerator > multiply(denominator, GAIN_THRESHOLDS[code])) code++;
  return code;
}
