import { beforeAll, describe, expect, test, vi } from 'vitest';
import { framesToProfile } from '../../dist/engine/core/profile.js';
import { resolveStudy } from '../../dist/index.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);

const run = (request, options) =>
  runStudy(resolveStudy({ workloads: ['gsm-enc'], frames: 3, ...request }), { rerun: true, ...options });
const sum = (values) => values.reduce((total, value) => total + value, 0);
const slowestS = ({ frames }) => Math.max(...frames.map(({ timeS }) => timeS));

describe('a study of every kind of policy', () => {
  const policies = [
    ...[
      'base',
      'dvs',
      'inter',
      'inter:profile=online',
      'inter:configs=all',
      'periodic-iw',
      'occupancy-iw',
      'util-fu',
      'intra',
    ],
    ...['inter+dvs', 'inter+intra+dvs', 'oracle', 'oracle+dvs', 'oracle+intra+dvs'],
  ];
  let results;
  const of = (policy) => results.runs.find((one) => one.policy === policy);
  const progress = [];
  beforeAll(async () => {
    results = await run(
      { workloads: ['gsm-dec'], frames: 30, policies },
      { onProgress: (step) => progress.push(step) },
    );
  });

  test('units and frames both add up to the summary', () => {
    for (const { summary, frames } of results.runs) {
      expect(sum(Object.values(summary.energyByUnitJ))).toBe(summary.energyJ);
      expect(sum(frames.map(({ energyJ }) => energyJ)) / summary.energyJ).toBeCloseTo(1, 12);
      expect(sum(frames.map(({ cycles }) => cycles))).toBe(summary.cycles);
      expect(frames.filter(({ missed }) => missed)).toHaveLength(summary.misses);
      for (const { timeS, cycles, frequencyHz } of frames) expect(timeS).toBe(cycles / frequencyHz);
    }
  });

  test('every policy runs the same operations', () => {
    const counts = results.runs.map(({ frames }) => frames.map(({ instructions }) => instructions).join());
    expect(new Set(counts).size).toBe(1);
    expect(results.runs.map(({ policy }) => policy)).toEqual(policies);
  });

  test('the tight deadline is three times the slowest base frame', () => {
    expect(new Set(results.runs.flatMap(({ frames }) => frames.map(({ deadlineS }) => deadlineS)))).toEqual(
      new Set([3 * slowestS(of('base'))]),
    );
  });

  test.each([
    ['oracle', ['base', 'inter', 'inter:profile=online']],
    ['oracle+dvs', ['dvs', 'inter+dvs', 'oracle']],
  ])('%s misses nothing, and no policy with its knobs meets a deadline for less', (oracle, rivals) => {
    expect(of(oracle).summary.misses).toBe(0);
    for (const rival of rivals) {
      const beaten = of(rival).frames.filter(
        ({ missed, energyJ }, index) => !missed && energyJ < of(oracle).frames[index].energyJ,
      );
      expect(beaten).toEqual([]);
    }
  });

  test('gaps are measured from the best oracle', () => {
    expect(results.workloads[0].oracle).toBe('oracle+intra+dvs');
    const oracleJ = of('oracle+intra+dvs').summary.energyJ;
    for (const { summary } of results.runs) expect(summary.oracleGap).toBe(summary.energyJ / oracleJ - 1);
  });

  test('offline profiling is reported apart, and online profiling is in the frames', () => {
    expect([of('inter').profiling.frames, of('inter:configs=all').profiling.frames]).toEqual([10, 54]);
    const online = of('inter:profile=online');
    expect(online.profiling).toBeUndefined();
    expect(online.frames[0]).toEqual(of('base').frames[0]);
    expect(online.summary.energyJ).toBeGreaterThan(of('inter').summary.energyJ);
  });

  test('an integer codec has its FPUs powered down by the unit controllers alone', () => {
    expect(of('base').summary).toMatchObject({ meanWindow: 128, meanAlus: 6, meanFpus: 4 });
    expect(of('periodic-iw').summary.meanFpus).toBe(4);
    expect(of('util-fu').summary.meanWindow).toBe(128);
    expect(of('util-fu').summary.meanFpus).toBeLessThan(0.1);
  });

  test('progress runs through each stage to its end', () => {
    const ends = Object.fromEntries(progress.map(({ stage, fraction }) => [stage, fraction]));
    expect(ends).toEqual({ 'preparing input': 1, 'finding deadlines': 1, 'running policies': 1 });
  });
});

