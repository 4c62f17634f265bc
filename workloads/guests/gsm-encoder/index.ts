// A GSM 06.10 full-rate (RPE-LTP) speech encoder. Every buffer is static, so nothing is allocated at run time.

import { FRAME_SAMPLES, LPC_ORDER, PULSES_PER_SUBFRAME, SUBFRAME_SAMPLES } from './layout';
import { extendHistory, predictLongTerm } from './long-term-predictor';
import { analyseLpc } from './lpc-analysis';
import { PACKED_FRAME_BYTES, packedFrame, packHeader, packSubframe } from './packing';
import { preprocess } from './preprocessing';
import { excitation, quantiseExcitation } from './regular-pulse-excitation';
import { filterShortTerm } from './short-term-filter';
import { SubframeCodes } from './subframe-codes';
import { WORD_BYTES, Words } from './words';

const input = changetype<Words>(memory.data(FRAME_SAMPLES * WORD_BYTES));
const signal = changetype<Words>(memory.data(FRAME_SAMPLES * WORD_BYTES));
const larCodes = changetype<Words>(memory.data(LPC_ORDER * WORD_BYTES));
const codes = changetype<SubframeCodes>(memory.data(offsetof<SubframeCodes>()));
codes.pulses = changetype<Words>(memory.data(PULSES_PER_SUBFRAME * WORD_BYTES));

/** Where the host writes 160 signed 16-bit samples before each call of `frame`. */
export function inputPointer(): usize {
  return input.address;
}

/** Where `frame` leaves the encoded frame. */
export function outputPointer(): usize {
  return packedFrame;
}

/** Encodes the next frame of the stream and returns its size in bytes. */
export function frame(): i32 {
  preprocess(input, signal);
  analyseLpc(signal, larCodes);
  packHeader(larCodes);
  filterShortTerm(larCodes, signal);
  for (let start = 0; start < FRAME_SAMPLES; start += SUBFRAME_SAMPLES) {
    predictLongTerm(signal.from(start), excitation, codes);
    quantiseExcitation(codes);
    extendHistory(excitation);
    packSubframe(codes);
  }
  return PACKED_FRAME_BYTES;
}
