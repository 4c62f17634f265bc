// RPE: low-pass filters the excitation, keeps every third sample and codes those in block floating point.

import { excessBits, multiply, multiplyRounded, peakMagnitude, saturate } from './fixed-point';
import { PULSES_PER_SUBFRAME, SUBFRAME_SAMPLES } from './layout';
import { SubframeCodes } from './subframe-codes';
import { WORD_BYTES, Words } from './words';

// The symmetric weighting filter, by distance from its centre; the tap at distance 3 is zero.
const TAP_0: i32 = 8192;
const TAP_1: i32 = 5741;
const TAP_2: i32 = 2054;
const TAP_4: i32 = -374;
const TAP_5: i32 = -134;
const TAP_FRACTION_BITS: i32 = 13;
const MARGIN_SAMPLES: i32 = 5;

const GRID_COUNT: i32 = 4;
const PULSE_SPACING_SAMPLES: i32 = 3;
const PULSE_LEVELS: i32 = 8;
/** Between a pulse's three bits and a word. */
const PULSE_SHIFT_BITS: i32 = 12;

const MANTISSA_BITS: i32 = 3;
const IMPLICIT_ONE: i32 = 1 << MANTISSA_BITS;
const MAX_EXPONENT: i32 = 6;
/** Low bits of the peak that are dropped even at exponent 0. */
const PEAK_DROPPED_BITS: i32 = 5;
// The standard's tables FAC and NRFAC.
const MANTISSAS = changetype<Words>(memory.data<i16>([18431, 20479, 22527, 24575, 26623, 28671, 30719, 32767]));
const INVERSE_MANTISSAS = changetype<Words>(memory.data<i16>([29128, 26215, 23832, 21846, 20165, 18725, 17476, 16384]));

/** One subframe, between margins of zeros that the weighting filter reads. */
export const excitation = changetype<Words>(
  memory.data((SUBFRAME_SAMPLES + 2 * MARGIN_SAMPLES) * WORD_BYTES) + MARGIN_SAMPLES * WORD_BYTES,
);
const weighted = changetype<Words>(memory.data(SUBFRAME_SAMPLES * WORD_BYTES));
const pulses = changetype<Words>(memory.data(PULSES_PER_SUBFRAME * WORD_BYTES));

/** Codes `excitation`, and replaces it by what a decoder will make of the codes. */
export function quantiseExcitation(codes: SubframeCodes): void {
  applyWeightingFilter();
  const grid = strongestGrid();
  for (let i = 0; i < PULSES_PER_SUBFRAME; i++) pulses[i] = weighted[grid + i * PULSE_SPACING_SAMPLES];
  codes.grid = grid;
  codes.peak = encodePeak(peakMagnitude(pulses, PULSES_PER_SUBFRAME));
  quantisePulses(codes.peak, codes.pulses);

  for (let k = 0; k < SUBFRAME_SAMPLES; k++) excitation[k] = 0;
  for (let i = 0; i < PULSES_PER_SUBFRAME; i++) excitation[grid + i * PULSE_SPACING_SAMPLES] = pulses[i];
}

function applyWeightingFilter(): void {
  for (let k = 0; k < SUBFRAME_SAMPLES; k++) {
    const near = excitation.from(k);
    const sum =
      TAP_0 * near[0] +
      TAP_1 * (near[-1] + near[1]) +
      TAP_2 * (near[-2] + near[2]) +
      TAP_4 * (near[-4] + near[4]) +
      TAP_5 * (near[-5] + near[5]);
    weighted[k] = saturate((sum + (1 << (TAP_FRACTION_BITS - 1))) >> TAP_FRACTION_BITS);
  }
}

function strongestGrid(): i32 {
  let bestGrid = 0;
  let bestEnergy = 0;
  for (let grid = 0; grid < GRID_COUNT; grid++) {
    let energy = 0;
    for (let i = 0; i < PULSES_PER_SUBFRAME; i++) {
      const sample = weighted[grid + i * PULSE_SPACING_SAMPLES] >> 2;
      energy += sample * sample;
    }
    if (energy > bestEnergy) {
      bestEnergy = energy;
      bestGrid = grid;
    }
  }
  return bestGrid;
}

/** The code is a six-bit floating-point number with gradual underflow. */
function encodePeak(peak: i32): i32 {
  const coarse = peak >> PEAK_DROPPED_BITS;
  const exponent = excessBits(coarse, MANTISSA_BITS + 1);
  return (exponent << MANTISSA_BITS) + (coarse >> exponent);
}

/** Codes `pulses` relative to the decoded peak, and replaces them by their decoded values. */
function quantisePulses(peakCode: i32, pulseCodes: Words): void {
  let exponent = max((peakCode >> MANTISSA_BITS) - 1, 0);
  let significand = peakCode - (exponent << MANTISSA_BITS);
  while (significand < IMPLICIT_ONE) {
    significand = (significand << 1) | 1;
    exponent--;
  }
  const mantissa = MANTISSAS[significand - IMPLICIT_ONE];
  const inverseMantissa = INVERSE_MANTISSAS[significand - IMPLICIT_ONE];
  const shiftBits = MAX_EXPONENT - exponent;
  const rounding = (1 << shiftBits) >> 1;

  for (let i = 0; i < PULSES_PER_SUBFRAME; i++) {
    const level = multiply(pulses[i] << shiftBits, inverseMantissa) >> PULSE_SHIFT_BITS;
    pulseCodes[i] = level + PULSE_LEVELS / 2;
    const levelCentre = (2 * level + 1) << PULSE_SHIFT_BITS;
    pulses[i] = (multiplyRounded(mantissa, levelCentre) + rounding) >> shiftBits;
  }
}
