// Errors are judged through a filter that plays down the formants, where speech masks noise best.

import { DelayLine } from '../ldcelp/delay-line';
import { Floats } from '../ldcelp/floats';
import { HybridWindow } from '../ldcelp/hybrid-window';
import { CYCLE_SAMPLES, VECTOR_SAMPLES } from '../ldcelp/layout';
import { LevinsonDurbin } from '../ldcelp/levinson-durbin';
import { PoleZeroFilter } from '../ldcelp/pole-zero-filter';
import { synthesised, synthesisTaps } from '../ldcelp/synthesis-filter';
import { convolve, deconvolve } from '../ldcelp/vector-math';

const ORDER: i32 = 10;
const WINDOW_ARC_SAMPLES: i32 = 30;
const WINDOW_TAIL_FADE: f32 = 0.5;
const ZERO_RADIUS: f32 = 0.9;
const POLE_RADIUS: f32 = 0.6;

const hybridWindow = new HybridWindow(ORDER, CYCLE_SAMPLES, WINDOW_ARC_SAMPLES, WINDOW_TAIL_FADE);
const solver = new LevinsonDurbin(hybridWindow.correlations, ORDER);
const filter = new PoleZeroFilter(ORDER, ZERO_RADIUS, POLE_RADIUS);
const weightedOriginal = new DelayLine(ORDER, VECTOR_SAMPLES);
const weightedSynthesised = new DelayLine(ORDER, VECTOR_SAMPLES);
const forcedResponse = Floats.allocate(VECTOR_SAMPLES);

export const original = new DelayLine(hybridWindow.spanSamples, VECTOR_SAMPLES);
/** Of the synthesis and weighting filters in cascade, which both start out passing their input unchanged. */
export const impulseResponse = Floats.allocate(VECTOR_SAMPLES);
impulseResponse[0] = 1;

/** What the excitation should add to the weighted zero-input response, in units of the predicted gain. */
export function findTarget(predictedGain: f32, target: Floats): void {
  const wanted = weightedOriginal.now;
  const ringing = weightedSynthesised.now;
  filter.apply(original.now, wanted);
  filter.apply(synthesised.now, ringing);
  const scale: f32 = 1 / predictedGain;
  for (let k = 0; k < VECTOR_SAMPLES; k++) target[k] = scale * (wanted[k] - ringing[k]);
}

/** Adds the chosen excitation's response to the filter's memory, and moves on to the next vector. */
export function advanceWeighting(excitation: Floats): void {
  convolve(impulseResponse, excitation, forcedResponse);
  const weighted = weightedSynthesised.now;
  for (let k = 0; k < VECTOR_SAMPLES; k++) weighted[k] += forcedResponse[k];
  weightedSynthesised.advance();
  weightedOriginal.advance();
  original.advance();
}

/** The decoder has no need of this filter, so it is fitted to the original speech. */
export function adaptWeighting(): void {
  hybridWindow.update(original.now);
  solver.restart();
  if (solver.raiseOrderTo(ORDER)) filter.follow(solver.taps);
  deconvolve(filter.denominator, filter.numerator, impulseResponse);
  deconvolve(synthesisTaps, impulseResponse, impulseResponse);
}
