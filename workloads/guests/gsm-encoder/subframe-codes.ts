import { Words } from './words';

/** What is transmitted for one 5 ms subframe. The standard's names are Nc, bc, Mc, xmaxc and xMc. */
@unmanaged
export class SubframeCodes {
  lagSamples: i32;
  gain: i32;
  grid: i32;
  peak: i32;
  pulses: Words;
}
