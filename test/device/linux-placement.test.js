import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { EnergyModel } from '../../dist/policy/device/energy-model.js';
import { bigLittle, clustersOf, oneCluster, play, playAll, point, times } from '../support/devices.js';
import { each } from '../support/replay.js';

const lastOf = (values, count = 20) => [...new Set(values.slice(-count))];
const { pixel6 } = DEVICE_PRESETS;

describe("the kernel's energy model", () => {
  it("is the tree's coefficient times V² f, and costs a state by its power over its performance", () => {
    // 70 × 618² × 738 / 10⁶ = 19,730 µW, at a performance of 160 × 738 / 1803 = 65.
    expect(pixel6.clusters[0].energyModel[2]).toEqual({ frequencyMhz: 738, activeW: 0.01973 });
    expect(new EnergyModel(pixel6.clusters[0], 160).costAt(65)).toBe(3035);
    // 284 × 506² × 400 / 10⁶ = 29,085 µW, at 498 × 400 / 2253 = 88.
    expect(new EnergyModel(pixel6.clusters[1], 498).costAt(65)).toBe(3305);
  });

  it('places the work, which then costs what was measured', async () => {
    // A million cycles take 2 ms at 1 W on little, and 1 ms at 0.4 W on big. The kernel takes little to draw 0.1 W.
    const measured = { points: [point(1000, 1)] };
    const believed = bigLittle({ ...measured, energyModel: [point(1000, 0.1)] });
    const [misled, informed] = [believed, bigLittle(measured)].map((device) => play(device, 'schedutil', times(60, 1)));
    expect((await misled).frames.at(-1)).toMatchObject({ cluster: 'little', energyJ: expect.closeTo(0.002, 12) });
    expect((await informed).frames.at(-1)).toMatchObject({ cluster: 'big', energyJ: expect.closeTo(0.0004, 12) });
  });

  it('makes the governors skip a point that costs no less than a faster one, unless a cap leaves no other', async () => {
    // A cycle costs 0.2, 0.2 and 0.4 nJ.
    const points = [point(250, 0.05), point(500, 0.1), point(1000, 0.4)];
    const clockUnder = async (policy, energyModel) =>
      (await play(oneCluster({ points, energyModel }), policy, times(60, 0.1))).frames.at(-1).frequencyHz / 1e6;
    for (const governor of ['schedutil', 'ondemand', 'conservative']) {
      expect(await clockUnder(governor, points)).toBe(500);
      expect(await clockUnder(`${governor}+limits:max=250MHz`, points)).toBe(250);
      expect(await clockUnder(governor, undefined)).toBe(250);
    }
    expect(await clockUnder('powersave', points)).toBe(250);
  });

  it('never costs a higher performance less, once inefficient states are skipped', () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 2000 }), { minLength: 1, maxLength: 8 }), (milliwatts) => {
        const points = milliwatts.map((power, at) => point(128 * (at + 1), power / 1000));
        const model = new EnergyModel({ points, energyModel: points }, 128 * points.length);
        return points.every((_, at) => model.costAt(128 * at) <= model.costAt(128 * (at + 1)));
      }),
      { seed: 28 },
    );
  });
});

describe('without schedutil', () => {
  const startingOn = (startCluster) => bigLittle({}, {}, { startCluster });

  it.each(['performance', 'powersave', 'ondemand', 'eas+ondemand', 'conservative', 'userspace', 'dvs', 'pid'])(
    '%s leaves a light task where it starts, which is the fastest cluster unless the device says',
    async (policy) => {
      const clustersFrom = async (start) => lastOf(clustersOf(await play(startingOn(start), policy, times(30, 0.2))));
      expect([await clustersFrom(undefined), await clustersFrom('little')]).toEqual([['big'], ['little']]);
    },
  );

  it('a task that has outgrown its core does not come back', async () => {
    const stream = [...times(10, 9), ...times(50, 0.2)];
    const lastUnder = async (policy) => clustersOf(await play(startingOn('little'), policy, stream)).at(-1);
    expect([await lastUnder('performance'), await lastUnder('schedutil')]).toEqual(['big', 'little']);
  });

  it('tasks start on idle cores, and on another cluster once those run out', async () => {
    const runs = await playAll(bigLittle({ count: 2 }, { count: 2 }), 'performance', [1], [1], [1]);
    expect(runs.flatMap(clustersOf)).toEqual(['big', 'big', 'little']);
  });
});

