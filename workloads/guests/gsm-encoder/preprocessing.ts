// Reduces the input to 13 bits, removes its DC offset and lifts the high frequencies.

import { FRACTION_BITS, HALF, multiplyRounded, saturate } from './fixed-point';
import { FRAME_SAMPLES } from './layout';
import { Words } from './words';

const OFFSET_FILTER_POLE: i32 = 32735;
const PREEMPHASIS_TAP: i32 = -28180;
const FRACTION_MASK: i32 = (1 << FRACTION_BITS) - 1;

let lastInput: i32 = 0;
/** The offset filter's output, with 15 more bits of precision than a word. */
let lastOffsetFree: i32 = 0;

export function preprocess(input: Words, speech: Words): void {
  let previous = lastInput;
  let offsetFree = lastOffsetFree;
  let rounded = (offsetFree + HALF) >> FRACTION_BITS;
  for (let k = 0; k < FRAME_SAMPLES; k++) {
    const sample = (input[k] >> 3) << 2;
    // The 31-bit by 16-bit product is taken in two halves so that it fits in 32 bits.
    const feedback =
      (offsetFree >> FRACTION_BITS) * OFFSET_FILTER_POLE +
      multiplyRounded(offsetFree & FRACTION_MASK, OFFSET_FILTER_POLE);
    offsetFree = ((sample - previous) << FRACTION_BITS) + feedback;
    previous = sample;

    const emphasis = multiplyRounded(rounded, PREEMPHASIS_TAP);
    rounded = (offsetFree + HALF) >> FRACTION_BITS;
    speech[k] = saturate(rounded + emphasis);
  }
  lastInput = previous;
  lastOffsetFree = offsetFree;
}
