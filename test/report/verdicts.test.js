/** Whole replays, held against each other. At the top clock a megacycle takes 1 ms and 0.4 mJ. */

import { afterAll, describe, expect, test, vi } from 'vitest';
import { compareResults, renderComparison, resolveStudy, runReplay, withDeadlinesOf } from '../../dist/index.js';
import * as deviceParts from '../../dist/policy/device/parts.js';
import { PARTS } from '../../dist/policy/registry.js';
import { withoutFrames } from '../../dist/results/baseline.js';
import { megacycles, replayBench } from '../support/replay.js';
import { resultsOf, storedResults } from '../support/results.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);
const folder = scratchFolder();
afterAll(folder.remove);
const { replay, resolved } = replayBench(folder.path);

const frames = (count, each, slowest = each) => megacycles([slowest, ...Array(count - 1).fill(each)]);
const under = (policy, log, request) => replay(log, { policies: [policy], deadline: 'tight', ...request });
const compared = async (policy, [before, after], [first, second] = [], thresholds = undefined) =>
  compareResults(withoutFrames(await under(policy, before, first)), await under(policy, after, second), thresholds);

describe('a deadline that follows the slowest frame', () => {
  test('hides no miss: four times the slowest frame is past the baseline’s three', async () => {
    const { verdict, runs } = await compared('performance', [frames(1000, 1, 2), frames(1000, 1, 8)]);
    expect([verdict, runs[0].changes.misses]).toEqual([
      'regression',
      { before: 0, after: 1, change: 1, isRegression: true },
    ]);
    expect(runs[0].changes.time.isRegression).toBe(false);
    expect((await compared('dvs', [frames(100, 1, 2), frames(100, 1, 8)])).verdict).toBe('regression');
  });

  test.each(['dvs', 'schedutil', 'yds'])(
    'passes a pure speed-up under %s, and cannot judge a mixed one',
    async (policy) => {
      expect((await compared(policy, [frames(100, 1, 4), frames(100, 1, 1)])).verdict).toBe('pass');
      const comparison = await compared(policy, [frames(100, 1, 4), frames(100, 1.02, 1)]);
      expect(comparison).toMatchObject({ verdict: 'none', hasRegression: false, runs: [{ status: 'unjudged' }] });
      for (const format of ['terminal', 'markdown', 'junit'])
        expect(renderComparison(comparison, format)).toContain('--baseline');
      expect(renderComparison(comparison, 'junit')).toContain('failures="0" errors="1"');
    },
  );

  test('keeps the verdict of a policy that takes no notice of it, and of a move within the time threshold', async () => {
    const speedUp = await compared('performance', [frames(100, 1, 4), frames(100, 1, 1)]);
    expect(speedUp.runs[0].changes.energy.change).toBeCloseTo(100 / 103 - 1, 12);
    expect(speedUp.runs[0].status).toBe('improved');
    // yds ends each frame at its own deadline, which is a little past the baseline's.
    expect((await compared('yds', [frames(50, 1, 1), frames(50, 1.003, 1.003)])).verdict).toBe('pass');
  });

  test('does not charge the idling of a longer period to the code', async () => {
    const request = { idlePower: '20mW' };
    const { verdict, runs } = await compared(
      'performance',
      [frames(1000, 1, 2), frames(1000, 1, 4)],
      [request, request],
    );
    // Two more milliseconds at 400 mW in place of 20, on 1001 ms of work and 4999 of idling.
    expect([verdict, runs[0].changes.energy.change]).toEqual([
      'pass',
      expect.closeTo((2 * 380) / (1001 * 400 + 4999 * 20), 9),
    ]);
  });

  test('gives no verdict on misses that it may hide, if the frames are gone', async () => {
    const [before, after] = await Promise.all(
      [2, 8].map(async (slowest) => withoutFrames(await under('performance', frames(1000, 1, slowest)))),
    );
    expect(compareResults(before, after)).toMatchObject({
      verdict: 'none',
      runs: [{ changes: { misses: { obstacle: 'unrecorded' } } }],
    });
    expect(compareResults(after, before).verdict).toBe('pass');
  });

  test("is no obstacle once the baseline's deadline is taken", async () => {
    const baseline = await under('dvs', frames(100, 1, 4));
    const faster = resolved(frames(100, 1, 1), { policies: ['dvs'], deadline: 'tight' });
    const results = await runReplay({ ...faster, config: withDeadlinesOf(baseline, faster.config) });
    expect([results.workloads[0].deadlineS, compareResults(baseline, results).runs[0].status]).toEqual([
      0.012,
      'improved',
    ]);
  });
});

