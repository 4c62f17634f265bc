import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { isBuilt, isInstalled } from '../scripts/set-up.js';
import { scratchFolder } from './support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

/** Writes the files, and dates them and their folders at the second `atS`. */
function put(root, atS, files) {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), JSON.stringify(contents));
    for (let path = name; path !== '.'; path = dirname(path)) utimesSync(join(root, path), atS, atS);
  }
}

const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));

test('a clone is installed once each package that it needs is there at the locked version', () => {
  const root = mkdtempSync(join(folder.path, 'clone-'));
  const packages = {
    '': {},
    'node_modules/a': { version: '2.0.0' },
    'node_modules/a-for-windows': { version: '2.0.0', optional: true },
  };
  put(root, 1, { 'package-lock.json': { packages } });
  expect(isInstalled(root)).toBe(false);
  put(root, 2, { 'node_modules/a/package.json': { version: '1.0.0' } });
  expect(isInstalled(root)).toBe(false);
  put(root, 3, { 'node_modules/a/package.json': { version: '2.0.0' } });
  expect(isInstalled(root)).toBe(true);
});

test('a clone is built while every output is there and newer than every source', () => {
  const root = mkdtempSync(join(folder.path, 'clone-'));
  const compiled = empty('dist/cli/main.js', 'dist/report/page/bundle.js', 'schemas/a.json');
  const outputs = { ...compiled, ...empty('dist/guests/gsm.wasm') };
  put(root, 1, empty('src/a/b.ts', 'workloads/guests/gsm/index.ts', 'scripts/a', 'tsconfig.json', 'package-lock.json'));
  put(root, 2, compiled);
  expect(isBuilt(root)).toBe(false);
  put(root, 2, outputs);
  expect(isBuilt(root)).toBe(true);
  put(root, 3, empty('src/a/b.ts'));
  expect(isBuilt(root)).toBe(false);
  put(root, 4, outputs);
  expect(isBuilt(root)).toBe(true);
  rmSync(join(root, 'src/a/b.ts'));
  expect(isBuilt(root)).toBe(false);
});
