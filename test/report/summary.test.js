import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { renderMarkdown, renderTerminal } from '../../dist/index.js';
import { renderSummary } from '../../dist/report/summary.js';
import { renderVerbose } from '../../dist/report/terminal.js';
import { HOSTILE_NAME, resultsNamed, resultsOf, storedResults } from '../support/results.js';

const linesOf = (text) => text.trimEnd().split('\n');
const flat = (text) => text.replace(/\s+/g, ' ');
const lastBlock = (text) => text.split('\n\n').at(-1);
const gridsIn = (text) => linesOf(text).filter((line) => line.startsWith('──')).length;

/** The same runs on `count` workloads, which are called w0, w1 and so on. */
function onWorkloads(results, count, extraOf = () => ({})) {
  const workloads = Array.from({ length: count }, (_, at) => ({
    ...results.workloads[0],
    name: `w${at}`,
    ...extraOf(at),
  }));
  const runs = workloads.flatMap(({ name }) =>
    results.runs.map((run) => ({ ...structuredClone(run), workload: name })),
  );
  return { ...results, workloads, runs };
}

/** base spends 10 J, and dvs spends `value` joules at each point. */
function withSweep(values) {
  const points = values.map((value) => {
    const { workloads, runs } = resultsOf(['dvs', value, value === 1 ? 50 : 0]);
    return { value, workloads, runs };
  });
  return { ...resultsOf(['base', 10]), sweeps: [{ name: 'leeway', vary: ['dvs:leeway'], points }] };
}

test('any study takes at most 40 lines of 80 columns, with one grid, and ends with the recommendation', () => {
  const standing = fc.tuple(fc.integer({ min: 1, max: 1e6 }), fc.integer({ min: 0, max: 100 }));
  fc.assert(
    fc.property(
      fc.array(standing, { minLength: 1, maxLength: 60, size: 'max' }),
      fc.integer({ min: 1, max: 12 }),
      (standings, count) => {
        const policies = standings.map(([energyJ, misses], at) => [`dvs:history=${at + 1}`, energyJ, misses]);
        const text = renderSummary(onWorkloads(resultsOf(['base', 1e6], ...policies), count));
        expect(linesOf(text).length).toBeLessThanOrEqual(40);
        expect([linesOf(text).filter((line) => line.length > 80), gridsIn(text)]).toEqual([[], 1]);
        const [, best] = /^Use (\S+)\.\n/.exec(lastBlock(text));
        for (const row of [`${best} \\*  `, 'base ']) expect(text).toMatch(new RegExp(`^${row}`, 'm'));
      },
    ),
    { seed: 1, numRuns: 12 },
  );
});

test('a ranking that is cut says so', () => {
  const policies = Array.from({ length: 50 }, (_, at) => [`dvs:history=${at + 1}`, at + 1]);
  const text = renderSummary(resultsOf(...policies));
  expect(flat(text)).toContain(`These are ${text.match(/^dvs:history=\d+ [ *]/gm).length} of 50 policies.`);
});

test('--verbose has every table, and ends with the recommendation too', () => {
  const results = storedResults();
  const text = renderVerbose(results);
  expect(text.startsWith(renderTerminal(results))).toBe(true);
  expect(lastBlock(text)).toMatch(/^Use inter\+intra\+dvs\.\n/);
});

test("a user's names neither drive the terminal nor widen a line", () => {
  const text = renderSummary(resultsNamed(HOSTILE_NAME));
  expect([text.includes('\u001b'), linesOf(text).filter((line) => line.length > 80)]).toEqual([false, []]);
});

describe.each([1, 6])('with %i workloads', (count) => {
  test('a replay keeps each reading, its warnings and the lows, in one grid', () => {
    const long = './policies/by-size.mjs:margin=0.15:history=12+critical-iw:period=400+hazard-fu:period=400';
    const results = onWorkloads(resultsOf(['base', 10], [long, 5]), count, (at) => ({
      reading: `Read column c${at}, and left out 2 rows.`,
      warnings: ['The table is odd.'],
    }));
    for (const { workload, summary } of results.runs)
      summary.lowFrameRatesHz = { percent: 59 - Number(workload[1]), permille: 30 };
    const text = renderSummary(results);
    for (const { reading } of results.workloads) expect(flat(text)).toContain(reading);
    expect(text.match(/The table is odd/g)).toHaveLength(1);
    expect(text).toMatch(/Missed +1% low +0\.1% low/);
    expect(text).toMatch(new RegExp(`^base .* ${60 - count}\\.0 +30\\.0`, 'm'));
    expect(gridsIn(text)).toBe(1);
  });

  test('sampled figures are called estimates, with the worst error', () => {
    const results = onWorkloads(resultsOf(['base', 10]), count);
    for (const [at, run] of results.runs.entries())
      run.estimate = { totalError: (at + 1) / 100, medianFrameError: 0.005, meetsTarget: at < 5 };
    const text = flat(renderSummary(results));
    expect(text).toMatch(new RegExp(`are estimates.* ${count}\\.0% in all`));
    expect(text.includes('On w5 that is over the target')).toBe(count > 5);
  });

  test('a short input is named', () => {
    const results = onWorkloads(resultsOf(['base', 10]), count, (at) => (at === 0 ? { frames: 7 } : {}));
    expect(flat(renderSummary(results))).toMatch(/w0: .*it gave 7 of the 100 frames.*Too short to mean much: w0/);
  });
});

test('a small sweep is a table, and a large one a sentence that names its cheapest sound point', () => {
  expect(renderSummary(withSweep([1, 2, 3]))).toMatch(/^dvs +2 +80\.0% +0 of 100$/m);
  const large = renderSummary(withSweep(Array.from({ length: 50 }, (_, at) => at + 1)));
  expect(gridsIn(large)).toBe(1);
  expect(flat(large)).toContain('50 values: dvs at 2 spends least within the bound on misses, 20.0% of the energy');
});

test("many of a paper's figures are counted, and the furthest is named", () => {
  const results = resultsOf(['base', 10]);
  results.config.published = { source: 'A paper', figures: [] };
  results.figures = [
    ...Array.from({ length: 40 }, (_, at) => ({ label: `F${at}`, metric: 'speedup', published: 0, ours: at * 0.004 })),
    { label: 'Entries', metric: 'meanWindow', published: 97, ours: 59 },
  ];
  expect(flat(renderSummary(results))).toContain(
    '13 of 40 published percentages within 5 points. The furthest is "F39": 15.6% here, 0.0% there.',
  );
});

test('a boost clock is not mentioned where nothing ran at it', () => {
  expect(renderMarkdown(storedResults())).not.toContain('IPC falls');
});
