// The .gsm file layout: a signature nibble, then the 260 bits of a frame, most significant first.

import { LPC_ORDER, PULSES_PER_SUBFRAME } from './layout';
import { LAR_BITS } from './log-area-ratio';
import { SubframeCodes } from './subframe-codes';
import { Words } from './words';

export const PACKED_FRAME_BYTES: i32 = 33;
export const packedFrame: usize = memory.data(PACKED_FRAME_BYTES);

const SIGNATURE: i32 = 0xd;
const SIGNATURE_BITS: i32 = 4;
const LAG_BITS: i32 = 7;
const GAIN_BITS: i32 = 2;
const GRID_BITS: i32 = 2;
const PEAK_BITS: i32 = 6;
const PULSE_BITS: i32 = 3;

let nextByte: usize = 0;
let pending: i32 = 0;
let pendingBits: i32 = 0;

/** Starts a new frame. */
export function packHeader(larCodes: Words): void {
  nextByte = packedFrame;
  putBits(SIGNATURE, SIGNATURE_BITS);
  for (let i = 0; i < LPC_ORDER; i++) putBits(larCodes[i], LAR_BITS[i]);
}

export function packSubframe(codes: SubframeCodes): void {
  putBits(codes.lagSamples, LAG_BITS);
  putBits(codes.gain, GAIN_BITS);
  putBits(codes.grid, GRID_BITS);
  putBits(codes.peak, PEAK_BITS);
  for (let i = 0; i < PULSES_PER_SUBFRAME; i++) putBits(codes.pulses[i], PULSE_BITS);
}

/** No field is wider than a byte, so each completes at most one. */
function putBits(value: i32, widthBits: i32): void {
  pending = (pending << widthBits) | value;
  pendingBits += widthBits;
  if (pendingBits >= 8) {
    pendingBits -= 8;
    store<u8>(nextByte++, pending >> pendingBits);
  }
}
