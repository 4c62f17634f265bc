import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { renderCharts, renderHtml, renderMarkdown, resolveStudy } from '../../dist/index.js';
import { answerOf } from '../../dist/report/advice/answer.js';
import { spreadApart } from '../../dist/report/charts/plot.js';
import { LINE_PX } from '../../dist/report/charts/text.js';
import { FrameBuckets } from '../../dist/report/content/frame-buckets.js';
import { slackShares } from '../../dist/report/content/frame-charts.js';
import { commandLine, repeatArguments } from '../../dist/report/content/repeat-command.js';
import { traceOf } from '../../dist/results/frame-trace.js';
import { paretoFront, rankingOf } from '../../dist/results/standings.js';
import { longResults, resultsOf } from '../support/results.js';

describe('the answer', () => {
  test('is the cheapest policy that can be built and misses at most 5%', () => {
    const { headline, reasons } = answerOf(
      resultsOf(['base', 10], ['oracle+dvs', 1], ['dvs', 2, 6], ['inter+dvs', 4, 5], ['inter', 5]),
    );
    expect(headline).toBe('Use inter+dvs');
    expect(reasons).toEqual([
      expect.stringContaining('spends 60.0% less energy than base and misses 5 of 100 deadlines'),
      'dvs spends 50.0% less energy, but misses 6.0% of the deadlines of gsm-dec.',
      'If no deadline may be missed, use inter, with 25.0% more energy.',
    ]);
  });

  test.each([
    [
      [
        ['base', 10, 20],
        ['dvs', 2, 50],
      ],
      'No policy meets the deadlines; base is the least late',
    ],
    [
      [
        ['dvs', 2],
        ['oracle', 1],
      ],
      'Only dvs was tried',
    ],
    [
      [
        ['oracle', 1],
        ['ideal-level', 1],
      ],
      'Nothing to recommend',
    ],
  ])('says when there is no real choice: %j', (standings, headline) => {
    expect(answerOf(resultsOf(...standings)).headline).toBe(headline);
  });
});

test('the Pareto front leaves out what is beaten, and oracles', () => {
  const { runs } = resultsOf(['base', 10], ['a', 6], ['b', 4, 2], ['c', 5, 2], ['d', 4, 3], ['e', 1, 9], ['oracle', 1]);
  expect(paretoFront(rankingOf(runs)).map(({ policy }) => policy)).toEqual(['a', 'b', 'e']);
});

test('slack falls into twentieths of the deadline, and a frame that is just in time is not late', () => {
  const frames = [0.12, 1, 1.01, 9].map((timeS) => ({ timeS, deadlineS: 1, missed: timeS > 1 }));
  expect([...slackShares(frames, 1)]).toEqual([17, 0, -1, -20].map((bin) => [bin, 0.25]));
});

test('a trace holds the mean of each slice, for what changed alone', () => {
  const steps = [
    [0, 4],
    [100.25, 2],
    [150, 6],
  ].map(([startS, alus]) => ({ startS, alus, fpus: 1, frequencyHz: 1e9 }));
  const { alus, ...rest } = traceOf(7, 200, steps);
  expect(rest).toEqual({ frame: 7, sliceS: 1 });
  expect([alus.length, alus[99], alus[100], alus[101], alus[199]]).toEqual([200, 4, 2.5, 2, 6]);
  expect(traceOf(7, 200, steps.slice(0, 1))).toBeUndefined();
});

test('a long run keeps its one miss, and its page does not grow with it', () => {
  const [short, long] = [10_000, 100_000].map(longResults);
  const misses = new FrameBuckets(long.runs[0].frames).extremes(({ missed }) => (missed ? 'missed' : undefined));
  expect(misses.get('missed').x).toEqual([50_000]);
  expect(renderHtml(long).length / renderHtml(short).length).toBeLessThan(1.2);
});

test('labels keep their order, stay inside the plot and never overlap', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 400 }), { minLength: 1, maxLength: 20 }), (wanted) => {
      const placed = spreadApart(
        wanted.sort((a, b) => a - b),
        [0, 400],
      );
      return placed.every((y, index) => y <= 400 && y >= (index > 0 ? placed[index - 1] + LINE_PX : 0));
    }),
    { seed: 1 },
  );
});

