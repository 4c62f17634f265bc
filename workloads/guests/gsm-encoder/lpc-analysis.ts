// Fits an eighth-order linear predictor to a frame.

import {
  divide,
  dotProduct,
  excessBits,
  headroomBits,
  magnitude,
  multiplyRounded,
  peakMagnitude,
  saturate,
  topWord,
} from './fixed-point';
import { FRAME_SAMPLES, LPC_ORDER } from './layout';
import { encodeLar, reflectionToLar } from './log-area-ratio';
import { WORD_BYTES, Words } from './words';

/** 160 products of samples this wide fit in 32 bits. */
const CORRELATED_SAMPLE_BITS: i32 = 11;

/** Zeros precede the frame, so that every lag sums the same number of products. */
const scaledSpeech = changetype<Words>(memory.data((LPC_ORDER + FRAME_SAMPLES) * WORD_BYTES) + LPC_ORDER * WORD_BYTES);
const correlations = changetype<Words>(memory.data((LPC_ORDER + 1) * WORD_BYTES));
const backwardCorrelations = changetype<Words>(memory.data((LPC_ORDER + 1) * WORD_BYTES));
const reflections = changetype<Words>(memory.data(LPC_ORDER * WORD_BYTES));

/** Loud speech also loses its low bits here, and the standard has the later stages see that loss. */
export function analyseLpc(speech: Words, larCodes: Words): void {
  scaleDown(speech);
  autocorrelate();
  solveBySchurRecursion();
  for (let i = 0; i < LPC_ORDER; i++) larCodes[i] = encodeLar(i, reflectionToLar(reflections[i]));
}

function scaleDown(speech: Words): void {
  const shiftBits = excessBits(peakMagnitude(speech, FRAME_SAMPLES), CORRELATED_SAMPLE_BITS);
  const rounding = (1 << shiftBits) >> 1;
  for (let k = 0; k < FRAME_SAMPLES; k++) {
    const scaled = (speech[k] + rounding) >> shiftBits;
    scaledSpeech[k] = scaled;
    speech[k] = scaled << shiftBits;
  }
}

function autocorrelate(): void {
  const energy = dotProduct(scaledSpeech, scaledSpeech, FRAME_SAMPLES);
  const shiftBits = headroomBits(energy);
  correlations[0] = topWord(energy, shiftBits);
  for (let lag = 1; lag <= LPC_ORDER; lag++) {
    correlations[lag] = topWord(dotProduct(scaledSpeech, scaledSpeech.from(-lag), FRAME_SAMPLES), shiftBits);
  }
}

/** Turns `correlations`, which it consumes, into `reflections`. */
function solveBySchurRecursion(): void {
  for (let lag = 1; lag < LPC_ORDER; lag++) backwardCorrelations[lag] = correlations[lag];

  let order = 0;
  for (; order < LPC_ORDER; order++) {
    const energy = correlations[0];
    const nearest = correlations[1];
    if (energy < magnitude(nearest)) break;
    const ratio = divide(magnitude(nearest), energy);
    const reflection = nearest > 0 ? -ratio : ratio;
    reflections[order] = reflection;

    correlations[0] = saturate(energy + multiplyRounded(nearest, reflection));
    for (let lag = 1; lag < LPC_ORDER - order; lag++) {
      const forward = correlations[lag + 1];
      const backward = backwardCorrelations[lag];
      correlations[lag] = saturate(forward + multiplyRounded(backward, reflection));
      backwardCorrelations[lag] = saturate(backward + multiplyRounded(forward, reflection));
    }
  }
  // Stages that rounding would make unstable are left out.
  for (; order < LPC_ORDER; order++) reflections[order] = 0;
}
