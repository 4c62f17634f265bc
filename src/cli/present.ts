/** What run, replay and merge do with their results. */

import { withPlaceLater } from '../base/errors.js';
import { requireOutputFolder } from '../base/files/output-folder.js';
import { roundedTo } from '../base/numbers.js';
import { renderComparison } from '../report/compare/formats.js';
import { COMPARED_RUN_SET, RUN_SET } from '../report/output-sets.js';
import { renderSummary } from '../report/summary.js';
import { renderVerbose } from '../report/terminal.js';
import { writeReports } from '../report/write-reports.js';
import { withoutFrames } from '../results/baseline.js';
import { type Comparison, compareResults } from '../results/compare/compare.js';
import type { Results, ResultsView } from '../results/format.js';
import { readResults, resultsPath } from '../results/read-results.js';
import { ExitStatus } from './exit-status.js';
import { writtenLine } from './written.js';

export interface OutputFlags {
  readonly out: string;
  readonly summaryOnly?: boolean;
  readonly baseline?: string;
  readonly verbose?: boolean;
}

/** The bytes that a frame takes in results.json and frames.csv together. A simulated frame has more fields. */
export const BYTES_A_FRAME = { simulated: 520, replayed: 280 } as const;
const LEAST_NOTABLE_BYTES = 1e8;

/** Refuses a folder in which something would be lost, before any work. */
export function requireRunFolder({ out, baseline }: OutputFlags, inputs: readonly string[]): void {
  if (baseline === undefined) requireOutputFolder(out, RUN_SET, inputs);
  else requireOutputFolder(out, COMPARED_RUN_SET, [...inputs, resultsPath(baseline)]);
}

export async function baselineOf({ baseline }: OutputFlags): Promise<Results | undefined> {
  return baseline === undefined ? undefined : withoutFrames(await withPlaceLater('--baseline', readResults(baseline)));
}

export function noteSize(bytes: number, { summaryOnly }: OutputFlags, notify: (message: string) => void): void {
  if (summaryOnly || bytes < LEAST_NOTABLE_BYTES) return;
  const size = bytes < 1e9 ? `${roundedTo(bytes / 1e6, 2)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
  notify(`the frames of these runs will take about ${size} on disk; --summary-only leaves them out`);
}

export function concludeFrom({ verdict }: Comparison): void {
  if (verdict === 'regression') process.exitCode = ExitStatus.Regression;
  if (verdict === 'none') process.exitCode = ExitStatus.NoVerdict;
}

/** The files are written first, so that the output ends with the recommendation, or with the verdict on a baseline. */
export function present(results: ResultsView, { out, summaryOnly, verbose }: OutputFlags, baseline?: Results): void {
  const comparison = baseline && compareResults(baseline, results);
  try {
    const paths = writeReports(summaryOnly ? withoutFrames(results) : results, out, comparison);
    process.stderr.write(`${writtenLine(paths)}\n\n`);
  } finally {
    // A failed write does not cost the user the answer.
    process.stdout.write(verbose ? renderVerbose(results) : renderSummary(results));
    if (comparison) process.stdout.write(`\n${renderComparison(comparison)}`);
  }
  if (comparison) concludeFrom(comparison);
}
