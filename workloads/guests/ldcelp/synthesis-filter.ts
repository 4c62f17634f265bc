// The all-pole filter that turns excitation into speech. It is fitted to its own output, so none of it is transmitted,
// and its order is high enough to span the pitch period of a high voice.

import { DelayLine } from './delay-line';
import { Floats } from './floats';
import { HybridWindow } from './hybrid-window';
import { CYCLE_SAMPLES, VECTOR_SAMPLES } from './layout';
import { expandBandwidth, LevinsonDurbin } from './levinson-durbin';
import { FULL_SCALE } from './pcm';
import { clamp, copy, deconvolve, weighPast } from './vector-math';

const ORDER: i32 = 50;
const WINDOW_ARC_SAMPLES: i32 = 35;
const WINDOW_TAIL_FADE: f32 = 0.75;
const ROOT_RADIUS: f32 = 253.0 / 256.0;
export const ENVELOPE_ORDER: i32 = 10;

const hybridWindow = new HybridWindow(ORDER, CYCLE_SAMPLES, WINDOW_ARC_SAMPLES, WINDOW_TAIL_FADE);
const solver = new LevinsonDurbin(hybridWindow.correlations, ORDER);
const forcedResponse = Floats.allocate(VECTOR_SAMPLES);

export const synthesised = new DelayLine(hybridWindow.spanSamples, VECTOR_SAMPLES);
export const synthesisTaps = Floats.allocate(ORDER + 1);
/** The low-order fit that the recursion passes on its way: the formants without the pitch, for the postfilter. */
export const envelopeTaps = Floats.allocate(ENVELOPE_ORDER + 1);
/** The first reflection coefficient: near -1 where low frequencies dominate. */
export let spectralTilt: f32 = 0;

/** Starts the current vector of `synthesised` as the zero-input response. */
export function ringSynthesisFilter(): void {
  const speech = synthesised.now;
  for (let k = 0; k < VECTOR_SAMPLES; k++) speech[k] = -weighPast(synthesisTaps, speech.from(k), ORDER);
}

/** Completes that vector. The limit keeps the filter's state finite whatever indices arrive. */
export function exciteSynthesisFilter(excitation: Floats): void {
  deconvolve(synthesisTaps, excitation, forcedResponse);
  const speech = synthesised.now;
  for (let k = 0; k < VECTOR_SAMPLES; k++) speech[k] = clamp(speech[k] + forcedResponse[k], -FULL_SCALE, FULL_SCALE);
  synthesised.advance();
}

export function adaptSynthesisFilter(): void {
  hybridWindow.update(synthesised.now);
  solver.restart();
  if (!solver.raiseOrderTo(1)) return;
  spectralTilt = solver.taps[1];
  if (!solver.raiseOrderTo(ENVELOPE_ORDER)) return;
  copy(solver.taps, envelopeTaps, ENVELOPE_ORDER + 1);
  if (solver.raiseOrderTo(ORDER)) expandBandwidth(solver.taps, ORDER, ROOT_RADIUS, synthesisTaps);
}
