// Removes the spectral envelope with a lattice filter, using the quantised coefficients that a decoder will see.

import { multiplyRounded, saturate } from './fixed-point';
import { FRAME_SAMPLES, LPC_ORDER } from './layout';
import { decodeLar, larToReflection } from './log-area-ratio';
import { WORD_BYTES, Words } from './words';

/** The filter glides from the previous frame's coefficients to this frame's, a quarter of the way per segment. */
const SEGMENT_BOUNDS = changetype<Words>(memory.data<i16>([0, 13, 27, 40, i16(FRAME_SAMPLES)]));
const SEGMENT_COUNT: i32 = 4;

const previousLars = changetype<Words>(memory.data(LPC_ORDER * WORD_BYTES));
const currentLars = changetype<Words>(memory.data(LPC_ORDER * WORD_BYTES));
const reflections = changetype<Words>(memory.data(LPC_ORDER * WORD_BYTES));
const latticeDelays = changetype<Words>(memory.data(LPC_ORDER * WORD_BYTES));

/** Replaces a frame of speech by its short-term residual. */
export function filterShortTerm(larCodes: Words, signal: Words): void {
  for (let i = 0; i < LPC_ORDER; i++) {
    previousLars[i] = currentLars[i];
    currentLars[i] = decodeLar(i, larCodes[i]);
  }
  for (let segment = 0; segment < SEGMENT_COUNT; segment++) {
    for (let i = 0; i < LPC_ORDER; i++) {
      reflections[i] = larToReflection(interpolate(previousLars[i], currentLars[i], segment));
    }
    runLattice(signal, SEGMENT_BOUNDS[segment], SEGMENT_BOUNDS[segment + 1]);
  }
}

function interpolate(previous: i32, current: i32, segment: i32): i32 {
  switch (segment) {
    case 0:
      return (previous >> 2) + (current >> 2) + (previous >> 1);
    case 1:
      return (previous >> 1) + (current >> 1);
    case 2:
      return (previous >> 2) + (current >> 2) + (current >> 1);
    default:
      return current;
  }
}

function runLattice(signal: Words, start: i32, end: i32): void {
  for (let k = start; k < end; k++) {
    let forward = signal[k];
    let backward = forward;
    for (let stage = 0; stage < LPC_ORDER; stage++) {
      const reflection = reflections[stage];
      const delayed = latticeDelays[stage];
      latticeDelays[stage] = backward;
      backward = saturate(delayed + multiplyRounded(reflection, forward));
      forward = saturate(forward + multiplyRounded(reflection, delayed));
    }
    signal[k] = forward;
  }
}
