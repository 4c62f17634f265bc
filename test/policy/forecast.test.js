import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { TableClock } from '../../dist/machine/opp-table.js';
import { wholeMachineCurve } from '../../dist/policy/forecast/cost-curves.js';
import { rampsFor } from '../../dist/policy/forecast/ramp.js';
import { Regression } from '../../dist/policy/forecast/regression.js';
import { each, megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { replay, runOf } = replayBench(folder.path);

describe('a ramp', () => {
  // A cycle costs 0.25, 0.5 and 1 J.
  const points = [250, 500, 1000].map((frequencyMhz) => ({
    frequencyMhz,
    powerW: frequencyMhz ** 2 * 1000,
    idleW: 0,
    switchUs: 0,
  }));
  const { costs } = wholeMachineCurve(new TableClock({ points }));
  const legs = [
    { work: 2e6, chance: 1, risk: 0.98 },
    { work: 2e6, chance: 0.01, risk: 0.02 },
  ];
  /** The steps that last, as milliseconds and megahertz. A ramp leaves 0.2% of its time free. */
  function stepsIn(ms, missJ) {
    const [{ steps }] = rampsFor(
      { legs, expectedWork: 2.02e6, missJ, leastSpeed: 0 },
      { costs, availableS: ms / 998, haltS: () => 0 },
    );
    return steps
      .filter(({ atS }, index) => (steps[index + 1]?.atS ?? 1) - atS > 1e-9)
      .map(({ atS, cost }) => [Number((atS * 1e3).toFixed(6)), cost.frequencyHz / 1e6]);
  }

  test('gives the time to the work that is sure to run', () => {
    // A steady 500 MHz would fit too. Instead the first leg takes 8 ms, and the second 2 ms if it comes to that.
    expect(stepsIn(10, 1e9)).toEqual([
      [0, 250],
      [8, 1000],
    ]);
  });

  test('keeps time for a long frame only where a miss costs more than that time saves', () => {
    // The second leg's 2 ms would run a million cycles at 250 MHz, not 500. That saves 250 kJ at a risk of 2%.
    const evenJ = 250e3 / 0.02;
    expect(stepsIn(8, 0.99 * evenJ)).toEqual([
      [0, 250],
      [8, 1000],
    ]);
    expect(stepsIn(8, 1.01 * evenJ)).toEqual([
      [0, 250],
      [4, 500],
      [6, 1000],
    ]);
  });
});

test('the regression finds the coefficients of an exact line', () => {
  const regression = new Regression([0, 0].map((coefficient) => ({ coefficient, variance: 1e6 })));
  for (const features of [
    [1, 2],
    [3, -1],
    [0.5, 4],
  ])
    regression.update(features, 2 * features[0] - 3 * features[1] - regression.predict(features));
  expect([...regression.coefficients]).toEqual([expect.closeTo(2, 3), expect.closeTo(-3, 3)]);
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

test("a steady type of frame does not hide another's jumps, and misses raise the price until they stop", async () => {
  // As in LD-CELP, three small frames come before a large one. One large frame in twenty has 15% more work.
  const rows = Array.from(
    { length: 500 },
    (_, at) => `${'small,300000\n'.repeat(3)}large,${at % 20 === 19 ? 46 : 40}00000\n`,
  );
  const missesUnder = async (policy) => (await runOf(policy, `type,cycles\n${rows.join('')}`)).summary.misses;
  // There are 25 such frames.
  expect(await missesUnder('forecast')).toBeLessThanOrEqual(5);
  expect(await missesUnder('forecast:price=0.2:misses=0.99')).toBeGreaterThan(20);
  expect(await missesUnder('forecast:price=0.2')).toBeLessThan(15);
});
