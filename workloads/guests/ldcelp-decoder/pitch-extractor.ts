// Finds the pitch period in the decoded speech's residual: coarsely at a quarter of the rate, then exactly.

import { DelayLine } from '../ldcelp/delay-line';
import { Floats } from '../ldcelp/floats';
import { CYCLE_SAMPLES, VECTOR_SAMPLES } from '../ldcelp/layout';
import { ENVELOPE_ORDER, envelopeTaps } from '../ldcelp/synthesis-filter';
import { clamp, copy, dotProduct, weighPast } from '../ldcelp/vector-math';
import { COARSE_CYCLE_SAMPLES, DECIMATION, decimateCycle } from './decimator';

const MIN_PERIOD_SAMPLES: i32 = 20;
const MAX_PERIOD_SAMPLES: i32 = 140;
const WINDOW_SAMPLES: i32 = 100;
export const PITCH_SPAN_SAMPLES: i32 = WINDOW_SAMPLES + MAX_PERIOD_SAMPLES;
/** How far the period can drift in a cycle. */
const DRIFT_SAMPLES: i32 = 6;
/** A period near the last one is kept if it predicts this well, relative to a longer one. */
const CONTINUITY_THRESHOLD: f32 = 0.4;

const COARSE_SPAN_SAMPLES: i32 = PITCH_SPAN_SAMPLES / DECIMATION;

const residual = new DelayLine(PITCH_SPAN_SAMPLES, VECTOR_SAMPLES);
/** Points just past the decimated residual. */
const coarse = Floats.allocate(COARSE_SPAN_SAMPLES).from(COARSE_SPAN_SAMPLES);

export let periodSamples: i32 = MIN_PERIOD_SAMPLES;

/** Takes in a vector of speech, which its past must precede. */
export function extendResidual(speech: Floats): void {
  const now = residual.now;
  for (let k = 0; k < VECTOR_SAMPLES; k++) now[k] = speech[k] + weighPast(envelopeTaps, speech.from(k), ENVELOPE_ORDER);
  residual.advance();
}

/** Updates `periodSamples`, once a cycle. */
export function extractPitch(): void {
  const oldest = coarse.from(-COARSE_SPAN_SAMPLES);
  copy(oldest.from(COARSE_CYCLE_SAMPLES), oldest, COARSE_SPAN_SAMPLES - COARSE_CYCLE_SAMPLES);
  decimateCycle(residual.now.from(-CYCLE_SAMPLES), coarse.from(-COARSE_CYCLE_SAMPLES));

  const coarseLag = bestLag(
    coarse,
    WINDOW_SAMPLES / DECIMATION,
    MIN_PERIOD_SAMPLES / DECIMATION,
    MAX_PERIOD_SAMPLES / DECIMATION,
  );
  let period = bestPeriodNear(coarseLag * DECIMATION, DECIMATION - 1);
  // Multiples of the period correlate about as well as the period itself.
  if (period > periodSamples + DRIFT_SAMPLES) {
    const continued = bestPeriodNear(periodSamples, DRIFT_SAMPLES);
    const threshold = CONTINUITY_THRESHOLD * periodicity(residual.now, period);
    if (periodicity(residual.now, continued) > threshold) period = continued;
  }
  periodSamples = period;
}

/** The best tap, from 0 to 1, for predicting the samples before `now` from those a period earlier. */
export function periodicity(now: Floats, lagSamples: i32): f32 {
  const recent = now.from(-WINDOW_SAMPLES);
  const earlier = recent.from(-lagSamples);
  const energy = dotProduct(earlier, earlier, WINDOW_SAMPLES);
  return energy > 0 ? clamp(dotProduct(recent, earlier, WINDOW_SAMPLES) / energy, 0, 1) : 0;
}

function bestPeriodNear(centreSamples: i32, reachSamples: i32): i32 {
  const shortest = max(centreSamples - reachSamples, MIN_PERIOD_SAMPLES);
  const longest = min(centreSamples + reachSamples, MAX_PERIOD_SAMPLES);
  return bestLag(residual.now, WINDOW_SAMPLES, shortest, longest);
}

function bestLag(now: Floats, windowSamples: i32, shortest: i32, longest: i32): i32 {
  const recent = now.from(-windowSamples);
  let best = shortest;
  let bestCorrelation = -f32.MAX_VALUE;
  for (let lag = shortest; lag <= longest; lag++) {
    const correlation = dotProduct(recent, recent.from(-lag), windowSamples);
    if (correlation > bestCorrelation) {
      bestCorrelation = correlation;
      best = lag;
    }
  }
  return best;
}
