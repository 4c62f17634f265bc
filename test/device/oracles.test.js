import { describe, expect, it } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { bigLittle, clustersOf, play, point, times } from '../support/devices.js';
import { seededRandom } from '../support/random-program.js';
import { each } from '../support/replay.js';

const PERIOD_MS = 10;
const SEEDS = Array.from({ length: 40 }, (_, seed) => seed);

/** Two clusters of two points with powers in no order, and frames that the fastest finishes in time. */
function randomCase(seed, frames, migrationUs) {
  const random = seededRandom(seed);
  const pointsAt = (scale, ...mhz) => ({
    points: mhz.map((one) => point(one, scale * (one / 1000) ** 2 * (1 + 2 * random()))),
  });
  const device = bigLittle(pointsAt(0.02, 600, 1200), pointsAt(0.1, 800, 2000), { migrationUs });
  const ways = device.clusters.flatMap(({ name, capacity, points }) =>
    points.map(({ frequencyMhz, activeW }) => ({ name, activeW, msEach: 1000 / (capacity * frequencyMhz) })),
  );
  return { device, ways, megacycles: Array.from({ length: frames }, () => 1 + 14 * random() ** 2) };
}

describe('oracle+dvs on a device', () => {
  /** Tries every way for every frame, with a move costing 0.8 ms at the new power. */
  function leastMj(ways, [frame, ...later], from) {
    if (frame === undefined) return 0;
    const costs = ways.map(({ name, activeW, msEach }) => {
      const ms = frame * msEach + (from && from !== name ? 0.8 : 0);
      return ms > PERIOD_MS ? Infinity : ms * activeW + leastMj(ways, later, name);
    });
    return Math.min(...costs);
  }

  it('spends what brute force finds least, migrations included', async () => {
    let migrations = 0;
    for (const seed of SEEDS) {
      const { device, ways, megacycles } = randomCase(seed, 6, 800);
      const { summary } = await play(device, 'oracle+dvs', megacycles);
      expect([summary.misses, 1e3 * summary.energyJ]).toEqual([0, expect.closeTo(leastMj(ways, megacycles), 9)]);
      migrations += summary.device.migrations;
    }
    expect(migrations).toBeGreaterThan(SEEDS.length / 2);
  });

  it('stays on the big core where one light frame would not repay two moves', async () => {
    const on = async (migrationUs, megacycles) =>
      clustersOf(await play(bigLittle({}, {}, { migrationUs }), 'oracle+dvs', megacycles));
    // The light frame saves 0.2 mJ. The moves cost 0.5 W for their time.
    expect(await on(350, [8, 1, 8])).toEqual(['big', 'little', 'big']);
    expect(await on(450, [8, 1, 8])).toEqual(['big', 'big', 'big']);
  });

  it('keeps to the cluster that it is pinned to', async () => {
    expect(clustersOf(await play(bigLittle(), 'pin:cluster=big+oracle+dvs', [1, 1]))).toEqual(['big', 'big']);
  });

  it("finds that the Snapdragon's slowest clock is not its cheapest", async () => {
    const stream = { megacycles: times(5, 3.71 * 9), periodMs: 33 };
    const [oracle, slowest, fastest] = await Promise.all(
      ['oracle+dvs', 'pin+powersave', 'pin+performance'].map((one) => play(DEVICE_PRESETS.snapdragon865, one, stream)),
    );
    // The table gives 137 pJ a cycle at 300 MHz, 60 at 1,708.8 MHz and 64 at the top.
    expect([clustersOf(oracle)[4], each(oracle, 'frequencyHz', 1e-6)[4]]).toEqual(['little', 1708.8]);
    expect(slowest.summary.energyJ).toBeGreaterThan(fastest.summary.energyJ);
    expect(oracle.summary.energyJ / fastest.summary.energyJ).toBeGreaterThan(0.93);
  });
});

describe('yds on a device', () => {
  /** The least energy of some work in a time: one way alone, or two that fill the time between them. */
  function mixedMj(ways, work, ms) {
    const costs = ways.flatMap((slow) =>
      ways.map((fast) => {
        const share = Math.min((ms / work - fast.msEach) / (slow.msEach - fast.msEach), 1);
        if (work * fast.msEach > ms) return Infinity;
        const own = slow.msEach > fast.msEach ? share : 0;
        return work * (own * slow.msEach * slow.activeW + (1 - own) * fast.msEach * fast.activeW);
      }),
    );
    return Math.min(...costs);
  }

  it('mixes clusters and clocks inside a frame as brute force does', async () => {
    for (const seed of SEEDS) {
      const { device, ways, megacycles } = randomCase(seed, 4, 0);
      const { summary } = await play(device, 'yds', megacycles);
      const leastMj = megacycles.reduce((total, work) => total + mixedMj(ways, work, PERIOD_MS), 0);
      expect([summary.misses, 1e3 * summary.energyJ]).toEqual([0, expect.closeTo(leastMj, 4)]);
    }
  });

  it('shares a buffer out as a search over the ends of the frames does', async () => {
    for (const seed of SEEDS.slice(0, 12)) {
      const { device, ways, megacycles } = randomCase(seed, 3, 0);
      const { summary } = await play(device, 'yds', { megacycles, late: 'delay', bufferFrames: 1 });
      let searchedMj = Infinity;
      for (let first = 10; first <= 20; first += 0.125) {
        for (let second = 20; second <= 30; second += 0.125) {
          const spans = [first, second - first, 40 - second];
          searchedMj = Math.min(
            searchedMj,
            spans.reduce((mj, ms, at) => mj + mixedMj(ways, megacycles[at], ms), 0),
          );
        }
      }
      expect(summary.misses).toBe(0);
      expect(1e3 * summary.energyJ).toBeLessThan(searchedMj + 1e-4);
      expect(1e3 * summary.energyJ).toBeGreaterThan(0.99 * searchedMj);
    }
  });
});
