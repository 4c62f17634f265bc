import { expect, test, vi } from 'vitest';
import { Timeline } from '../../dist/engine/timeline.js';
import { resolveStudy } from '../../dist/index.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);

const run = (request) => runStudy(resolveStudy({ workloads: ['ldcelp-dec'], ...request }));
const slowestS = (frames) => Math.max(...frames.map(({ timeS }) => timeS));

test('warm-up frames train the caches and the policy, and are in no figure', async () => {
  const request = { policies: ['base', 'dvs'], deadline: '40us' };
  const whole = await run({ ...request, frames: 9 });
  const warm = await run({ ...request, frames: 6, warmupFrames: 3 });
  expect(warm.workloads[0]).toMatchObject({ frames: 6, requestedFrames: 6, warmupFrames: 3 });
  for (const [index, { frames, summary }] of warm.runs.entries()) {
    expect(frames).toEqual(whole.runs[index].frames.slice(3));
    const unitsJ = Object.values(summary.energyByUnitJ).reduce((sum, joules) => sum + joules);
    expect(unitsJ / frames.reduce((sum, { energyJ }) => sum + energyJ, 0)).toBeCloseTo(1, 9);
  }
});

test('tight comes from the counted frames, and yds still bounds them', async () => {
  const { workloads, runs } = await run({
    policies: ['base', 'dvs', 'yds'],
    frames: 6,
    warmupFrames: 3,
    buffer: 1,
    period: 'deadline',
  });
  const [base, dvs, yds] = runs;
  expect(workloads[0].deadlineS).toBe(3 * slowestS(base.frames));
  expect(yds.summary.missRate).toBe(0);
  expect(yds.summary.energyJ).toBeLessThan(dvs.summary.energyJ);
});

test('the first counted frame does not wait for a late warm-up', () => {
  const timeline = new Timeline({ periodS: 1, deadlineS: 1, late: 'delay', bufferFrames: 0 }, 4, 2);
  const waits = [3, 3, 3].map((timeS) => {
    timeline.advance(timeS);
    return timeline.waitS;
  });
  expect(waits).toEqual([2, 0, 2]);
});

test.each([-1, 1.5, 1001, Number.NaN])('a warm-up of %d frames is refused by its flag', (warmupFrames) => {
  expect(() => resolveStudy({ warmupFrames })).toThrow(/--warmup-frames/);
});
