/** Compiles each folder of workloads/guests that has an index.ts into dist/guests. */

import { existsSync, readdirSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const SOURCES = 'workloads/guests';

for (const name of readdirSync(SOURCES).filter((folder) => existsSync(`${SOURCES}/${folder}/index.ts`))) {
  const args = [`${SOURCES}/${name}/index.ts`, '--config', `${SOURCES}/asconfig.json`];
  const { error } = await asc.main([...args, '--outFile', `dist/guests/${name}.wasm`], { stderr: process.stderr });
  if (error) process.exitCode = 1;
}
