/**
 * Installs and builds whatever a clone lacks, so that `npm start` and `npm test` need no step before them. It uses only
 * Node's own modules, since the others may not be there yet.
 */

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const GUESTS = 'workloads/guests';
const BUILD_INPUTS = ['src', GUESTS, 'scripts', 'tsconfig.json', 'package-lock.json'];
const BUILD_OUTPUTS = ['dist/cli/main.js', 'dist/report/page/bundle.js', 'schemas'];

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Whether each package of the lock file is there at its version. Optional ones are for other platforms. */
export function isInstalled(root) {
  const { packages } = readJson(join(root, 'package-lock.json'));
  return Object.entries(packages).every(([folder, { version, optional, devOptional }]) => {
    const path = join(root, folder, 'package.json');
    return folder === '' || (existsSync(path) ? readJson(path).version === version : optional || devOptional);
  });
}

/** A folder's own time counts too, as it changes when a file in it is removed. */
function lastChangeMs(path) {
  const stats = statSync(path);
  const inner = stats.isDirectory() ? readdirSync(path).map((name) => lastChangeMs(join(path, name))) : [];
  return Math.max(stats.mtimeMs, ...inner);
}

export function isBuilt(root) {
  const guests = readdirSync(join(root, GUESTS)).filter((name) => existsSync(join(root, GUESTS, name, 'index.ts')));
  const outputs = [...BUILD_OUTPUTS, ...guests.map((name) => `dist/guests/${name}.wasm`)];
  const changedMs = Math.max(...BUILD_INPUTS.map((path) => lastChangeMs(join(root, path))));
  return outputs.every((path) => existsSync(join(root, path)) && lastChangeMs(join(root, path)) >= changedMs);
}

/** Its output goes to standard error, so that standard output is the command's own. */
function npm(root, ...words) {
  console.error(`framewatt: running npm ${words.join(' ')}`);
  // Windows has npm as a batch file, which only a shell can start.
  const { status } = spawnSync('npm', words, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const root = fileURLToPath(new URL('..', import.meta.url));
  // The compiler is a development dependency, which NODE_ENV=production would leave out.
  if (!isInstalled(root)) npm(root, 'ci', '--include=dev', '--no-audit', '--no-fund');
  if (!isBuilt(root)) {
    // The compiler would leave the output of a source file that has been removed.
    rmSync(join(root, 'dist'), { recursive: true, force: true });
    npm(root, 'run', 'build');
  }
}