test('the slowest intra frame just meets the very tight deadline', async () => {
  const { runs, workloads } = await run({
    deadline: 'very-tight',
    policies: ['intra', 'critical-iw+hazard-fu', 'oracle+intra'],
  });
  expect(workloads[0].deadlineS).toBe(slowestS(runs[1]));
  expect(runs.map(({ summary }) => summary.misses)).toEqual([0, 0, 0]);
});

test('on a machine with no intra, base sets the very tight deadline', async () => {
  const { runs, workloads } = await run({ machine: 'gals', deadline: 'very-tight', policies: ['base'], frames: 1 });
  expect(workloads[0].deadlineS).toBe(slowestS(runs[0]));
});

test('a deadline can be the period, or a duration that nothing meets', async () => {
  expect((await run({ deadline: 'period', policies: ['dvs'] })).runs[0].frames[2]).toMatchObject({
    deadlineS: 0.02,
    frequencyHz: 100e6,
  });
  const { runs } = await run({ deadline: '1us', policies: ['dvs', 'oracle+dvs'] });
  expect(runs.map(({ summary }) => summary.missRate)).toEqual([1, 1]);
});

test.each(['r10k', 'p6'])(
  'on %s, issue logic combines with the frame policies and runs the same operations',
  async (machine) => {
    const policies = [
      'base',
      'compiler-iq:hints=no-ops+inter+intra+dvs',
      'first-use+oracle+dvs',
      'wakeup-width+intra+schedutil',
    ];
    const { runs } = await run({ workloads: ['ldcelp-enc'], frames: 6, machine, policies });
    expect(new Set(runs.map(({ summary }) => summary.instructions)).size).toBe(1);
    for (const { summary } of runs.slice(1)) {
      expect(summary.issueQueue.dynamicJ).toBeGreaterThan(0);
      expect(summary.issueQueue.dynamicJ).toBeLessThan(summary.energyByUnitJ.window);
    }
  },
);

test.each([
  ['clustered-banked', 'cluster-ilp'],
  ['gals', 'ready-dvs+fetch-throttle'],
  ['gals-critical', 'absolute-dvs'],
])('on %s, %s takes the frame policies that set the clock', async (machine, part) => {
  const policies = [part, ...['oracle+dvs', 'forecast', 'yds'].map((other) => `${part}+${other}`)];
  const [alone, ...scaled] = (await run({ workloads: ['ldcelp-enc'], frames: 6, machine, policies })).runs;
  for (const { summary } of scaled) expect(summary.energyJ).toBeLessThan(alone.summary.energyJ);
  expect(scaled[0].summary.misses).toBe(0);
});

test('another seed gives another clip', async () => {
  const cyclesWith = async (seed) => (await run({ policies: ['base'], set: [`seed=${seed}`] })).runs[0].summary.cycles;
  expect(await cyclesWith(1)).not.toBe(await cyclesWith(2));
});

test('an abort stops the study with its reason', async () => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === 'running policies' && controller.abort(new Error('enough'));
  await expect(run({ frames: 50 }, { signal: controller.signal, onProgress })).rejects.toThrow('enough');
});

test('the second frame of each type is profiled, or the only one', () => {
  expect(framesToProfile([...'IPBBPB'].map((type) => ({ type })))).toEqual([0, 4, 3]);
});
