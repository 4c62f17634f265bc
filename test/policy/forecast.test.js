import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { TableClock } from '../../dist/machine/opp-table.js';
import { wholeMachineCurve } from '../../dist/policy/forecast/cost-curves.js';
import { rampFor } from '../../dist/policy/forecast/ramp.js';
import { each, megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { replay, runOf } = replayBench(folder.path);

test('time goes to the work that is sure to run', () => {
  const points = [250, 500, 1000].map((frequencyMhz) => ({
    frequencyMhz,
    powerW: frequencyMhz ** 2,
    idleW: 0,
    switchUs: 0,
  }));
  const clock = new TableClock({ points });
  const legs = [
    { work: 2e6, chance: 1 },
    { work: 2e6, chance: 0.01 },
  ];
  // A steady 500 MHz would fit too. Instead the first leg takes 8 ms, and the second 2 ms if it comes to that.
  const { steps } = rampFor({ legs, memoryS: 0 }, wholeMachineCurve(clock), clock, 0.01 / 0.998, 0);
  const lasting = steps.filter(({ atS }, index) => (steps[index + 1]?.atS ?? 1) - atS > 1e-9);
  expect(lasting).toEqual([
    { atS: 0, frequencyHz: 250e6 },
    { atS: expect.closeTo(0.008, 9), frequencyHz: 1e9 },
  ]);
});

test('it sees no future: frames run the same whatever follows them', async () => {
  const counts = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 10 });
  await fc.assert(
    fc.asyncProperty(counts, counts, fc.nat(2), async (start, rest, buffer) => {
      const timesOf = async (frames) =>
        each(await runOf('forecast', megacycles(frames), { late: 'delay', buffer }), 'timeS', 1e3);
      expect((await timesOf([...start, ...rest])).slice(0, start.length)).toEqual(await timesOf(start));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('where size tells the work, it beats dvs in energy and in misses', async () => {
  const sizes = fc.sample(fc.noBias(fc.integer({ min: 1000, max: 8000 })), { seed: 1, numRuns: 300 });
  const log = `bytes,cycles\n${[3000, ...sizes].map((bytes) => `${bytes},${bytes * 1000}\n`).join('')}`;
  const [forecast, dvs] = (await replay(log, { policies: ['forecast', 'dvs'] })).runs.map(({ summary }) => summary);
  expect(forecast.energyJ).toBeLessThan(0.85 * dvs.energyJ);
  expect(forecast.misses).toBeLessThan(dvs.misses);
});

test.each(['0', '500us'])('it misses no steady frame, with stalls and switches of %s', async (switchLatency) => {
  const { summary } = await runOf('forecast', `cycles,stall_ms\n${'3000000,1\n'.repeat(60)}`, { switchLatency });
  expect(summary.misses).toBe(0);
  // At 500 MHz each would take 7 ms at 100 mW.
  expect(summary.energyJ / 60).toBeLessThan(0.72e-3);
});

test('it uses a buffer to run large frames more slowly', async () => {
  const log = `type,cycles\n${'I,6000000\nP,1000000\nP,1000000\n'.repeat(40)}`;
  const [plain, buffered] = [
    await runOf('forecast', log, { late: 'delay' }),
    await runOf('forecast', log, { late: 'delay', buffer: 2 }),
  ];
  expect(buffered.summary.misses).toBe(0);
  expect(buffered.summary.energyJ).toBeLessThan(0.7 * plain.summary.energyJ);
});
