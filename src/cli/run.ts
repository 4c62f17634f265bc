import { join } from 'node:path';
import {
  IncompleteStudy,
  type Results,
  renderTerminal,
  resolveStudy,
  runShard,
  runStudy,
  type ShardChoice,
  type StudyRequest,
  writeReports,
  writeShard,
} from '../index.js';
import { requireOutputFolder } from '../io/output-folder.js';
import { requireReportDirectory } from '../report/write-reports.js';
import { shardFileName } from '../study/shards.js';
import { type SimulationFlags, supervised } from './supervise.js';
import { announce } from './written.js';

export interface RunFlags extends SimulationFlags, Pick<StudyRequest, 'deadline' | 'late' | 'buffer' | 'period'> {
  readonly workload?: string[];
  readonly policy?: string[];
  readonly jobs?: number;
  readonly rerun?: boolean;
  readonly shard?: ShardChoice;
  readonly queue?: string;
  readonly out: string;
}

export function present(results: Results, directory: string): void {
  process.stdout.write(renderTerminal(results));
  announce(writeReports(results, directory));
}

export async function run(study: string | undefined, flags: RunFlags): Promise<void> {
  const { workload: workloads, policy: policies, jobs, cache, rerun, shard, queue, out, ...rest } = flags;
  const resolved = resolveStudy({ study, workloads, policies, ...rest });
  const chosen = { jobs, cache, rerun, queue };
  if (shard) {
    requireOutputFolder(out, [shardFileName(shard)]);
    return announce([
      writeShard(await supervised((options) => runShard(resolved, shard, { ...options, ...chosen })), out),
    ]);
  }
  requireReportDirectory(out);
  try {
    present(await supervised((options) => runStudy(resolved, { ...options, ...chosen })), out);
  } catch (error) {
    // They go apart, so that they neither replace earlier results nor pass for whole ones.
    if (error instanceof IncompleteStudy && error.results) present(error.results, join(out, 'partial'));
    throw error;
  }
}
