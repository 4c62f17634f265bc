// Every frame is memory-bound, then compute-bound, so that no one configuration of the processor suits all of it.

import { filterNoise } from './filtering';
import { lookUpBatch } from './look-ups';

/** Returns a checksum that depends on both phases. */
export function frame(index: i32): i32 {
  const found = lookUpBatch(index);
  return found ^ reinterpret<i32>(filterNoise(found));
}
