import { createReadStream, createWriteStream, mkdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '../base/errors.js';
import { lackOfRoomIn, WriteFailure } from '../base/files/atomic-write.js';
import { removeLeftovers, requireOutputFolder } from '../base/files/output-folder.js';
import { partPathFor } from '../base/files/part-files.js';
import { BASELINE_POLICY } from '../policy/traits.js';
import type { Reference } from '../results/config/study.js';
import { inputFilesOf } from '../results/config/study.js';
import type { WorkloadResult } from '../results/format.js';
import { isExportedTrace } from '../workload/champsim/export.js';
import { describeWorkload } from './jobs/gather.js';
import { Inputs } from './jobs/inputs.js';
import { resolveStudy, type StudyRequest } from './request/resolve.js';
import { inRunContext, type WorkOptions } from './threads/run-context.js';
import { runStage } from './threads/stage.js';

export interface TraceRequest extends Pick<StudyRequest, 'input' | 'track' | 'frames' | 'start' | 'set'> {
  readonly workload: Reference;
}

export interface WrittenTrace {
  readonly workload: Omit<WorkloadResult, 'deadlineS' | 'oracle'>;
  readonly records: number;
}

/** Writes a workload's operations as a ChampSim trace, with gzip if the path ends in .gz. */
export async function writeTrace(
  { workload, ...rest }: TraceRequest,
  path: string,
  options: WorkOptions = {},
): Promise<WrittenTrace> {
  const study = resolveStudy({ ...rest, workloads: [workload], warmupFrames: 0, policies: [BASELINE_POLICY] });
  if (/\.(xz|bz2)$/i.test(path))
    throw new InputError(`cannot write ${path}; end it in .champsim or .champsim.gz, and compress the first yourself`);
  const outputs = { kinds: [{ name: basename(path), isOurs: isExportedTrace }] };
  requireOutputFolder(dirname(path), outputs, inputFilesOf(study));
  removeLeftovers(dirname(path), outputs);
  const [plainPath, packedPath] = [partPathFor(path), partPathFor(path)];
  const refuse = (error: unknown): never => {
    throw lackOfRoomIn(error) ? new WriteFailure(path, error) : error;
  };
  try {
    return await inRunContext(options, async (context) => {
      const { pool, cacheDirectory, signal } = context;
      const prepared = await new Inputs(context).prepareOne({ study, manifest: study.workloads[0] });
      mkdirSync(dirname(path), { recursive: true });
      const start = (framesDone: Int32Array): Promise<number> =>
        pool.export({ workload: prepared, path: plainPath, cacheDirectory }, framesDone).catch(refuse);
      const [records] = await runStage('tracing', [{ cost: 1, steps: prepared.frames.length, start }], context);
      const isPacked = /\.gz$/i.test(path);
      if (isPacked)
        await pipeline(createReadStream(plainPath), createGzip(), createWriteStream(packedPath), { signal }).catch(
          refuse,
        );
      renameSync(isPacked ? packedPath : plainPath, path);
      return { workload: describeWorkload(prepared), records };
    });
  } finally {
    for (const part of [plainPath, packedPath]) rmSync(part, { force: true });
  }
}