test('charts have a place for every value, even when all are equal or zero', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom(0, 1e-15, 1, 1e9), fc.constantFrom(0, 100)), { minLength: 1, maxLength: 3 }),
      (runs) => {
        const charts = renderCharts(resultsOf(...runs.map((run, index) => [['base', 'a', 'b'][index], ...run])));
        expect(Object.values(charts).join()).not.toMatch(/NaN|Infinity|undefined/);
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});

describe('the command that repeats a run', () => {
  /** Through a real shell, and then as the command line reads its flags. */
  function resolvedFrom(line) {
    const [, ...words] = execFileSync('sh', ['-c', `framewatt() { printf '%s\\0' "$@"; }; ${line}`], {
      encoding: 'utf8',
    })
      .split('\0')
      .slice(0, -1);
    const request = { study: words[0].startsWith('--') ? undefined : words.shift(), set: [] };
    while (words.length > 0) {
      const [flag, value] = words.splice(0, 2);
      if (flag === '--set') request.set.push(value);
      else if (flag === '--workload') request.workloads = value.split(',');
      else if (flag === '--policy') request.policies = value.split(',');
      else request[flag.slice(2)] = flag === '--frames' ? Number(value) : value;
    }
    return resolveStudy(request);
  }

  test.each([
    [{ study: 'sasanka' }, 'framewatt run sasanka'],
    [
      { workloads: ['gsm-dec', 'mp3-dec'], frames: 7, policies: ['dvs'] },
      'framewatt run --workload gsm-dec,mp3-dec --frames 7 --policy dvs',
    ],
    [
      { deadline: '30fps', set: ['machine.window.entries=64'] },
      'framewatt run quick --machine r10k --set machine.window.entries=64 --deadline 30fps',
    ],
  ])('is short where it can be: %j', (request, line) => {
    expect(commandLine(repeatArguments(resolveStudy(request)))).toBe(line);
  });

  test.each([
    { study: 'kora', set: ['sweeps=[]', 'seed=4', 'thresholds.energy=2%'] },
    { study: 'sasanka', set: ['deadline.factor=2'] },
    { study: 'sasanka', deadline: 'period' },
    { study: 'quick', workloads: ['gsm-dec'] },
    { study: 'yamaguchi', frames: 2, machine: { extends: 'p6', name: 'mine' } },
    {
      workloads: [{ extends: 'gsm-dec', name: 'it\'s $(x) `y` "z"' }, 'h263-dec'],
      deadline: { name: 'd', basis: '5 ms' },
    },
    {
      workloads: ['gsm-dec'],
      machine: 'p6',
      set: ['name="true"', 'deadline.factor=2', 'machine.clock.points.0.voltageV=0.6'],
    },
  ])('resolves to the same study: %j', (request) => {
    const study = resolveStudy(request);
    expect(resolvedFrom(commandLine(repeatArguments(study)))).toEqual(study);
  });
});

describe('the ranking and the recommendation', () => {
  const withProfiling = (results, energyJ) => {
    results.runs[0].profiling = { frames: 1, timeS: 1, energyJ };
    return renderMarkdown(results);
  };

  test('with no base, the ranking has the energy as a share of the costliest', () => {
    expect(renderMarkdown(resultsOf(['dvs', 1], ['intra', 4]))).toMatch(
      /Policy \| Energy share \|.*\n.*\n\| dvs \\\* \| 25.0% \|/,
    );
  });

  test.each([
    [[9, 9, 9], 'they all tie on misses, and dvs spends least'],
    [[20, 9, 9], 'dvs and pid tie on misses, and dvs spends least'],
    [[9, 20, 20], 'base is the least late'],
  ])('with %j misses, %s', ([base, dvs, pid], headline) => {
    const results = resultsOf(['base', 3, base], ['dvs', 1, dvs], ['pid', 2, pid]);
    expect(renderMarkdown(results)).toContain(`## No policy meets the deadlines; ${headline}`);
  });

  test('profiling is paid back against the best policy that needs none', () => {
    const results = () => resultsOf(['forecast', 50], ['dvs', 75], ['pid', 60, 50], ['base', 200]);
    // Each frame saves 0.25 J against dvs. pid misses too much to be a choice.
    expect(withProfiling(results(), 60)).toContain(
      'Against dvs, which needs none, that is paid back after 240 frames.',
    );
    expect(withProfiling(results(), 1)).not.toContain('paid back');
    expect(withProfiling(resultsOf(['forecast', 50]), 60)).toContain('Add a policy that needs none');
  });
});
