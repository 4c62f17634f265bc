// Predicts each excitation's level, in decibels, from the levels before it, so that the index need only correct it.

import { DelayLine } from './delay-line';
import { Floats } from './floats';
import { HybridWindow } from './hybrid-window';
import { CYCLE_VECTORS, VECTOR_SAMPLES } from './layout';
import { expandBandwidth, LevinsonDurbin } from './levinson-durbin';
import { clamp, vectorProduct, weighPast } from './vector-math';

const ORDER: i32 = 10;
const WINDOW_ARC_VECTORS: i32 = 20;
const WINDOW_TAIL_FADE: f32 = 0.75;
/** Also makes the predictor leak, so that a decoder forgets a wrong index. */
const ROOT_RADIUS: f32 = 29.0 / 32.0;
/** Levels are predicted relative to this one, which is typical of speech. */
const TYPICAL_LEVEL_DB: f32 = 32;
const MAX_LEVEL_DB: f32 = 60;
const DB_PER_POWER_DOUBLING: f32 = f32(10 * Math.LN2 * Math.LOG10E);

const hybridWindow = new HybridWindow(ORDER, CYCLE_VECTORS, WINDOW_ARC_VECTORS, WINDOW_TAIL_FADE);
const solver = new LevinsonDurbin(hybridWindow.correlations, ORDER);
const levelsDb = new DelayLine(hybridWindow.spanSamples, 1);
const taps = Floats.allocate(ORDER + 1);

// A stream opens as if after silence, and expects each level to repeat the last.
for (let age = 1; age <= ORDER; age++) levelsDb.now[-age] = -TYPICAL_LEVEL_DB;
taps[1] = -1;

/** The root mean square expected of the next excitation. */
export function predictGain(): f32 {
  const levelDb = clamp(TYPICAL_LEVEL_DB - weighPast(taps, levelsDb.now, ORDER), 0, MAX_LEVEL_DB);
  return Mathf.pow(2, levelDb * (0.5 / DB_PER_POWER_DOUBLING));
}

export function recordExcitation(excitation: Floats): void {
  const power = vectorProduct(excitation, excitation) * (1 / f32(VECTOR_SAMPLES));
  levelsDb.now[0] = DB_PER_POWER_DOUBLING * Mathf.log2(max<f32>(power, 1)) - TYPICAL_LEVEL_DB;
  levelsDb.advance();
}

export function adaptGainPredictor(): void {
  hybridWindow.update(levelsDb.now);
  solver.restart();
  if (solver.raiseOrderTo(ORDER)) expandBandwidth(solver.taps, ORDER, ROOT_RADIUS, taps);
}
