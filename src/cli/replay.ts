import { type ReplayRequest, resolveReplay, runReplay } from '../index.js';
import { terminalLines } from '../report/grid.js';
import { requireReportDirectory } from '../report/write-reports.js';
import { ProgressBar } from './progress-bar.js';
import { present } from './run.js';

export interface ReplayFlags extends Omit<ReplayRequest, 'file' | 'policies'> {
  readonly policy?: string[];
  readonly out: string;
}

/** Ctrl-C keeps its usual effect, since a replay has no scratch files and a user's part could block this thread. */
export async function replay(file: string, { policy: policies, out, ...request }: ReplayFlags): Promise<void> {
  requireReportDirectory(out);
  const resolved = resolveReplay({ file, policies, ...request });
  process.stderr.write(terminalLines(resolved.warnings.map((warning) => `framewatt: warning: ${warning}`)));
  const bar = new ProgressBar(process.stderr);
  const results = await runReplay(resolved, { onProgress: (progress) => bar.show(progress) }).finally(() =>
    bar.close(),
  );
  present(results, out);
}
