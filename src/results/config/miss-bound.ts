import { InputError } from '../../base/errors.js';
import { isSimulated } from '../../machine/target.js';
import { type ReplayConfig, targetOf } from './replay.js';
import type { Study } from './study.js';

/** Sasanka's thesis takes a policy as sound when it misses no more of its deadlines than this. */
const THESIS_MISS_RATE = 0.05;
/** At 60 frames a second, even this is a late frame in every two seconds. */
export const DEVICE_MISS_RATE = 0.01;

/** The share of each workload's frames that a recommended policy may miss. */
export function maxMissRateOf(config: Study | ReplayConfig): number {
  return config.maxMissRate ?? (isSimulated(targetOf(config)) ? THESIS_MISS_RATE : DEVICE_MISS_RATE);
}

export function checkedMissRate<Rate extends number | undefined>(rate: Rate): Rate {
  if (rate === undefined || (rate >= 0 && rate <= 1)) return rate;
  throw new InputError('--max-miss-rate must be from 0% to 100%');
}
