import { join } from 'node:path';
import { InputError, messageOf } from '../base/errors.js';
import { requireOutputFolder } from '../base/files/output-folder.js';
import type { TableRequest } from '../machine/tables/table-flags.js';
import { PARTIAL_FOLDER, storedSet } from '../report/output-sets.js';
import { writeShard } from '../report/write-reports.js';
import { withDeadlinesOf } from '../results/baseline.js';
import { inputFilesOf } from '../results/config/study.js';
import type { Results } from '../results/format.js';
import type { ShardChoice } from '../study/jobs/plan.js';
import { resolveStudy, type StudyRequest } from '../study/request/resolve.js';
import { IncompleteStudy, runShard, runStudy } from '../study/run-study.js';
import { shardFileName } from '../study/shards.js';
import { BYTES_A_FRAME, baselineOf, noteSize, type OutputFlags, present, requireRunFolder } from './present.js';
import { notify, type SimulationFlags, supervised } from './supervise.js';
import { warn } from './warn.js';
import { announce } from './written.js';

export interface RunFlags
  extends SimulationFlags,
    OutputFlags,
    TableRequest,
    Pick<
      StudyRequest,
      | 'deadline'
      | 'late'
      | 'buffer'
      | 'period'
      | 'device'
      | 'concurrent'
      | 'fidelity'
      | 'duration'
      | 'workScale'
      | 'maxMissRate'
      | 'systemHas'
      | 'systemLacks'
      | 'startOn'
    > {
  readonly workload?: string[];
  readonly policy?: string[];
  readonly jobs?: number;
  readonly rerun?: boolean;
  readonly shard?: ShardChoice;
  readonly queue?: string;
}

/** Partial results go in their own folder, so that they neither replace earlier results nor pass for whole ones. */
function presentPartial(results: Results, { out, summaryOnly, verbose }: OutputFlags): void {
  try {
    present(results, { out: join(out, PARTIAL_FOLDER), summaryOnly, verbose });
  } catch (error) {
    // The run's own failure is the one to end with.
    notify(messageOf(error));
  }
}

export async function run(name: string | undefined, flags: RunFlags): Promise<void> {
  const { workload: workloads, policy: policies, jobs, cache, rerun, shard, queue, out, ...rest } = flags;
  const resolved = resolveStudy({ study: name, workloads, policies, ...rest, onWarning: warn });
  const chosen = { jobs, cache, rerun, queue };
  if (shard && flags.summaryOnly) throw new InputError('a shard keeps its frames; give --summary-only to merge');
  if (shard) requireOutputFolder(out, storedSet(shardFileName(shard)), inputFilesOf(resolved));
  else requireRunFolder(flags, inputFilesOf(resolved));
  const baseline = await baselineOf(flags);
  const study = baseline ? withDeadlinesOf(baseline, resolved) : resolved;
  if (shard) {
    announce([writeShard(await supervised((options) => runShard(study, shard, { ...options, ...chosen })), out)]);
    if (baseline) notify("The shard has the baseline's deadlines, and no verdict; compare the results of merge.");
    return;
  }
  try {
    const results = await supervised((options) => {
      const onFramesKnown = (frames: number): void =>
        noteSize(frames * BYTES_A_FRAME.simulated, flags, options.onNotice);
      return runStudy(study, { ...options, ...chosen, onFramesKnown });
    });
    present(results, flags, baseline);
  } catch (error) {
    if (error instanceof IncompleteStudy && error.results) presentPartial(error.results, flags);
    throw error;
  }
}
