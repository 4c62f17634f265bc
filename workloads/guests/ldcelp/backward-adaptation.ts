// What the encoder and the decoder do with an index. Both run this very code, so their predictors agree to the bit.

import { lookUpExcitation } from './codebook';
import { Floats } from './floats';
import { adaptGainPredictor, recordExcitation } from './gain-predictor';
import { CYCLE_VECTORS, VECTOR_SAMPLES } from './layout';
import { adaptSynthesisFilter, exciteSynthesisFilter } from './synthesis-filter';

/** The excitation of the vector last reconstructed. */
export const excitation = Floats.allocate(VECTOR_SAMPLES);
/** Whether that vector ended a cycle, and so adapted the predictors. */
export let hasAdapted: bool = false;
let vectorsIntoCycle: i32 = 0;

/** The synthesis filter must have rung for this vector. */
export function reconstructAndAdapt(index: i32, predictedGain: f32): void {
  lookUpExcitation(index, predictedGain, excitation);
  exciteSynthesisFilter(excitation);
  recordExcitation(excitation);

  hasAdapted = ++vectorsIntoCycle === CYCLE_VECTORS;
  if (!hasAdapted) return;
  vectorsIntoCycle = 0;
  adaptSynthesisFilter();
  adaptGainPredictor();
}
