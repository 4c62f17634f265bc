import { resolve } from 'node:path';
import { InputError, readResults, writeBaseline } from '../index.js';
import { resultsPath } from '../study/read-results.js';
import { announce } from './written.js';

export async function baseline(file: string, { out }: { out: string }): Promise<void> {
  if (resolve(out) === resolve(resultsPath(file)))
    throw new InputError(`${out} would lose its frames; name another file with --out`);
  writeBaseline(await readResults(file), out);
  announce([out]);
}
