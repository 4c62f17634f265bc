import type { Machine } from '../machine/schema.js';
import { Header, OpKind } from './ops.js';

/** By `OpKind`: cycles from issue to the result. That of a load or a store is for the caller to settle. */
export function latenciesOf(latencyCycles: Machine['latencyCycles']): Int32Array {
  const { intAlu, intMultiply, intDivide, float, floatMultiply = float, floatDivide } = latencyCycles;
  const latencies = new Int32Array(Header.KindMask + 1).fill(intAlu);
  latencies.set([intMultiply, intDivide, float, floatMultiply, floatDivide], OpKind.IntMultiply);
  return latencies;
}
