import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { shortLabels } from '../../dist/cli/history.js';
import { framewatt } from '../support/cli.js';
import { resultsOf, storedText } from '../support/results.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const inFolder = (...parts) => join(folder.path, ...parts);
const run = (line) => framewatt(line.split(' '), folder.path);

writeFileSync(inFolder('old.json'), JSON.stringify(resultsOf(['base', 100])));
writeFileSync(inFolder('new.json'), JSON.stringify(resultsOf(['base', 102])));
writeFileSync(inFolder('cut.json'), storedText.slice(0, 5000));
writeFileSync(inFolder('lax.yaml'), 'workloads: [./absent.json]\nthresholds:\n  energy: 3%\n');

test.concurrent.each([
  ['compare old.json new.json', 1, '+2.00%'],
  ['compare old.json new.json --study lax.yaml', 0, 'No regression'],
  ['compare old.json new.json --study lax.yaml --max-energy 1.5% --format markdown', 1, '## Framewatt: Regression'],
  ['compare old.json new.json --max-energy 3', 2, '--max-energy: energy is 3 but must be written like 0.5%'],
  ['compare old.json new.json --format xml', 2, 'unknown format "xml"'],
  ['compare old.json cut.json', 2, 'cut.json is truncated'],
])('%s ends with status %d', async (line, expected, text) => {
  const { status, stdout, stderr } = await run(line);
  expect([status, status === 2 ? stderr : stdout]).toEqual([expected, expect.stringContaining(text)]);
});

test('a baseline has no frames, and serves compare, history and report', async () => {
  await run('baseline old.json');
  expect(JSON.parse(readFileSync(inFolder('baseline.json'), 'utf8')).runs[0].frames).toEqual([]);
  const lines = [
    'compare baseline.json old.json --out c',
    'history baseline.json new.json --out h',
    'report baseline.json --out r',
  ];
  expect((await Promise.all(lines.map(run))).map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(readdirSync(inFolder('c')).sort()).toEqual([
    'bencher.json',
    'benchmark.json',
    'comparison.md',
    'comparison.txt',
    'junit.xml',
  ]);
  expect(readdirSync(inFolder('h'))).toEqual(
    expect.arrayContaining(['history.html', 'history.md', 'history-1-energy.svg']),
  );
  expect(readFileSync(inFolder('h', 'history.csv'), 'utf8')).toContain('\nnew,gsm-dec,base,100,102,');
});

test('results are labelled by what tells their paths apart', () => {
  expect(shortLabels(['/runs/v1/results.json', '/runs/v2/results.json'])).toEqual(['v1', 'v2']);
  expect(shortLabels(['a/x.json', 'a/x.json'])).toEqual(['x', 'x']);
});
