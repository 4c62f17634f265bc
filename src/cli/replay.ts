import { untilAborted } from '../base/abort.js';
import { removeAbandonedScratch } from '../base/files/scratch.js';
import { partFilesIn } from '../policy/syntax.js';
import { terminalLines } from '../report/grid.js';
import { withDeadlinesOf } from '../results/baseline.js';
import { deadlinesOf } from '../results/config/replay.js';
import { framesOf, playersOf } from '../study/replay-players.js';
import { type ReplayRequest, resolveReplay } from '../study/request/resolve-replay.js';
import { replayToTables } from '../study/run-replay.js';
import { Pool } from '../study/threads/pool.js';
import { BYTES_A_FRAME, baselineOf, noteSize, type OutputFlags, present, requireRunFolder } from './present.js';
import { notify, supervised } from './supervise.js';

export interface ReplayFlags
  extends Omit<ReplayRequest, 'file' | 'moreFiles' | 'policies' | 'device' | 'deadline'>,
    OutputFlags {
  readonly deadline?: string;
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
    deadline: request.deadline ?? (baseline && deadlinesOf(baseline.config)),
  });
  const config = baseline ? withDeadlinesOf(baseline, resolved.config) : resolved.config;
  const players = playersOf({ ...resolved, config });
  const warnings = [resolved, ...(resolved.moreLogs ?? [])].flatMap((one) => one.warnings);
  process.stderr.write(terminalLines(warnings.map((warning) => `framewatt: warning: ${warning}`)));
  noteSize(framesOf(players) * config.policies.length * BYTES_A_FRAME.replayed, flags, notify);
  const results = await supervised(async (options) => {
    const pool = partFiles.length > 0 ? new Pool(1, options.onNotice) : undefined;
    return untilAborted(replayToTables({ ...resolved, config }, options, pool, players), options.signal).finally(() =>
      pool?.close(),
    );
  }, 'interrupted; nothing was written');
  present(results, flags, baseline);
}
