import { afterAll, expect, test } from 'vitest';
import { renderTuning } from '../../dist/report/tune/outputs.js';
import { countedRateBoundOf, missRateBoundOf, moreWorkFor } from '../../dist/study/tune/margin.js';
import { stressedLog } from '../../dist/study/tune/stress.js';
import { tune } from '../../dist/study/tune/tune.js';
import { Random } from '../../dist/workload/clips/random.js';
import { oneCluster, point, times } from '../support/devices.js';
import { megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { resolved } = replayBench(folder.path);
const tuned = (counts, policy, options, request) =>
  tune(resolved(megacycles(counts), { policies: policy.split(','), ...request }), { cache: false, ...options });
const wordsOf = (result) => renderTuning(result).replaceAll('\n', ' ');
const alternating = (count, ...values) => Array.from({ length: count }, (_, at) => values[at % values.length]);

test('the confidence bound covers the true miss rate in nine samples of ten, and closes in on it', () => {
  const random = new Random(1);
  // The logarithm of this load is exponential, and is above 0 with a chance of 1%.
  const load = () => Math.exp(0.03 * (Math.log(0.01) - Math.log(1 - random.fraction())));
  const boundOf = (frames) => missRateBoundOf([Array.from({ length: frames }, load)], 0.01);
  const covered = Array.from({ length: 200 }, () => boundOf(150)).filter((bound) => bound >= 0.01);
  expect(covered.length).toBeGreaterThanOrEqual(180);
  expect(boundOf(50_000)).toBeCloseTo(0.01, 2);
});

test('repeats of a clip are no further evidence, and frames far from their deadlines are no risk', () => {
  const loads = Array.from({ length: 100 }, (_, at) => 0.7 + 0.002 * at);
  const once = missRateBoundOf([loads], 0.01);
  expect(missRateBoundOf([times(10, loads).flat()], 0.01, 10)).toBe(once);
  expect(missRateBoundOf([times(10, loads).flat()], 0.01)).toBeLessThan(once / 2);
  expect(missRateBoundOf([loads.map((load) => load - 0.1)], 0.01)).toBe(0);
});

test("a count's bound is Poisson's: 3.89 for one event and 15.41 for ten, by the tables", () => {
  expect(countedRateBoundOf(1, 100)).toBeCloseTo(0.0389, 3);
  expect(countedRateBoundOf(10, 1000)).toBeCloseTo(0.01541, 3);
});

test('the stress run has more work on the way out, more uneven work on the way back, and no held-out frame', () => {
  const log = { cycles: Float64Array.of(10, 20, 60, 999), periodsS: Float64Array.of(1, 2, 3, 4), types: [...'BPIX'] };
  const { cycles, periodsS, types } = stressedLog(log, { searchedFrames: 3, moreWork: 0.25 });
  expect([...cycles]).toEqual([12.5, 25, 75, 75, 16, 8]);
  expect([[...periodsS], types.join('')]).toEqual([[1, 2, 3, 3, 2, 1], 'BPIIPB']);
  expect(
    [
      [4, 4],
      [4, 4.2],
      [0, 1],
    ].map(moreWorkFor),
  ).toEqual([0, 0.05, 0.25]);
});

test('the margin passes over a clock that only just does, which the held-out frames would break', async () => {
  // At 500 MHz, 5 million cycles fit in a frame.
  const counts = [...alternating(40, 3, 4.9), ...alternating(40, 3, 5.4)];
  const [narrow, safe] = [await tuned(counts, 'userspace', { margin: false }), await tuned(counts, 'userspace')];
  expect(narrow.tuning).toMatchObject({ verdict: 'misses-held-out', apply: undefined });
  expect(narrow.applyScript).toBeUndefined();
  expect(safe.tuning).toMatchObject({ verdict: 'holds', best: { policy: 'userspace:frequency=750MHz' } });
  expect(safe.tuning.apply.lines.join('\n')).toContain('750000');
  // A cycle costs 0.2 nJ at 500 MHz, and 0.3 nJ at 750 MHz.
  expect(wordsOf(safe)).toMatch(/a setting without it met the bound with 33% less energy/);
  expect(safe.applyScript).toContain('750000');
});

test('a deadline that goes by the slowest frame stays as it is in the stress run', async () => {
  const deadline = { name: 'twice', basis: 'slowest-base-frame', factor: 1.5 };
  const { tuning } = await tuned(alternating(20, 1, 4), 'userspace', {}, { deadline });
  // 4 million cycles fit in 6 ms at 750 MHz, and 5 million do not.
  const { margin } = tuning.policies[0].trials.find(({ policy }) => policy.endsWith('750MHz'));
  expect(margin.stressMissRate).toBe(0.5);
});

test('an unchecked setting, and one that the system lacks, get no lines', async () => {
  const unchecked = await tuned(times(20, 4), 'userspace', { heldOutShare: 0 });
  expect(unchecked.tuning).toMatchObject({ verdict: 'unchecked', apply: undefined });
  const device = oneCluster(
    { capacity: 1, points: [point(500, 0.1), point(1000, 0.4)] },
    { system: { has: { userspace: false } } },
  );
  const on = { opp: undefined, device };
  const absent = await tuned(times(20, 4), 'userspace', {}, on);
  expect(absent.tuning).toMatchObject({ verdict: 'holds', apply: undefined });
  expect(wordsOf(absent)).toMatch(/the system of board cannot set it/);
  expect((await tuned(times(20, 4), 'userspace,performance', {}, on)).tuning.best.policy).toBe('performance');
});

test('it gives the energy of waking, and doubts a setting that a governor holds at a dip in the table', async () => {
  const points = [point(250, 0.1), point(500, 0.05), point(1000, 0.4)];
  const device = oneCluster({ capacity: 1, points, idleStates: [{ name: 'off', exitUs: 1000 }] });
  const on = { opp: undefined, device };
  const result = await tuned(times(20, 0.25), 'userspace', { ranges: ['userspace:frequency=500MHz'] }, on);
  // Each frame takes 1 ms to wake, at 50 mW or at 400 mW.
  expect(result.tuning.wakeEnergyJ).toEqual({ best: expect.closeTo(1e-3, 9), defaults: expect.closeTo(8e-3, 9) });
  expect(wordsOf(result)).toMatch(/waking cores takes 1.00 mJ \(67%\).*Waking cores dominates.*runs mostly at 500 MHz/);
});

test('where every setting drops every frame, none is the best, and the fastest is the least late', async () => {
  const result = await tuned(times(20, 12), 'userspace', {}, { late: 'drop' });
  expect(result.tuning).toMatchObject({ verdict: 'bound-not-met', best: { policy: 'userspace' }, apply: undefined });
  expect(wordsOf(result)).not.toMatch(/Best:|less energy|scaling_governor/);
});

test('dropping a heavy frame is no saving', async () => {
  // Finishing a cycle costs 0.5 nJ at 500 MHz and 0.4 nJ at 1 GHz, where the one heavy frame just fits.
  const table = 'frequency_mhz,power_mw\n500,250\n1000,400\n';
  const options = { maxMissRate: 0.5, heldOutShare: 0 };
  const { tuning } = await tuned([1, 1, 1, 10], 'userspace', options, { table, late: 'drop' });
  const [fast, slow] = tuning.policies[0].trials;
  expect([fast.energyJ, slow.energyJ, slow.unfinishedJ]).toEqual(
    [5.2e-3, 4e-3, 2.5e-3].map((j) => expect.closeTo(j, 9)),
  );
  expect(tuning.best.policy).toBe('userspace');
});
