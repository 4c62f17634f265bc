import { closeSync, openSync, writeFileSync } from 'node:fs';
import { OpWord } from '../../core/ops.js';
import { traceWorkload } from '../trace.js';
import type { PreparedWorkload } from '../workload.js';
import { RecordEncoder } from './encoder.js';

export interface ExportRequest {
  readonly workload: PreparedWorkload;
  readonly path: string;
  readonly cacheDirectory: string;
}

/** Returns how many records it wrote. */
export async function writeRecords(
  { workload, path, cacheDirectory }: ExportRequest,
  onFrameDone: (frames: number) => void,
): Promise<number> {
  const encoder = new RecordEncoder();
  const descriptor = openSync(path, 'wx');
  let [records, frames] = [0, 0];
  await traceWorkload(workload, {
    cacheDirectory,
    onOps(ops): void {
      writeFileSync(descriptor, encoder.encode(ops));
      records += ops.length / OpWord.Count;
    },
    onFrame: () => onFrameDone(++frames),
  }).finally(() => closeSync(descriptor));
  return records;
}
