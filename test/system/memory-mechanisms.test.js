// These need nothing but Node. They are here because they take about a minute.

import { expect, test, vi } from 'vitest';
import { resolveStudy } from '../../dist/index.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);

async function summariesOf(workload, frames, policies) {
  const { runs } = await runStudy(
    resolveStudy({ workloads: [workload], frames, policies, machine: 'p6', deadline: 'period' }),
  );
  return runs.map(({ summary }) => summary);
}

test.each([
  ['rotate-4k', 1],
  ['pointer-chase', 2],
  ['gsm-enc', 30],
  ['mp3-dec', 20],
  ['h263-dec', 8],
])('on %s, mlp-resize is within three percent of the best fixed level', async (workload, frames) => {
  const [resized, ...fixed] = await summariesOf(workload, frames, [
    'mlp-resize',
    ...[1, 2, 3].map((level) => `fixed-level:level=${level}`),
  ]);
  expect(resized.timeS / Math.min(...fixed.map(({ timeS }) => timeS))).toBeLessThan(1.03);
  expect(Object.values(resized.timeAtLevelS).reduce((sum, timeS) => sum + timeS) / resized.timeS).toBeCloseTo(1, 9);
});

test('neither resizing nor runahead gains anything on dependent misses', async () => {
  const [base, ...others] = await summariesOf('pointer-chase', 2, ['base', 'mlp-resize', 'runahead']);
  for (const { timeS } of others) expect(base.timeS / timeS).toBeCloseTo(1, 1);
});

test('on phases, dual-turbo beats both of its modes and is within 3% of its oracle', async () => {
  const [dual, oracle, ...modes] = await summariesOf('phases', 2, [
    'dual-turbo',
    'turbo-oracle',
    'clock-boost',
    'mlp-resize:table=yamaguchi',
  ]);
  expect(dual.timeS).toBeLessThan(Math.min(...modes.map(({ timeS }) => timeS)));
  expect(dual.timeS).toBeGreaterThan(oracle.timeS);
  expect(dual.timeS / oracle.timeS).toBeLessThan(1.03);
  // The oracle starts in the right mode; dual-turbo starts in boost.
  expect([dual.modeSwitches, oracle.modeSwitches]).toEqual([4, 3]);
  expect(dual.timeInModeS.boost + dual.timeInModeS.resize + 4 * 10e-6).toBeCloseTo(dual.timeS, 12);
  expect(dual.edpJs).toBeCloseTo(dual.meanPowerW * dual.timeS ** 2, 12);
});
