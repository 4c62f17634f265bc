import { afterAll, expect, test } from 'vitest';
import { renderTuning } from '../../dist/report/tune/outputs.js';
import { splitOf, trialOf, verdictOf } from '../../dist/study/tune/score.js';
import { tune } from '../../dist/study/tune/tune.js';
import { megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { resolved, runOf } = replayBench(folder.path);
const times = (count, value) => Array(count).fill(value);
const tuned = (counts, policy, options) =>
  tune(resolved(megacycles(counts), { policies: policy.split(',') }), { cache: false, ...options });

test('it takes the slowest clock that is in time, and gives the energy of each part of the frames', async () => {
  const { tuning } = await tuned([...times(100, 4.5), ...times(100, 4)], 'userspace');
  expect(tuning).toMatchObject({ verdict: 'holds', best: { policy: 'userspace:frequency=500MHz', missRate: 0 } });
  // A cycle costs 0.2 nJ at 500 MHz, and 0.4 nJ at the top.
  expect(tuning.best.searched.energyJ).toBeCloseTo(450e6 * 0.2e-9, 9);
  expect(tuning.best.heldOut.energyJ).toBeCloseTo(400e6 * 0.2e-9, 9);
  expect(tuning.best.energyJ).toBeCloseTo(850e6 * 0.2e-9, 9);
  expect(tuning.defaults.energyJ).toBeCloseTo(850e6 * 0.4e-9, 9);
  expect(tuning.policies[0]).toMatchObject({ trialCount: 4, isExhaustive: true });
});

test.each([
  [0.03, '250MHz'],
  [0.029, '750MHz'],
])('with 3 large frames in 100, a bound of %f gives %s', async (maxMissRate, clock) => {
  const { tuning } = await tuned([...times(97, 2), 7, 7, 7], 'userspace', { maxMissRate, heldOutShare: 0 });
  expect(tuning).toMatchObject({ verdict: 'unchecked', best: { policy: `userspace:frequency=${clock}` } });
});

test.each([
  ['misses-held-out', 4.5, 7, /does not hold: it misses over 1% of the held-out frames/],
  ['bound-not-met', 11, 4, /No setting that was tried meets the bound of 1% misses/],
  ['defaults-are-best', 9, 9, /No setting that was tried beats the defaults/],
])('it says when the verdict is %s', async (verdict, first, second, words) => {
  const result = await tuned([...times(20, first), ...times(20, second)], 'userspace');
  expect(result.tuning.verdict).toBe(verdict);
  expect(renderTuning(result).replaceAll('\n', ' ')).toMatch(words);
});

test('a gain that is lost on the held-out frames counts only if the defaults meet the bound', () => {
  const frames = (...energiesJ) => [energiesJ.map((energyJ) => ({ energyJ: Math.abs(energyJ), missed: energyJ < 0 }))];
  const trial = (policy, ...energiesJ) => trialOf(policy, frames(...energiesJ), [{ clipFrames: 2, searched: 1 }]);
  expect(verdictOf(trial('tuned', 1, 3), trial('usual', 2, 2), 0)).toBe('no-gain-held-out');
  expect(verdictOf(trial('tuned', 1, 3), trial('usual', 2, -2), 0)).toBe('holds');
  expect(verdictOf(trial('tuned', 3, 3), trial('usual', -2, 2), 0)).toBe('holds');
  // Of a gain of 50%, 4% is too little to have left, and 6% is enough.
  expect(verdictOf(trial('tuned', 1, 96), trial('usual', 2, 100), 0)).toBe('no-gain-held-out');
  expect(verdictOf(trial('tuned', 1, 94), trial('usual', 2, 100), 0)).toBe('holds');
});

test('repeats of a held-out frame are held out too, and the bound sees the worst workload', () => {
  const split = splitOf({ name: 'clip', frames: 8, sourceFrames: 4 }, 0.25);
  const clip = (missed) => [1, 1, 1, 10, 1, 1, 1, 10].map((energyJ) => ({ energyJ, missed }));
  const { searched, heldOut } = trialOf('any', [clip(false), clip(true)], [split, split]);
  expect([searched.energyJ, heldOut.energyJ, heldOut.missRate, heldOut.worstMissRate]).toEqual([12, 40, 0.5, 1]);
});

test('the held-out frames steer nothing, and a replay of the best gives its figures', async () => {
  const first = Array.from({ length: 60 }, (_, index) => 3 + ((index * 7) % 5) / 2);
  const logs = [2, 8].map((later) => [...first, ...times(60, later)]);
  const tunings = [];
  for (const log of logs) tunings.push((await tuned(log, 'ondemand', { trials: 40, maxMissRate: 0.2 })).tuning);
  const [light, heavy] = tunings.map(({ policies }) => policies[0].trials.map(({ policy }) => policy));
  expect(heavy).toEqual(light);
  const { best, defaults } = tunings[1];
  expect(best.policy).toBe(tunings[0].best.policy);
  expect(best.policy).not.toBe(defaults.policy);
  const { summary } = await runOf(best.policy, megacycles(logs[1]));
  expect(best.energyJ).toBeCloseTo(summary.energyJ, 12);
  expect(best.missRate).toBe(summary.missRate);
});

test('several policies are each tuned, and the best comes first', async () => {
  const { tuning } = await tuned(times(10, 4.5), 'performance,powersave,userspace');
  expect(tuning.policies.map(({ best }) => best.policy)).toEqual([
    'userspace:frequency=500MHz',
    'performance',
    'powersave',
  ]);
});

test.each([
  [[4], 'dvs', {}, /1 frame, too few to hold 50% out/],
  [[4, 4], 'dvs:history=1:leeway=0', {}, /no parameter left to search/],
  [[4, 4], 'dvs', { heldOutShare: 1 }, /--held-out must be/],
  [[4, 4], 'dvs', { trials: 0 }, /--trials must be/],
  [[4, 4], 'dvs', { maxMissRate: Number.NaN }, /--max-miss-rate must be/],
])('%j under %s with %j is refused', async (counts, policy, options, message) => {
  await expect(tuned(counts, policy, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
