/** Tells a trace, the size of its records and how it is compressed by its first bytes. A trace has no header of its own. */

import { statSync } from 'node:fs';
import { greatest, range } from 'd3-array';
import { readRange } from '../../base/files/read-range.js';
import { hasValidFlags, LAYOUTS, type RecordLayout } from './record.js';

const MAGIC = {
  xz: /^fd377a585a00/,
  gzip: /^1f8b08/,
  bzip2: /^425a683[1-9](314159265359|177245385090)/,
  zstd: /^28b52ffd/,
  zip: /^504b0304/,
} as const;

export type TraceFormat = 'plain' | keyof typeof MAGIC;

/** This holds whole records of either size. */
export const HEAD_BYTES: number = 256 * 192;
const RECOGNISED_BYTES = 4096;
/** A record starts with its code address, its flags and registers, which are not all zero. */
const LEADING_BYTES = 16;
const MOST_BLANK_SHARE = 0.1;

const startsIn = (head: Uint8Array, { bytes }: RecordLayout): number[] => range(0, head.length - bytes + 1, bytes);

/**
 * The layout of the records that `head` starts, if they have one that is known. Under a wrong size, records seem to start
 * among the addresses of loads and stores, which are either zero or make invalid flags.
 */
export function layoutOf(head: Uint8Array, totalBytes?: number): RecordLayout | undefined {
  const fits = LAYOUTS.map((layout) => {
    const starts = startsIn(head, layout);
    const filled = starts.filter((start) => head.subarray(start, start + LEADING_BYTES).some(Boolean));
    const validShare = filled.filter((start) => hasValidFlags(head, start)).length / starts.length || 0;
    // The length decides only between layouts that fit equally well, since a trace may be cut short.
    const score = validShare + (totalBytes !== undefined && totalBytes % layout.bytes === 0 ? 1e-6 : 0);
    return { layout, score, isBlank: starts.length - filled.length > MOST_BLANK_SHARE * starts.length };
  });
  const best = greatest(fits, ({ score }) => score);
  return best?.isBlank ? undefined : best?.layout;
}

/** Returns undefined for a file that is neither records nor compressed, such as a manifest. */
export function traceFormatOf(path: string): TraceFormat | undefined {
  const head = readRange(path, { start: 0, end: RECOGNISED_BYTES });
  const fitting = LAYOUTS.filter(
    (layout) => head.length >= layout.bytes && startsIn(head, layout).every((start) => hasValidFlags(head, start)),
  );
  const areRecords = fitting.length > 0;
  // The first code address can spell a magic number.
  if (fitting.some(({ bytes }) => statSync(path).size % bytes === 0)) return 'plain';
  const hex = head.toString('hex');
  const compression = (Object.keys(MAGIC) as (keyof typeof MAGIC)[]).find((format) => MAGIC[format].test(hex));
  return compression ?? (areRecords ? 'plain' : undefined);
}
