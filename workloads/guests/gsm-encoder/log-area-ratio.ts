// Reflection coefficients travel as log-area ratios (LARs), which quantise and interpolate better.

import { magnitude, multiply, multiplyRounded, saturate } from './fixed-point';
import { Words } from './words';

/** The width of each coefficient's code. */
export const LAR_BITS = changetype<Words>(memory.data<i16>([6, 6, 5, 5, 4, 4, 3, 3]));

// The standard's tables A, B and INVA.
const SCALES = changetype<Words>(memory.data<i16>([20480, 20480, 20480, 20480, 13964, 15360, 8534, 9036]));
const OFFSETS = changetype<Words>(memory.data<i16>([0, 0, 2048, -2560, 94, -1792, -341, -1144]));
const INVERSE_SCALES = changetype<Words>(memory.data<i16>([13107, 13107, 13107, 13107, 19223, 17476, 31454, 29708]));
const STEP_BITS: i32 = 9;

// The logarithm is approximated by three straight lines, of slopes 1/2, 1 and 4.
const LOWER_KNEE_REFLECTION: i32 = 22118;
const LOWER_KNEE_LAR: i32 = 11059;
const UPPER_KNEE_REFLECTION: i32 = 31130;
const UPPER_KNEE_LAR: i32 = 20070;
const STEEP_LINE_ORIGIN: i32 = 26112;

export function reflectionToLar(reflection: i32): i32 {
  let size = magnitude(reflection);
  if (size < LOWER_KNEE_REFLECTION) size >>= 1;
  else if (size < UPPER_KNEE_REFLECTION) size -= LOWER_KNEE_LAR;
  else size = (size - STEEP_LINE_ORIGIN) << 2;
  return reflection < 0 ? -size : size;
}

export function larToReflection(lar: i32): i32 {
  let size = magnitude(lar);
  if (size < LOWER_KNEE_LAR) size <<= 1;
  else if (size < UPPER_KNEE_LAR) size += LOWER_KNEE_LAR;
  else size = saturate((size >> 2) + STEEP_LINE_ORIGIN);
  return lar < 0 ? -size : size;
}

export function encodeLar(index: i32, lar: i32): i32 {
  const level = (multiply(SCALES[index], lar) + OFFSETS[index] + (1 << (STEP_BITS - 1))) >> STEP_BITS;
  const zero = codeOfZero(index);
  return min(max(level, -zero), zero - 1) + zero;
}

export function decodeLar(index: i32, code: i32): i32 {
  const scaled = saturate((((code - codeOfZero(index)) << STEP_BITS) - OFFSETS[index]) << 1);
  return saturate(multiplyRounded(INVERSE_SCALES[index], scaled) << 1);
}

function codeOfZero(index: i32): i32 {
  return 1 << (LAR_BITS[index] - 1);
}
