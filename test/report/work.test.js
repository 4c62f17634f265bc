/** What a comparison makes of each frame's work. At the top clock a megacycle takes 1 ms and 0.4 mJ. */

import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { compareResults, renderComparison, renderHistory, resolveStudy, withDeadlinesOf } from '../../dist/index.js';
import { withoutFrames } from '../../dist/results/baseline.js';
import { amountAt, levelOf, packLevels, unpackLevels } from '../../dist/results/work/levels.js';
import { workOfLog } from '../../dist/results/work/record.js';
import { megacycles, replayBench } from '../support/replay.js';
import { storedResults } from '../support/results.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { replay, saved } = replayBench(folder.path);

const stored = (results) => JSON.parse(JSON.stringify(results));
const under = (policy, counts, request) => replay(megacycles(counts), { policies: [policy], ...request });
const baselineOf = async (...given) => stored(withoutFrames(await under(...given)));
const scaled = (counts, factor) => counts.map((count) => count * factor);

/** Under dvs the lighter frames get 250 MHz in place of 750, at which the heavy one misses its 10 ms. */
const BEFORE = [6, 6, 6, 6, 6, 6, 6, 6, 6, 6];
const LIGHTER = [2, 2, 2, 2, 2, 2, 2, 2, 2, 6];

describe('the record', () => {
  test('keeps each amount to within 0.04%, and packs as source maps do', () => {
    const amounts = fc.array(fc.double({ min: 1e-12, max: 1e15, noNaN: true }));
    const property = fc.property(amounts, (given) =>
      unpackLevels(packLevels(given.map(levelOf))).every(
        (level, at) => Math.abs(amountAt(level) / given[at] - 1) < 4e-4,
      ),
    );
    fc.assert(property, { seed: 27 });
    // In a source map, A is 0, C is 1, D is -1 and gB is 16.
    expect(packLevels([0, 1, 0, 16])).toBe('ACDgB');
  });

  test('of a long log is bounded, and still shows one frame that rose', async () => {
    const cycles = Float64Array.from({ length: 60_000 }, (_, at) => 2e6 + ((at * 7919) % 1000) * 1e3);
    const [baseline, results] = [await baselineOf('dvs', BEFORE), await under('dvs', LIGHTER)];
    baseline.workloads[0].work = workOfLog({ cycles }, 1e9);
    expect(JSON.stringify(baseline.workloads[0].work).length).toBeLessThan(130_000);
    results.workloads[0].work = workOfLog({ cycles: cycles.map((one, at) => (at === 50_001 ? 4e6 : 0.9 * one)) }, 1e9);
    expect(compareResults(baseline, results).runs[0].work.risen).toEqual({ frames: 1, first: 50_000 });
  });
});

describe('less work', () => {
  test('makes a note of a new miss', async () => {
    const comparison = compareResults(await baselineOf('dvs', BEFORE), await under('dvs', LIGHTER));
    expect(comparison).toMatchObject({
      verdict: 'pass',
      runs: [{ work: { change: expect.closeTo(24 / 60 - 1, 9) }, changes: { misses: { after: 1, isByChoice: true } } }],
    });
    for (const format of ['terminal', 'markdown', 'junit'])
      expect(renderComparison(comparison, format)).toContain('what the policy made of less work');
  });

  test('in all is no excuse if one frame has more', async () => {
    const comparison = compareResults(await baselineOf('dvs', BEFORE), await under('dvs', LIGHTER.with(9, 6.02)));
    expect(comparison.verdict).toBe('regression');
    expect(renderComparison(comparison)).toContain('fell in all, but rose in frame 9');
  });

  test('in cycles is no excuse for more memory stalls', async () => {
    const log = (counts, stallMs) =>
      `cycles,stall_ms\n${counts.map((count) => `${count * 1e6},${stallMs}\n`).join('')}`;
    const run = (...given) => replay(log(...given), { policies: ['performance'] });
    const after = await run(scaled(BEFORE, 0.9), 2);
    for (const stallMs of [0, 1]) expect(compareResults(await run(BEFORE, stallMs), after).verdict).toBe('regression');
  });

  test.each([
    ['another table', { table: 'frequency_mhz,power_mw\n250,25\n500,100\n750,225\n1000,401\n' }],
    ['another rule for late frames', { late: 'delay' }],
  ])('is no excuse with %s', async (_, request) => {
    const { verdict } = compareResults(await baselineOf('dvs', BEFORE), await under('dvs', LIGHTER, request));
    expect(verdict).toBe('regression');
  });

  test('is no excuse for a part that was edited', async () => {
    const atMhz = (mhz, counts) =>
      under(
        saved('mine.mjs', `export default { create: () => ({ beforeFrame: () => ({ frequencyHz: ${mhz}e6 }) }) };`),
        counts,
      );
    const comparison = compareResults(await atMhz(750, BEFORE), await atMhz(250, LIGHTER));
    expect(comparison).toMatchObject({
      verdict: 'regression',
      runs: [{ changes: { misses: { isRegression: true } } }],
    });
  });

  test('in one stream is no excuse while another on the device has more', async () => {
    const together = async (first, second) => {
      const results = await under('dvs', first, { moreFiles: [saved('other.csv', megacycles(second))] });
      for (const { summary } of results.runs) summary.device = { streams: 2 };
      return results;
    };
    const baseline = await together(BEFORE, BEFORE);
    const statusWith = async (other) => compareResults(baseline, await together(LIGHTER, other)).runs[0].status;
    expect([await statusWith(BEFORE), await statusWith(scaled(BEFORE, 1.005))]).toEqual(['improved', 'regressed']);
  });
});

