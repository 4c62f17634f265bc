import { renderTerminal, resolveStudy, runStudy, type StudyRequest, writeReports } from '../index.js';
import { requireReportDirectory } from '../report/write-reports.js';
import { type SimulationFlags, supervised } from './supervise.js';
import { announce } from './written.js';

export interface RunFlags extends SimulationFlags, Pick<StudyRequest, 'deadline' | 'late' | 'buffer' | 'period'> {
  readonly workload?: string[];
  readonly policy?: string[];
  readonly jobs?: number;
  readonly out: string;
}

export async function run(study: string | undefined, flags: RunFlags): Promise<void> {
  const { workload: workloads, policy: policies, jobs, cache, out, ...rest } = flags;
  const resolved = resolveStudy({ study, workloads, policies, ...rest });
  requireReportDirectory(out);
  const results = await supervised((options) => runStudy(resolved, { ...options, jobs, cache }));
  process.stdout.write(renderTerminal(results));
  announce(writeReports(results, out));
}