it('cores of one capacity have no energy-aware scheduling, even under schedutil', async () => {
  const twins = bigLittle({ capacity: 1 }, { points: [point(1000, 0.4)] }, { startCluster: 'big' });
  const run = await play(twins, 'schedutil', times(30, 1));
  expect(lastOf(clustersOf(run))).toEqual(['big']);
});

describe('a misfit task', () => {
  // The capacities are 128, 160 and 1024. A task starts at half of its core's, and outgrows it at 103.
  const threeWith = (mid) => ({
    name: 'three',
    startCluster: 'little',
    clusters: [
      { name: 'little', capacity: 1, points: [point(1000, 0.1)] },
      { name: 'mid', capacity: 1.25, points: [point(1000, 0.2)], ...mid },
      { name: 'big', capacity: 8, points: [point(1000, 2)] },
    ],
  });
  const timesMsOn = async (device) => {
    const { timeOnClusterS } = (await play(device, 'performance', { megacycles: [200], periodMs: 500 })).summary.device;
    return [timeOnClusterS.little, timeOnClusterS.mid].map((timeS) => Math.round(1000 * timeS));
  };

  it('climbs through each faster cluster, at the first tick at which it leaves under a fifth free', async () => {
    // Utilization is 1024 − 960 × 2^(−t / 33.55 ms) of scaled time, as of a tick before which a period has ended.
    // That is 93 at 12 ms and 112 at 20 ms. On mid it outgrows 128 with the next period, at 28 ms.
    expect(await timesMsOn(threeWith({}))).toEqual([20, 8]);
  });

  it('passes over a cluster that is no more than a twentieth faster', async () => {
    expect(await timesMsOn(threeWith({ capacity: 1.05 }))).toEqual([20, 0]);
  });

  it('goes by the numbers of the CPUs', async () => {
    expect(await timesMsOn(threeWith({ cpus: [7] }))).toEqual([20, 0]);
  });
});

describe("SCHED_DEADLINE's admission", () => {
  const under = (device, runtime, ...streams) => playAll(device, `sched-deadline:runtime=${runtime}`, ...streams);

  it("allows 95% of all the cores' capacity, less 5% of each core for fair tasks", async () => {
    // One core leaves 0.9. With a core of a quarter the capacity beside it, 0.95 × 1.25 − 0.1 = 1.0875.
    await under(oneCluster(), '9ms', [1]);
    await expect(under(oneCluster(), '9.1ms', [1])).rejects.toThrow(/too little capacity; give at most 9(\.0+)? ms/);
    await under(bigLittle(), '10ms', [1]);
    await under(bigLittle(), '5.4ms', [1], [1]);
    await expect(under(bigLittle(), '5.5ms', [1], [1])).rejects.toThrow(/give at most 5\.4\d* ms/);
  });

  it('lets a profiled frame use the whole period where there is a second core', async () => {
    const run = await play(oneCluster({ count: 2 }), 'sched-deadline', [9.8, 9.8]);
    expect(each(run, 'timeS', 1e3)).toEqual([9.8, 9.8]);
  });

  it('cuts profiled runtimes in proportion', async () => {
    // Both want 6.3 ms, and get 4.5. The first is throttled after that, and does its last 1.5 ms in the next period.
    const [first] = await playAll(oneCluster(), 'sched-deadline', [6], [6]);
    expect(each(first, 'timeS', 1e3)).toEqual([11.5]);
  });
});