test('more work fails where idling hides it, unless a threshold allows as much', async () => {
  // The clock is the same whatever the work, and so is the power, so only the time and the work rise.
  const request = { table: 'frequency_mhz,power_mw\n1000,400\n', idlePower: '400mW' };
  const [baseline, results] = [await under('yds', BEFORE, request), await under('yds', scaled(BEFORE, 1.05), request)];
  results.runs[0].summary.timeS = baseline.runs[0].summary.timeS;
  expect(renderComparison(compareResults(baseline, results), 'junit')).toContain(
    'message="work +5.00% (allowed: 1% more work)"',
  );
  expect(compareResults(baseline, results, { energy: '6%' }).verdict).toBe('pass');
});

describe('a frame that one side lacks', () => {
  const changesWith = async (policy, before, after) =>
    compareResults(await baselineOf(policy, before), await under(policy, after)).runs[0];

  test.each([
    ['the results', BEFORE, scaled(BEFORE.slice(1), 1.2)],
    ['the baseline', BEFORE.slice(1), scaled(BEFORE, 1.2)],
  ])('hides no regression if it is %s', async (_, before, after) => {
    expect(await changesWith('performance', before, after)).toMatchObject({
      work: { leastChange: expect.closeTo(0.2, 2), isRegression: true },
      changes: { energy: { change: expect.closeTo(0.2, 9), isRegression: true } },
    });
  });

  test('leaves no verdict where it could explain the change, and where the work fell', async () => {
    const { work, changes } = await changesWith('performance', BEFORE.with(0, 0.1), BEFORE.slice(1));
    expect([work.isRegression, changes.energy.obstacle]).toEqual([false, 'frames']);
    expect((await changesWith('dvs', [...BEFORE, 6], LIGHTER)).status).toBe('unjudged');
  });
});

describe('results with no record of their work', () => {
  function earlier(results) {
    const copy = stored(results);
    for (const workload of copy.workloads) delete workload.work;
    return { ...copy, modelVersion: 1 };
  }
  const totalsOf = (results) => earlier(withoutFrames(results));

  test('are judged frame by frame if they have their frames', async () => {
    const baseline = withoutFrames(earlier(await under('dvs', BEFORE)));
    const verdictOn = async (counts) => compareResults(baseline, earlier(await under('dvs', counts))).verdict;
    expect([await verdictOn(LIGHTER), await verdictOn(LIGHTER.with(9, 6.5))]).toEqual(['pass', 'regression']);
  });

  test.each([
    ['a table', {}, 11],
    ['a device', { opp: undefined, device: 'pixel6' }, 40],
  ])('are judged by their totals otherwise, on %s', async (_, request, tooMany) => {
    const before = Array(30).fill(6);
    const baseline = totalsOf(await under('dvs', before, request));
    const compared = async (counts) => compareResults(baseline, await under('dvs', counts, request));
    const lighter = scaled(before, 1 / 3);
    expect(renderComparison(await compared(lighter.with(29, 6)))).toMatch(/Only totals were compared.*\nNo regression/);
    expect((await compared(scaled(before, 1.05))).runs[0].work.isRegression).toBe(true);
    // No clock is fast enough for that frame, so its miss is not the policy's.
    expect((await compared(lighter.with(29, tooMany))).verdict).toBe('regression');
  });

  test('do not fail the same log for what another model makes of it', async () => {
    const results = await under('schedutil', BEFORE, { opp: undefined, device: 'pixel6' });
    const baseline = totalsOf(results);
    baseline.runs[0].summary.energyJ /= 2;
    baseline.config.machine.clusters[0].points[0].activeW /= 2;
    expect(renderComparison(compareResults(baseline, results))).toMatch(/under another model version.*\nNo regression/);
    expect(compareResults({ ...baseline, modelVersion: results.modelVersion }, results).verdict).toBe('regression');
  });
});

