import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { resolveStudy } from '../../dist/index.js';
import { CallMarker } from '../../dist/policy/user/call-marker.js';
import { discoverSources } from '../../dist/policy/user/discover.js';
import { loadUserParts } from '../../dist/policy/user/load.js';
import { PartWatch } from '../../dist/study/threads/part-watch.js';
import { r10k } from '../support/core.js';
import { megacycles, replayBench } from '../support/replay.js';
import { runStudy } from '../support/studies.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

/** Saves files in a new folder. `@` in their text stands for that folder. */
function project(files) {
  const root = mkdtempSync(join(folder.path, 'project-'));
  const save = (name, text) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text.replaceAll('@', root));
  };
  for (const [name, text] of Object.entries(files)) save(name, text);
  const path = join(root, Object.keys(files)[0]);
  const discover = () => discoverSources({ partFiles: { [path]: path }, uses: [{ policy: path, machine: r10k }] });
  const load = async () => (await loadUserParts(path, await discover())).parts.get(path).parameters.value;
  return { path, save, discover, load };
}

const part = (head, value = 'value') =>
  `${head}\nexport default { parameters: { value: ${value} }, create: () => ({}) };`;
const REQUIRE = "import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);";
const [ESM, CJS] = ['export const value = 1;', 'exports.value = 1;'];

test.each([
  ['no extension', part("import { value } from './util';"), 'util.mjs', ESM],
  [
    'TypeScript by its compiled name',
    part("import { value } from './util.js';"),
    'util.ts',
    'export const value: number = 1;',
  ],
  ["a folder's index", part("import { value } from './lib';"), 'lib/index.js', ESM],
  ['require', part("const { value } = require('./x');"), 'x.cjs', CJS],
  ['createRequire', part(`${REQUIRE}const value = require('./' + 'x');`), 'x.json', '1'],
  ["the package's own map", part("import { value } from '#cfg';"), 'config/cfg.mjs', ESM],
  ['an absolute path', part("import { value } from '@/far.mjs';"), 'far.mjs', ESM],
  ['a file URL', part("import { value } from 'file://@/far.mjs';"), 'far.mjs', ESM],
  ["a package's inner file", part("import { value } from 'knobs';"), 'node_modules/knobs/inner.js', CJS],
  ['a computed import', part("const { value } = await import('./' + 'late.mjs');"), 'late.mjs', ESM],
  [
    'a file that is read',
    part("import fs from 'fs';", "Number(fs.readFileSync(new URL('table.txt', import.meta.url)))"),
    'table.txt',
    '1',
  ],
])('an edit to a file that is loaded by %s changes the key and the result', async (_, text, name, contents) => {
  const { save, discover, load, path } = project({
    'mine.mjs': text,
    'package.json': '{ "imports": { "#cfg": "./config/cfg.mjs" } }',
    'node_modules/knobs/index.js': "module.exports = require('./inner');",
    [name]: contents,
  });
  const state = async () => [(await discover())[path].sha256, await load()];
  const [digest, value] = await state();
  save(name, contents.replace('1', '2'));
  expect([value, await state()]).toEqual([1, [expect.not.stringMatching(digest), 2]]);
});

test('imports give what they give under Node itself', async () => {
  const { path, load } = project({
    'mine.mjs': part(
      `import path, { join } from 'node:path';
       import * as os from 'os';
       import data from './data.json' with { type: 'json' };
       import plain, { named } from './plain.cjs';
       import compiled from './compiled.cjs';
       import dual from 'dual';
       import { waited, again } from './waits.mjs';
       ${REQUIRE}
       export const self = 'cycle';`,
      "JSON.stringify([path.sep, join('a', 'b'), os.default.EOL, data, plain(), named, compiled, dual, require('dual'), waited, again()])",
    ),
    'data.json': '\uFEFF[1, 2]',
    'plain.cjs':
      "#!/usr/bin/env node\nmodule.exports = () => require('path').basename(__filename);\nmodule.exports.named = 3;",
    'compiled.cjs': '"use strict";Object.defineProperty(exports, "__esModule", { value: true });exports.default = 4;',
    'waits.mjs':
      "import { self } from './mine.mjs';\nexport const waited = await Promise.resolve(5), again = () => self;",
    'node_modules/dual/package.json': '{ "exports": { "import": "./e.mjs", "require": "./c.cjs" } }',
    'node_modules/dual/e.mjs': 'export default "esm";',
    'node_modules/dual/c.cjs': 'module.exports = "cjs";',
  });
  const script = `console.log((await import(${JSON.stringify(path)})).default.parameters.value)`;
  const byNode = execFileSync(process.execPath, ['--no-warnings', '--input-type=module', '-e', script], {
    encoding: 'utf8',
  });
  expect(await load()).toBe(byNode.trim());
});