test('a policy that takes longer over less work has not regressed, but a slower machine has', async () => {
  const fixed = { deadline: '12ms' };
  const { verdict, runs } = await compared('dvs', [frames(50, 3.1), frames(50, 2.8)], [fixed, fixed]);
  // After the first frame, 2.8 million cycles at 250 MHz in place of 3.1 million at 500.
  expect([verdict, runs[0].changes.time.change]).toEqual([
    'pass',
    expect.closeTo((2.8 + 49 * 11.2) / (3.1 + 49 * 6.2) - 1, 9),
  ]);
  const slower = { ...fixed, table: 'frequency_mhz,power_mw\n250,25\n' };
  expect((await compared('dvs', [frames(50, 3.1), frames(50, 2.8)], [fixed, slower])).verdict).toBe('regression');
});

test('a longer deadline that was asked for is no regression, unless the work grew too', async () => {
  const deadlines = [{ deadline: '3ms' }, { deadline: '9ms' }];
  expect((await compared('dvs', [frames(50, 2), frames(50, 2)], deadlines)).verdict).toBe('none');
  expect((await compared('dvs', [frames(50, 2), frames(50, 4)], deadlines)).verdict).toBe('regression');
  const buffers = [{ deadline: '3ms' }, { deadline: '3ms', buffer: 2 }];
  const hidden = await compared('performance', [frames(1000, 1, 2), frames(1000, 1, 4)], buffers);
  expect(hidden.runs[0].changes.misses).toMatchObject({ after: 1, isRegression: true });
});

describe('other frames', () => {
  const fixed = [{ deadline: '10ms' }, { deadline: '10ms' }];

  test('are compared frame for frame', async () => {
    const { verdict, runs } = await compared('performance', [frames(100, 1), frames(40, 2)], fixed);
    expect([verdict, runs[0].changes.time.change]).toEqual(['regression', expect.closeTo(1, 9)]);
    const misses = (before, after) => {
      const results = resultsOf(['base', 0.4, after]);
      Object.assign(results.runs[0].summary, { frames: 40, timeS: 0 });
      return compareResults(resultsOf(['base', 1, before]), results).hasRegression;
    };
    expect([misses(10, 4), misses(10, 5), misses(1, 1)]).toEqual([false, true, false]);
  });

  test('give no verdict on energy, unless it is not checked', async () => {
    expect((await compared('performance', [frames(100, 1), frames(40, 1)], fixed)).verdict).toBe('none');
    expect((await compared('performance', [frames(100, 1), frames(40, 1)], fixed, { energy: 'off' })).verdict).toBe(
      'pass',
    );
    const reseeded = storedResults();
    reseeded.workloads[0].input.seed++;
    expect(compareResults(storedResults(), reseeded).runs.map(({ status }) => status)).toEqual([
      ...Array(3).fill('unjudged'),
      ...Array(3).fill('same'),
    ]);
  });

  test('are not what a log under another file name is, given --name', async () => {
    const [before, after] = await Promise.all(
      ['monday', 'tuesday'].map((name, at) => under('dvs', frames(9 + at, 1), { name })),
    );
    expect(compareResults(before, after).notes).toEqual([expect.stringContaining('--name monday')]);
    expect(compareResults(before, await under('dvs', frames(9, 1), { name: 'monday' })).verdict).toBe('pass');
  });
});