test('every format splits a comparison by frame type', async () => {
  const run = (p) => replay(`type,cycles\nI,8e6\nP,${p}\nP,${p}\n`, { policies: ['performance'] });
  const comparison = compareResults(stored(withoutFrames(await run(2e6))), await run(3e6));
  const as = (format) => renderComparison(comparison, format);
  expect(as('terminal')).toMatch(/ I +1 +0.00% +0.00% +0.00% +0\n.* P +2 +\+50.00% +\+50.00% +\+50.00% +0\n/);
  expect(as('markdown')).toContain('| frames | performance | P | 2 | +50.00% | +50.00% | +50.00% | 0 | +50.00% |');
  expect(as('junit')).toContain('P frames: 2, work +50.00%, energy +50.00%');
  const value = expect.closeTo(6 * 0.4e-3, 12);
  expect(JSON.parse(as('benchmark'))).toContainEqual({
    name: 'frames / performance / P frames / energy',
    unit: 'J',
    value,
  });
  expect(JSON.parse(as('bencher'))['frames / performance / P frames'].energy).toEqual({ value });
});

describe('a renamed workload', () => {
  function renamedTo(name, manifest = {}) {
    const results = storedResults();
    Object.assign(results.config.workloads[0], { name, ...manifest });
    results.workloads[0].name = name;
    for (const run of results.runs) if (run.workload === 'gsm-dec') run.workload = name;
    return results;
  }
  const statusesOf = (results) => [
    ...new Set(compareResults(storedResults(), results).runs.map(({ status }) => status)),
  ];

  test('is known by its manifest, or else by its former names', () => {
    expect(statusesOf(renamedTo('speech'))).toEqual(['same']);
    expect(statusesOf(renamedTo('speech', { period: '10ms' }))).toEqual(['missing', 'same', 'new']);
    expect(statusesOf(renamedTo('speech', { period: '10ms', formerNames: ['gsm-dec'] }))).toEqual(['same']);
  });

  test('is not guessed at if two would fit', () => {
    const results = renamedTo('speech');
    results.config.workloads.push({ ...results.config.workloads[0], name: 'twin' });
    expect(statusesOf(results)).toContain('missing');
  });

  test('keeps its own thresholds and its deadline', () => {
    const [baseline, results] = [storedResults(), renamedTo('speech')];
    baseline.config.thresholds = { workloads: { 'gsm-dec': { energy: '5%' } } };
    results.runs[1].summary.energyJ *= 1.04;
    expect(compareResults(baseline, results).verdict).toBe('pass');
    const study = resolveStudy({ workloads: [{ extends: 'gsm-dec', name: 'speech', formerNames: ['gsm-dec'] }] });
    expect(withDeadlinesOf(baseline, study).fixedDeadlines).toEqual([
      { workload: 'speech', deadlineS: baseline.workloads[0].deadlineS },
    ]);
  });

  test('is known by its contents if it is a log', async () => {
    const results = await under('dvs', BEFORE, { file: saved('tuesday.csv', megacycles(BEFORE)) });
    expect(compareResults(await baselineOf('dvs', BEFORE), results)).toMatchObject({
      notes: ['tuesday is taken to be the workload that was called frames.'],
      runs: [{ status: 'same' }],
    });
  });

  test('keeps its history, unless the old name comes back', () => {
    const historyOf = (...all) => renderHistory(all.map((results, at) => ({ label: `v${at}`, results })));
    const last = renamedTo('voice');
    last.runs[0].summary.energyJ *= 1.5;
    const text = historyOf(storedResults(), renamedTo('speech'), last);
    expect(text).toMatch(/\nvoice +base .* \+50.00%/);
    expect(text).not.toMatch(/\n(gsm-dec|speech) /);
    expect(text).toContain('At v1: speech is taken to be the workload that was called gsm-dec.');
    expect(historyOf(storedResults(), renamedTo('speech'), storedResults())).toMatch(/\ngsm-dec .*\nspeech /s);
  });
});
