import { constants } from 'node:os';
import { renderTerminal, resolveStudy, runStudy, writeReports } from '../index.js';
import { requireReportDirectory } from '../report/write-reports.js';
import { ProgressBar } from './progress-bar.js';

export interface RunFlags {
  readonly workload?: string[];
  readonly policy?: string[];
  readonly machine?: string;
  readonly deadline?: string;
  readonly input?: string;
  readonly frames?: number;
  readonly set?: string[];
  readonly jobs?: number;
  readonly out: string;
  readonly cache: boolean;
}

/** A shell reports death by a signal as this plus the signal's number. */
const SIGNAL_STATUS_BASE = 128;

/** Turns Ctrl-C into an abort, so that scratch files are removed. A second one ends the process at once. */
function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => {
      process.exitCode = SIGNAL_STATUS_BASE + constants.signals[name];
      controller.abort(new Error('interrupted; nothing was written'));
    });
  }
  return controller.signal;
}

export async function run(study: string | undefined, flags: RunFlags): Promise<void> {
  const { workload: workloads, policy: policies, jobs, cache, out, ...rest } = flags;
  const resolved = resolveStudy({ study, workloads, policies, ...rest });
  requireReportDirectory(out);

  const bar = new ProgressBar(process.stderr);
  const options = { jobs, cache, signal: abortOnSignals(), onProgress: bar.show.bind(bar) };
  const results = await runStudy(resolved, options).finally(() => bar.close());

  process.stdout.write(renderTerminal(results));
  process.stderr.write(`\nWrote ${writeReports(results, out).join(', ')}\n`);
}
