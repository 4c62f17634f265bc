import { sum } from 'd3-array';
import { untilAborted } from '../base/abort.js';
import { removeAbandonedScratch } from '../base/files/scratch.js';
import { partFilesIn } from '../policy/syntax.js';
import { terminalLines } from '../report/grid.js';
import { withDeadlinesOf } from '../results/baseline.js';
import { type ReplayRequest, resolveReplay } from '../study/request/resolve-replay.js';
import { replayToTables } from '../study/run-replay.js';
import { Pool } from '../study/threads/pool.js';
import { BYTES_A_FRAME, baselineOf, noteSize, type OutputFlags, present, requireRunFolder } from './present.js';
import { notify, supervised } from './supervise.js';

export interface ReplayFlags extends Omit<ReplayRequest, 'file' | 'moreFiles' | 'policies' | 'device'>, OutputFlags {
  readonly device?: string;
  readonly policy?: string[];
}

export async function replay([file, ...moreFiles]: readonly string[], flags: ReplayFlags): Promise<void> {
  const { policy: policies, out: _out, summaryOnly: _summaryOnly, baseline: _baseline, ...request } = flags;
  const partFiles = policies?.flatMap(partFilesIn) ?? [];
  requireRunFolder(flags, [file, moreFiles, request.opp ?? [], request.device ?? [], partFiles].flat());
  removeAbandonedScratch();
  const baseline = await baselineOf(flags);
  const resolved = resolveReplay({
    file,
    moreFiles,
    policies,
    ...request,
    deadline: request.deadline ?? baseline?.config.deadline,
  });
  const config = baseline ? withDeadlinesOf(baseline, resolved.config) : resolved.config;
  const warnings = [resolved, ...(resolved.moreLogs ?? [])].flatMap((one) => one.warnings);
  process.stderr.write(terminalLines(warnings.map((warning) => `framewatt: warning: ${warning}`)));
  noteSize(
    sum(config.workloads, ({ frames }) => frames) * config.policies.length * BYTES_A_FRAME.replayed,
    flags,
    notify,
  );
  const results = await supervised(async (options) => {
    const pool = partFiles.length > 0 ? new Pool(1, options.onNotice) : undefined;
    return untilAborted(replayToTables({ ...resolved, config }, options, pool), options.signal).finally(() =>
      pool?.close(),
    );
  }, 'interrupted; nothing was written');
  present(results, flags, baseline);
}
