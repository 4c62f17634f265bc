import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isSettings } from '../config/layer.js';
import type { Problem } from '../config/problem.js';
import { firstProblem } from '../config/validate.js';
import { InputError } from '../errors.js';
import { readJsonFile } from '../io/json-file.js';
import { FORMAT_VERSION, type Results, ResultsSchema } from './results.js';

const FIX = 'copy the file again, or repeat the run that wrote it';

function strayRun({ runs, workloads }: Results): Problem | undefined {
  const index = runs.findIndex((run) => !workloads.some(({ name }) => name === run.workload));
  return index < 0 ? undefined : { path: ['runs', index, 'workload'], message: 'is not among the workloads' };
}

/** A folder stands for its results.json. */
export function resultsPath(path: string): string {
  return existsSync(path) && statSync(path).isDirectory() ? join(path, 'results.json') : path;
}

/** Reads results or a baseline, of any format up to this release's. */
export async function readResults(fileOrFolder: string): Promise<Results> {
  const path = resultsPath(fileOrFolder);
  const parsed = await readJsonFile(path, FIX);
  const formatVersion = isSettings(parsed) ? parsed.formatVersion : undefined;
  if (typeof formatVersion !== 'number') {
    throw new InputError(`${path} has no formatVersion; give a results.json that framewatt wrote`);
  }
  if (formatVersion > FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${formatVersion}, which is newer than this release reads (${FORMAT_VERSION}); upgrade Framewatt`,
    );
  }
  const problem = firstProblem(parsed, ResultsSchema) ?? strayRun(parsed as Results);
  if (problem)
    throw new InputError(`${path} is damaged: ${problem.path.join('.')} ${problem.message.split(';')[0]}; ${FIX}`);
  return parsed as Results;
}
