import { describe, expect, test } from 'vitest';
import { compareResults, renderComparison, renderHistory } from '../../dist/index.js';
import { resultsNamed, resultsOf, storedResults } from '../support/results.js';

const changed = (change) => {
  const results = storedResults();
  change(results, results.runs[1].summary);
  return results;
};
const scaled = (key, factor) => changed((_, summary) => Object.assign(summary, { [key]: summary[key] * factor }));
const compared = (results, thresholds) => compareResults(storedResults(), results, thresholds);

test.each([
  ['energyJ', 1, undefined, 'same'],
  ['energyJ', 1.01, undefined, 'within'],
  ['energyJ', 1.0101, undefined, 'regressed'],
  ['energyJ', 0.98, undefined, 'improved'],
  ['energyJ', 1.04, { energy: '5%' }, 'within'],
  ['energyJ', 2, { energy: 'off' }, 'within'],
  ['energyJ', 1.000001, { energy: 0 }, 'regressed'],
  ['timeS', 1.011, undefined, 'regressed'],
  ['cycles', 1.5, undefined, 'within'],
  ['instructions', 1.002, { instructions: '0.1 %' }, 'regressed'],
])('%s times %d under %j is %s', (key, factor, thresholds, status) => {
  const { runs, hasRegression } = compared(scaled(key, factor), thresholds);
  expect(runs.map((run) => run.status)).toEqual(['same', status, 'same', 'same', 'same', 'same']);
  expect(hasRegression).toBe(status === 'regressed');
});

test('any new miss is a regression, unless the study or the caller allows it', () => {
  const results = changed((_, summary) => summary.misses++);
  expect(compared(results).hasRegression).toBe(true);
  results.config.thresholds = { misses: 1 };
  expect(compared(results)).toMatchObject({ hasRegression: false, differences: [] });
  expect(compared(results, { misses: 0 }).hasRegression).toBe(true);
});

test('a missing run is a regression and a new one is not, whatever their order', () => {
  const [fewer, more] = [resultsOf(['dvs', 1]), resultsOf(['base', 2], ['dvs', 1])];
  expect(compareResults(more, fewer)).toMatchObject({
    hasRegression: true,
    runs: [{ status: 'missing' }, { status: 'same' }],
  });
  expect(compareResults(fewer, more)).toMatchObject({
    hasRegression: false,
    runs: [{ status: 'same' }, { status: 'new' }],
  });
});

test('the runs of a sweep are compared too', () => {
  const results = JSON.parse(JSON.stringify(resultsNamed('s')));
  results.sweeps[0].points[1].runs[0].summary.energyJ *= 2;
  const failed = compareResults(resultsNamed('s'), results).runs.filter(({ status }) => status !== 'same');
  expect(failed).toMatchObject([
    { policy: 'base', point: { sweep: 's', value: 's2' }, changes: { energy: { change: 1 } } },
  ]);
});

test('it says what else differs, which is no regression', () => {
  const results = changed((one) => {
    one.modelVersion++;
    one.config.machine.window.entries = 64;
    one.config.machine.description = 'reworded';
    one.workloads[0].input = { kind: 'file', name: 'talk.wav', sha256: 'abcdef0123456789' };
  });
  const comparison = compared(results);
  expect(comparison.hasRegression).toBe(false);
  const notes = [
    'The model version differs: the simulator was version 1 and is version 2.',
    'The configuration differs: machine.window.entries was 128 and is 64.',
    'The input differs: gsm-dec was 3 frames of generated speech (seed 1) and is 3 frames of talk.wav (abcdef01).',
  ];
  for (const format of ['terminal', 'markdown', 'junit'])
    for (const note of notes) expect(renderComparison(comparison, format)).toContain(note);
});

describe('formats', () => {
  const comparison = compareResults(
    resultsOf(['base', 2], ['dvs', 1], ['intra', 1]),
    resultsOf(['base', 2], ['dvs', 1.25, 3]),
  );

  test('Markdown shows only what changed', () => {
    const text = renderComparison(comparison, 'markdown');
    expect(text).toContain('Regression in 3 runs: 1 regressed, 1 missing and 1 unchanged');
    expect(text).toContain('| gsm-dec | dvs | +25.00% | 0.00% | 0 → 3 | 0.00% | 0.00% | REGRESSED: energy, misses |');
    expect(text).not.toContain('| base |');
  });

  test('JUnit fails the same runs', () => {
    const text = renderComparison(comparison, 'junit');
    expect(text).toContain('<testsuites name="framewatt" tests="3" failures="2"');
    expect(text).toContain('message="energy +25.00% (allowed: 1% more energy), misses 0 → 3 (allowed: no new miss)"');
  });

  test('trackers get the values of the runs that exist', () => {
    const entries = JSON.parse(renderComparison(comparison, 'benchmark'));
    expect(entries).toHaveLength(10);
    expect(entries).toContainEqual({ name: 'gsm-dec / dvs / energy', unit: 'J', value: 1.25 });
    const metrics = JSON.parse(renderComparison(comparison, 'bencher'));
    expect(Object.keys(metrics)).toEqual(['gsm-dec / base', 'gsm-dec / dvs']);
    expect(metrics['gsm-dec / dvs']).toMatchObject({ energy: { value: 1.25 }, misses: { value: 3 } });
  });
});

test('a history follows each run from the first results that have it to the last', () => {
  const results = [resultsOf(['base', 2]), resultsOf(['base', 9], ['dvs', 1]), resultsOf(['base', 3], ['dvs', 0.9, 2])];
  results[2].modelVersion++;
  const text = renderHistory(results.map((one, index) => ({ label: `v${index}`, results: one })));
  expect(text).toMatch(/base +20.0 mJ +30.0 mJ +\+50.00% +0 → 0\ngsm-dec +dvs +10.0 mJ +9.00 mJ +-10.00% +0 → 2/);
  expect(text).toContain('At v2: The model version differs');
});
