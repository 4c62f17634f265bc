import { sum } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { oppTableOf } from '../../dist/machine/devices/device.js';
import { withOracleGaps } from '../../dist/results/summary.js';
import { replayPolicy } from '../../dist/study/jobs/replay-policy.js';
import { oneCluster, play, playAll, point, streamOn, times } from '../support/devices.js';
import { randomCase } from '../support/random-devices.js';

const ORACLES = ['oracle+dvs', 'yds'];
const totalOf = (runs, key) => sum(runs, ({ summary }) => summary[key]);
const forSeeds = (numRuns, check) =>
  fc.assert(fc.asyncProperty(fc.nat(1e6), check), { seed: 1, numRuns, endOnFailure: true });

/** A random case, cut to its first frames. */
function shortCase(kind, seed, frames) {
  const { device, streams } = randomCase(kind, seed);
  const cut = ({ megacycles, memoryMs, ...rest }) => ({
    ...rest,
    megacycles: megacycles.slice(0, frames),
    memoryMs: memoryMs.slice(0, frames),
  });
  return { device, streams: streams.map(cut) };
}

test.each(ORACLES)('%s raises the clock ahead of a frame that has no time for a switch', async (policy) => {
  const points = [point(1000, 0.1), point(2000, 0.8)];
  const idleStates = [{ name: 'off', powerW: 0, exitUs: 300, residencyUs: 3000 }];
  // The heavy frame takes 9.6 ms at the top clock, and waking 0.3 ms of the 0.4 ms that are left.
  const { summary, frames } = await play(oneCluster({ points, idleStates, switchUs: 500 }), policy, [2, 19.2, 2]);
  expect([summary.misses, frames[0].frequencyHz, frames[2].frequencyHz]).toEqual([0, 1e9, 1e9]);
});

test('two streams on one core are planned for the work of both', async () => {
  const device = oneCluster({ points: [point(500, 0.05), point(1000, 0.2), point(2000, 1.6)] });
  const runs = await playAll(device, 'oracle+dvs', times(3, 4.9), times(3, 4.9));
  // Each would fit alone at 500 MHz. Together they take 9.8 ms of each period at 1 GHz.
  expect([totalOf(runs, 'misses'), totalOf(runs, 'energyJ')]).toEqual([0, expect.closeTo(3 * 9.8e-3 * 0.2, 9)]);
});

test('on a table, the oracles miss no more than performance, and spend no more if they miss as many', async () => {
  await forSeeds(40, async (seed) => {
    const { device, streams } = shortCase('table', seed, 10);
    const { timing, demands } = streamOn(device, streams[0]);
    const scoreOf = async (policy) => {
      const request = { log: demands[0], machine: oppTableOf(device.clusters[0]), timing, policy, partSources: {} };
      const { columns, energyByUnitJ } = await replayPolicy(request, {});
      return { misses: sum(columns.flags, (flags) => flags & 1), energyJ: energyByUnitJ.active + energyByUnitJ.idle };
    };
    const top = await scoreOf('performance');
    for (const policy of ORACLES) {
      const { misses, energyJ } = await scoreOf(policy);
      expect(misses).toBeLessThanOrEqual(top.misses);
      if (misses === top.misses) expect(energyJ).toBeLessThanOrEqual(top.energyJ * (1 + 1e-9));
    }
  });
});

test.each([
  ['device', 24, 10],
  ['streams', 4, 4],
  ['heat', 3, 16],
])(
  'in random %s cases no oracle is later than performance, and a gap comes only from a bound',
  async (kind, cases, frames) => {
    let gaps = 0;
    await forSeeds(cases, async (seed) => {
      const { device, streams } = shortCase(kind, seed, frames);
      if (device.thermal) device.thermal.startC = 50;
      const byPolicy = new Map();
      for (const policy of [...ORACLES, 'performance', 'powersave', 'schedutil', 'forecast'])
        byPolicy.set(policy, await playAll(device, policy, ...streams));
      const total = (policy, key) => totalOf(byPolicy.get(policy), key);
      for (const policy of ORACLES) expect(total(policy, 'misses')).toBeLessThanOrEqual(total('performance', 'misses'));

      const { oracle, runs } = withOracleGaps([...byPolicy.values()].flat());
      expect(runs.every(({ summary }) => 'oracleGap' in summary === (oracle !== undefined))).toBe(true);
      if (!oracle) return;
      gaps++;
      for (const { policy, summary } of runs) {
        expect(total(policy, 'misses')).toBeGreaterThanOrEqual(total(oracle, 'misses'));
        if (total(policy, 'misses') === total(oracle, 'misses')) expect(summary.oracleGap).toBeGreaterThan(-2e-9);
      }
    });
    expect(gaps).toBeGreaterThan(cases / 2);
  },
);
