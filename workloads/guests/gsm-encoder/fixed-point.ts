// The standard's arithmetic. A word is a 16-bit fraction (Q15), held in an i32 to spare sign extensions.

import { Words } from './words';

const WORD_MIN: i32 = -32768;
const WORD_MAX: i32 = 32767;
export const FRACTION_BITS: i32 = 15;
export const HALF: i32 = 1 << (FRACTION_BITS - 1);

export function saturate(value: i32): i32 {
  // One unsigned comparison covers both ends of the range.
  if (u32(value - WORD_MIN) <= u32(WORD_MAX - WORD_MIN)) return value;
  return value < 0 ? WORD_MIN : WORD_MAX;
}

export function magnitude(word: i32): i32 {
  return min(abs(word), WORD_MAX);
}

/** The encoder never multiplies -1 by -1, the only product that would need saturating. */
export function multiply(a: i32, b: i32): i32 {
  return (a * b) >> FRACTION_BITS;
}

export function multiplyRounded(a: i32, b: i32): i32 {
  return (a * b + HALF) >> FRACTION_BITS;
}

/** Needs 0 <= numerator <= denominator. */
export function divide(numerator: i32, denominator: i32): i32 {
  return numerator === 0 ? 0 : min((numerator << FRACTION_BITS) / denominator, WORD_MAX);
}

/** How far a positive 32-bit value can move left before it reaches the sign bit. */
export function headroomBits(value: i32): i32 {
  return clz(value) - 1;
}

/** The top word of a 32-bit value after a left shift. */
export function topWord(value: i32, shiftBits: i32): i32 {
  return (value << shiftBits) >> 16;
}

/** The right shift that leaves a magnitude with at most `keptBits` significant bits. */
export function excessBits(value: i32, keptBits: i32): i32 {
  return max(32 - clz(value) - keptBits, 0);
}

export function peakMagnitude(words: Words, count: i32): i32 {
  let peak = 0;
  for (let i = 0; i < count; i++) peak = max(peak, abs(words[i]));
  return min(peak, WORD_MAX);
}

/** The encoder's hottest loop, hence unrolled: `count` must be a multiple of 8. Callers scale to avoid overflow. */
export function dotProduct(a: Words, b: Words, count: i32): i32 {
  const end = a.from(count);
  let sum = 0;
  do {
    sum += a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
    sum += a[4] * b[4] + a[5] * b[5] + a[6] * b[6] + a[7] * b[7];
    a = a.from(8);
    b = b.from(8);
  } while (a !== end);
  return sum;
}
