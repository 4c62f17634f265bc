/** Tells a trace, and how it is compressed, by its first bytes. A trace has no header of its own. */

import { statSync } from 'node:fs';
import { readRange } from '../../base/files/read-range.js';
import { hasValidFlags, RecordByte } from './record.js';

const MAGIC = {
  xz: /^fd377a585a00/,
  gzip: /^1f8b08/,
  bzip2: /^425a683[1-9](314159265359|177245385090)/,
  zstd: /^28b52ffd/,
  zip: /^504b0304/,
} as const;

export type TraceFormat = 'plain' | keyof typeof MAGIC;

const SAMPLED_RECORDS = 64;

/** Returns undefined for a file that is neither records nor compressed, such as a manifest. */
export function traceFormatOf(path: string): TraceFormat | undefined {
  const head = readRange(path, { start: 0, end: SAMPLED_RECORDS * RecordByte.Count });
  const starts = Array.from({ length: Math.floor(head.length / RecordByte.Count) }, (_, at) => at * RecordByte.Count);
  const areRecords = starts.length > 0 && starts.every((start) => hasValidFlags(head, start));
  // The first code address can spell a magic number.
  if (areRecords && statSync(path).size % RecordByte.Count === 0) return 'plain';
  const hex = head.toString('hex');
  const compression = (Object.keys(MAGIC) as (keyof typeof MAGIC)[]).find((format) => MAGIC[format].test(hex));
  return compression ?? (areRecords ? 'plain' : undefined);
}
