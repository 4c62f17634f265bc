import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import { requireOutputFolder } from '../../dist/base/files/output-folder.js';
import { OWNER_TAG } from '../../dist/base/files/owner.js';
import { removeAbandonedScratch } from '../../dist/base/files/scratch.js';
import { packagePath } from '../../dist/base/package-path.js';
import {
  compareResults,
  InputError,
  rebuildReports,
  writeBaseline,
  writeComparison,
  writeHistory,
  writeReports,
} from '../../dist/index.js';
import { RUN_SET } from '../../dist/report/output-sets.js';
import { resultsNamed, resultsOf, storedResults } from '../support/results.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
let out;
beforeEach(() => {
  out = mkdtempSync(join(folder.path, 'out-'));
});

const at = (...names) => join(out, ...names);
const listing = () => readdirSync(out, { recursive: true }).sort();
const results = resultsOf(['base', 1]);
const WRITERS = {
  run: () => writeReports(resultsNamed('swept'), out),
  report: () => rebuildReports(storedResults(), out),
  compare: () => writeComparison(compareResults(results, results), out),
  history: () => writeHistory([{ label: 'v1', results }], out),
  baseline: () => writeBaseline(results, at('baseline.json')),
};
const DEAD_TAG = OWNER_TAG.replace(/\d+$/, spawnSync(process.execPath, ['--version']).pid);

test.each(Object.keys(WRITERS))(
  '%s replaces its own files, and no file of the same name that it did not write',
  (command) => {
    WRITERS[command]();
    const names = listing();
    WRITERS[command]();
    expect(listing()).toEqual(names);
    for (const name of names) {
      const own = readFileSync(at(name));
      writeFileSync(at(name), 'type,time_ms\nI,8.49\n');
      expect(WRITERS[command]).toThrow(
        new InputError(
          `${at(name)} was not written by Framewatt, and would be lost; move it, or choose another place with --out`,
        ),
      );
      expect([readFileSync(at(name), 'utf8'), listing()]).toEqual(['type,time_ms\nI,8.49\n', names]);
      writeFileSync(at(name), own);
    }
  },
);

test.each([
  ['results.json', '{ "formatVersion": 3, "tool": "other" }'],
  ['report.md', '# Framewatt: my notes\n'],
  ['report.html', '<!doctype html><title>Framewatt: mine</title>'],
  ['frames.csv', 'workload,policy,time_ms\n'],
  ['energy.svg', '<svg xmlns="http://www.w3.org/2000/svg"></svg>'],
])('a %s that only looks like ours is kept', (name, text) => {
  writeFileSync(at(name), text);
  expect(() => requireOutputFolder(out, RUN_SET)).toThrow(`${name} was not written by Framewatt`);
});

test.each([
  ['frames.csv', 'frame,type,bytes,time_ms,clock_mhz,cycles,timed_by\n0,I,900,1.5,2000,3000000,ffmpeg\n'],
  ['results.json', '{ "tuneVersion": 1, "policies": [] }'],
])('a %s of another command is kept, and is not said to be foreign', (name, text) => {
  writeFileSync(at(name), text);
  expect(() => requireOutputFolder(out, RUN_SET)).toThrow(`${name} is the output of another Framewatt command`);
});

test('an empty file is replaced, and so is a baseline that a formatter has sorted; a link to nothing is not', () => {
  writeFileSync(at('baseline.json'), '');
  WRITERS.baseline();
  writeFileSync(at('baseline.json'), `\uFEFF${JSON.stringify(Object.fromEntries(Object.entries(results).sort()))}`);
  WRITERS.baseline();
  expect(readFileSync(at('baseline.json'), 'utf8')).toMatch(/^\{\n {2}"formatVersion"/);
  symlinkSync(at('absent'), at('runs.csv'));
  expect(WRITERS.run).toThrow('runs.csv was not written');
});

test('an input is refused under any of its names, even if Framewatt wrote it', () => {
  writeReports(results, out);
  writeReports(results, at('partial'));
  linkSync(at('frames.csv'), at('hard.csv'));
  symlinkSync(out, at('link'));
  for (const input of [at('hard.csv'), at('link', 'frames.csv'), at('partial', 'results.json')])
    expect(() => requireOutputFolder(out, RUN_SET, [input])).toThrow('is an input of this command');
});

test("a run removes all of the earlier one, and leaves the user's files and a history", () => {
  writeReports(results, out);
  const fresh = listing();
  WRITERS.run();
  WRITERS.compare();
  writeReports(results, at('partial'));
  const history = WRITERS.history().map((path) => path.slice(out.length + 1));
  cpSync(at('energy.svg'), at('energy-before.svg'));
  writeFileSync(at('junit.xml'), '<testsuites name="mine"/>');
  expect(listing()).toContain('sweep-1-energy.svg');
  writeReports(results, out);
  expect(listing()).toEqual([...fresh, ...history, 'energy-before.svg', 'junit.xml'].sort());

  writeReports(results, at('partial'));
  writeFileSync(at('partial', 'notes.txt'), 'mine');
  writeReports(results, out);
  expect(readdirSync(at('partial'))).toEqual(['notes.txt']);
});

test('the folder of the first release is known, file by file', () => {
  cpSync(packagePath('test/fixtures/format-1/folder'), out, { recursive: true });
  cpSync(packagePath('test/fixtures/format-1/results.json'), at('results.json'));
  const written = writeReports(results, out).map((path) => path.slice(out.length + 1));
  expect(listing()).toEqual(written.sort());
});

test('a failure in the middle of writing leaves the earlier set whole', () => {
  writeReports(results, out);
  const contents = () => listing().map((name) => [name, readFileSync(at(name), 'utf8')]);
  const before = contents();
  const other = resultsOf(['dvs', 2]);
  // Only frames.csv, which comes last, reads this key.
  Object.defineProperty(other.runs[0].frames[2], 'bytes', {
    enumerable: false,
    get: () => {
      throw new Error('broken');
    },
  });
  expect(() => writeReports(other, out)).toThrow('broken');
  expect(contents()).toEqual(before);
});

test('what a killed command left goes in the next, and what a live one is writing stays', () => {
  const foreign = '00000000p1';
  const [dead, silent, old, ...kept] = [
    `frames.csv.${DEAD_TAG}-01234567.part`,
    `runs.csv.${foreign}-01234567.part`,
    'results.json.123e4567-e89b-42d3-a456-426614174000.part',
    `frames.csv.${OWNER_TAG}-01234567.part`,
    `frames.csv.${foreign}-01234567.part`,
    'movie.mp4.part',
    'movie.mp4.123e4567-e89b-42d3-a456-426614174000.part',
  ];
  for (const name of [dead, silent, old, ...kept]) writeFileSync(at(name), 'x');
  utimesSync(at(silent), 0, 0);
  writeReports(results, out);
  expect(listing().filter((name) => name.endsWith('.part'))).toEqual(kept.sort());

  vi.stubEnv('TMPDIR', out);
  const scratch = [DEAD_TAG, OWNER_TAG, foreign].map((tag) => at(`framewatt-${tag}-abcdef`));
  for (const path of scratch) mkdirSync(join(path, '0'), { recursive: true });
  removeAbandonedScratch();
  vi.unstubAllEnvs();
  expect(scratch.map(existsSync)).toEqual([false, true, true]);
});