describe('thresholds', () => {
  const judged = (before, after, given) => {
    const [baseline, results] = [resultsOf(['base', 100]), resultsOf(['base', 104])];
    [baseline.config.thresholds, results.config.thresholds] = [before, after];
    return compareResults(baseline, results, given);
  };
  const own = (energy) => ({ workloads: { 'gsm-dec': { energy } } });

  test.each([
    [{ energy: '2%' }, { energy: '50%' }, undefined, 'regression', "The baseline's holds"],
    [{ energy: '2%' }, { energy: 'off' }, undefined, 'regression', 'was 2% in the baseline and is off'],
    [{ energy: '2%' }, own('9%'), undefined, 'regression', 'The energy threshold of gsm-dec changed'],
    [{ energy: '9%' }, { energy: '2%' }, undefined, 'regression', 'is 2% in the results, which holds'],
    [undefined, { energy: '9%' }, undefined, 'pass', 'was 1% in the baseline and is 9% in the results'],
    [{ energy: '2%' }, { energy: '9%' }, { energy: '5%' }, 'pass', 'the one that was given holds'],
    [undefined, undefined, { workloads: { 'gsm-dec': { misses: '2' } } }, 'regression', 'and 2 new misses'],
    [own('5%'), own('5%'), undefined, 'pass', 'For gsm-dec: 5% more energy'],
    [own('5%'), own('5%'), { energy: '3%' }, 'regression', 'Allowed: 3% more energy'],
    [
      undefined,
      undefined,
      { workloads: { gsm: { energy: '5%' } } },
      'regression',
      'thresholds for gsm, which did not run',
    ],
  ])('%j, then %j, with %j given: %s', (before, after, given, verdict, text) => {
    const comparison = judged(before, after, given);
    expect([comparison.verdict, renderComparison(comparison, 'markdown')]).toEqual([
      verdict,
      expect.stringContaining(text),
    ]);
  });

  test('a study names only its own workloads in them', () => {
    const request = { workloads: ['gsm-dec'], set: ['thresholds.workloads.gsm-dce.energy=5%'] };
    expect(() => resolveStudy(request)).toThrow('did you mean "gsm-dec"');
  });
});

test("a study takes the baseline's deadline at each point of a sweep, and its configuration repeats it", async () => {
  const sweeps = [{ name: 'factor', vary: ['deadline.factor'], values: [2, 5] }];
  const request = {
    workloads: ['ldcelp-dec'],
    policies: ['dvs'],
    frames: 4,
    set: [`sweeps=${JSON.stringify(sweeps)}`],
  };
  const deadlinesOf = (results) =>
    [results, ...results.sweeps[0].points].map(({ workloads }) => workloads[0].deadlineS);
  const baseline = await runStudy(resolveStudy(request), { jobs: 1 });
  for (const { workloads } of [baseline, ...baseline.sweeps[0].points]) workloads[0].deadlineS *= 1.5;
  const results = await runStudy(withDeadlinesOf(baseline, resolveStudy(request)), { jobs: 1 });
  expect(deadlinesOf(results)).toEqual(deadlinesOf(baseline));
  const { fixedDeadlines } = JSON.parse(JSON.stringify(results.config));
  expect(
    resolveStudy({ ...request, set: [`fixedDeadlines=${JSON.stringify(fixedDeadlines)}`] }).fixedDeadlines,
  ).toEqual(fixedDeadlines);
});

test.each(
  PARTS.filter((part) => 'needsCore' in part && !Object.values(deviceParts).includes(part)).map((part) => [
    part.name,
    part.reactsTo,
  ]),
)('%s reacts to what it declares: %s', async (name, reactsTo) => {
  const policy = name === 'oracle' ? 'oracle+dvs' : name;
  const timesUnder = async (deadline, period) =>
    (await under(policy, frames(40, 2), { deadline, period })).runs[0].frames.map(({ timeS }) => timeS).join();
  const [usual, looser, slower] = [
    await timesUnder('3ms', '4ms'),
    await timesUnder('9ms', '4ms'),
    await timesUnder('3ms', '20ms'),
  ];
  expect(usual !== looser ? 'deadline' : usual !== slower ? 'load' : undefined).toBe(reactsTo);
});
