// Deepens the valleys between pitch harmonics and between formants, where coding noise is easiest to hear.

import { DelayLine } from '../ldcelp/delay-line';
import { Floats } from '../ldcelp/floats';
import { VECTOR_SAMPLES } from '../ldcelp/layout';
import { PoleZeroFilter } from '../ldcelp/pole-zero-filter';
import { ENVELOPE_ORDER, envelopeTaps, spectralTilt } from '../ldcelp/synthesis-filter';
import { copy } from '../ldcelp/vector-math';
import { extendResidual, extractPitch, PITCH_SPAN_SAMPLES, periodicity, periodSamples } from './pitch-extractor';

/** Speech less periodic than this counts as unvoiced, and passes the long-term filter unchanged. */
const VOICING_THRESHOLD: f32 = 0.6;
const LONG_TERM_STRENGTH: f32 = 0.15;
const ZERO_RADIUS: f32 = 0.65;
const POLE_RADIUS: f32 = 0.75;
const TILT_STRENGTH: f32 = 0.15;
const GAIN_SMOOTHING_POLE: f32 = 0.99;

const decoded = new DelayLine(PITCH_SPAN_SAMPLES, VECTOR_SAMPLES);
const afterLongTerm = new DelayLine(ENVELOPE_ORDER, VECTOR_SAMPLES);
const afterShortTerm = new DelayLine(ENVELOPE_ORDER, VECTOR_SAMPLES);
const shortTermFilter = new PoleZeroFilter(ENVELOPE_ORDER, ZERO_RADIUS, POLE_RADIUS);

let directTap: f32 = 1;
let pitchTap: f32 = 0;
let tiltTap: f32 = 0;
let smoothedGain: f32 = 1;

export function postfilter(speech: Floats, output: Floats): void {
  copy(speech, decoded.now, VECTOR_SAMPLES);
  extendResidual(decoded.now);
  filterLongTerm(decoded.now, afterLongTerm.now);
  shortTermFilter.apply(afterLongTerm.now, afterShortTerm.now);
  undoTilt(afterShortTerm.now, output);
  restoreLevel(speech, output);
  decoded.advance();
  afterLongTerm.advance();
  afterShortTerm.advance();
}

export function adaptPostfilter(): void {
  extractPitch();
  const voicing = periodicity(decoded.now, periodSamples);
  const echo: f32 = voicing < VOICING_THRESHOLD ? 0 : LONG_TERM_STRENGTH * voicing;
  directTap = 1 / (1 + echo);
  pitchTap = echo * directTap;
  shortTermFilter.follow(envelopeTaps);
  tiltTap = TILT_STRENGTH * spectralTilt;
}

function filterLongTerm(input: Floats, output: Floats): void {
  const periodAgo = input.from(-periodSamples);
  for (let k = 0; k < VECTOR_SAMPLES; k++) output[k] = directTap * input[k] + pitchTap * periodAgo[k];
}

/** The short-term filter shares the slope of the speech's spectrum, which would muffle it. */
function undoTilt(input: Floats, output: Floats): void {
  for (let k = 0; k < VECTOR_SAMPLES; k++) output[k] = input[k] + tiltTap * input[k - 1];
}

function restoreLevel(speech: Floats, filtered: Floats): void {
  let speechLevel: f32 = 0;
  let filteredLevel: f32 = 0;
  for (let k = 0; k < VECTOR_SAMPLES; k++) {
    speechLevel += abs(speech[k]);
    filteredLevel += abs(filtered[k]);
  }
  // A vector that is all but silent says nothing about the filters' gain.
  const gain: f32 = filteredLevel > 1 ? speechLevel / filteredLevel : 1;
  const step: f32 = (1 - GAIN_SMOOTHING_POLE) * gain;
  for (let k = 0; k < VECTOR_SAMPLES; k++) {
    smoothedGain = GAIN_SMOOTHING_POLE * smoothedGain + step;
    filtered[k] *= smoothedGain;
  }
}
