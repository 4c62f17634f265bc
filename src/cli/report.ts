import { dirname } from 'node:path';
import { readResults, rebuildReports, renderTerminal } from '../index.js';
import { resultsPath } from '../study/read-results.js';
import { announce } from './written.js';

export async function report(file: string, { out }: { out?: string }): Promise<void> {
  const results = await readResults(file);
  const paths = rebuildReports(results, out ?? dirname(resultsPath(file)));
  process.stdout.write(renderTerminal(results));
  announce(paths);
}