test('a CommonJS part loads, and a fault in a file that it imports is placed there', async () => {
  const { save, load } = project({
    'mine.cjs': "module.exports = { parameters: require('./util.ts'), create: () => ({}) };",
    'util.ts': "import path from 'node:path';\nexport const value: string = path.sep;",
  });
  expect(await load()).toBe('/');
  save('util.ts', '\n\nexport a b');
  await expect(load()).rejects.toThrow('util.ts:3 does not load');
});

test('a run that reads a file only in a hook is not served from the cache', async () => {
  vi.stubEnv('FRAMEWATT_CACHE_DIR', join(folder.path, 'cache'));
  const { path, save } = project({
    'mine.mjs':
      "export default { create: () => ({ beforeFrame: () => ({ frequencyHz: require('@/' + 'hz.json') }) }) };",
  });
  const hertzWith = async (text) => {
    save('hz.json', text);
    const study = resolveStudy({ workloads: ['ldcelp-dec'], frames: 1, deadline: '1ms', policies: [path] });
    return (await runStudy(study, { jobs: 1 })).runs[0].frames[0].frequencyHz;
  };
  expect([await hertzWith('2e8'), await hertzWith('3e8')]).toEqual([2e8, 3e8]);
});

test.each([
  ["import { join } from 'node:path'; import fs from 'fs';", "fs.readFileSync(join('@', 'table.txt')).length", true],
  ['', "process.env.MARGIN ?? 'none'", false],
  ["import { env } from 'node:process';", "env.MARGIN ?? 'none'", false],
  ["import { createReadStream } from 'fs';", "(await createReadStream('@/table.txt').toArray()).length", false],
  ["import { stat } from 'fs/promises';", "(await stat('@/table.txt')).size", false],
  ["import os from 'os';", 'os.hostname()', false],
])('a part with %j that reads %s may be cached: %s', async (head, value, isCovered) => {
  const { path, discover } = project({ 'mine.mjs': part(head, value), 'table.txt': '1' });
  expect((await loadUserParts(path, await discover())).isCovered()).toBe(isCovered);
});

test('a call that does not return is named after 5 s, and ended at the limit; many short ones are not', () => {
  const notices = [];
  const watch = new PartWatch(['./a.mjs', './b.mjs'], 8, (notice) => notices.push(notice), Int32Array.of(7));
  const marker = new CallMarker(watch.words, 1);
  for (let second = 0; second < 20; second++) {
    marker.enter('onPeriod');
    watch.look();
  }
  expect([notices, watch.signal.aborted]).toEqual([[], false]);
  for (let second = 0; second < 8; second++) watch.look();
  expect(notices).toEqual(['at frame 7: onPeriod of ./b.mjs has not returned after 5 s; it will be stopped at 8 s']);
  expect(watch.signal.reason.message).toContain('has not returned after 8 s');
});

test('a timer that keeps a frame halted for good is named', async () => {
  const { path } = project({
    'mine.mjs': `const fire = ({ elapsedS, frequencyHz }) =>
      ({ frequencyHz: frequencyHz > 5e8 ? 5e8 : 1e9, timer: { atS: elapsedS + 1e-6, fire } });
      export default { create: () => ({ beforeFrame: () => ({ timer: { atS: 0, fire } }) }) };`,
  });
  const run = replayBench(folder.path).runOf(path, megacycles([1]), { switchLatency: '50us' });
  await expect(run).rejects.toThrow(/at frame 0: timer of .*mine.mjs keeps changing the frequency with no work done/);
});
