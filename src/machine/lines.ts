import type { Machine } from './schema.js';

/** The L2 has the L1s' line size unless it gives its own. */
export function l2LineBytes({ l2, lineBytes }: Machine): number {
  return l2.lineBytes ?? lineBytes;
}
