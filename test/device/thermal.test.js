import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ThermalZone } from '../../dist/engine/device/thermal.js';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { System } from '../../dist/policy/device/system.js';
import { bigLittle, oneCluster, play, point, streamOn, times } from '../support/devices.js';

/** With no time constant to speak of, each poll's temperature is its joules. A poll returns each cooling state. */
function zoneOf(device, trips) {
  const system = new System(device, times(device.clusters.length, streamOn(device, { megacycles: [1] })));
  const zone = new ThermalZone({ ambientC: 0, resistanceKPerW: 1, timeConstantS: 1e-6, pollS: 1, trips }, system);
  let totalJ = 0;
  const poll = (temperatureC, meteredW = []) => {
    zone.meteredJ.set(meteredW);
    totalJ += temperatureC;
    zone.poll(totalJ);
    return system.clusters.map(({ points, thermalHz }) => points.filter((one) => one.frequencyHz > thermalHz).length);
  };
  return { system, poll };
}

describe('step_wise', () => {
  const device = oneCluster({ points: [1, 2, 3, 4, 5].map((step) => point(200 * step, step / 10)) });
  const statesAt = (trips, temperatures) => {
    const { poll } = zoneOf(device, trips);
    return temperatures.map((temperatureC) => poll(temperatureC)[0]);
  };

  it('steps with the trend, keeps one step while the trip is crossed, and lets go below the hysteresis', () => {
    const trips = [{ temperatureC: 50, hysteresisK: 2 }];
    expect(statesAt(trips, [49, 50, 51, 52, 52, 51, 50, 49, 48, 48.5, 47.9, 49.9])).toEqual([
      0, 1, 2, 3, 3, 2, 1, 1, 1, 2, 0, 0,
    ]);
  });

  it("steps from the state that another trip has set, within each trip's cooling map", () => {
    const trips = [{ temperatureC: 50, coolingStates: { only: { max: 2 } } }, { temperatureC: 60 }];
    expect(statesAt(trips, [51, 52, 53, 61, 62, 61, 59, 58])).toEqual([1, 2, 2, 3, 4, 3, 2, 1]);
  });

  it('sees no trend in less than a millidegree', () => {
    expect(statesAt([{ temperatureC: 50 }], [51, 51.0001, 51.0002, 51.001])).toEqual([1, 1, 1, 2]);
  });

  it("throttles the Snapdragon's little cores too", () => {
    const { snapdragon865 } = DEVICE_PRESETS;
    expect(zoneOf(snapdragon865, snapdragon865.thermal.trips).poll(90)).toEqual([1, 1, 1]);
  });
});

const tableOf = (...watts) => [500, 750, 1000].map((mhz, at) => point(mhz, watts[at]));
const PAIR = bigLittle({ capacity: 1, points: tableOf(0.1, 0.3, 0.6) }, { count: 2, points: tableOf(0.4, 1, 2) });

describe('power_allocator', () => {
  // Linux's estimates are k_po = 1.5 W / 10 K = 0.15, k_pu = 0.3 and k_i = 0.03.
  const trips = [{ temperatureC: 70, powerBudget: { sustainableW: 1.5, switchOnC: 60 } }];
  const loaded = (device, ...utilizations) => {
    const { system, poll } = zoneOf(device, trips);
    for (const [at, cluster] of system.clusters.entries()) {
      cluster.point = cluster.points.at(-1);
      Object.assign(system.tasks[at], { cpu: cluster.cpus[0], pelt: { utilization: utilizations[at], estimate: 0 } });
    }
    return poll;
  };

  it('shares the budget by what each cluster asks for', () => {
    const poll = loaded(PAIR, 1024, 1024);
    // They ask for 0.6 W and 2 W. The budgets are 3.9 W, 2.1 W (0.48 and 1.62) and 1.14 W (0.26 and 0.88).
    expect([59, 62, 68, 72].map((temperatureC) => poll(temperatureC))).toEqual([
      [0, 0],
      [0, 0],
      [1, 1],
      [2, 2],
    ]);
  });

  it('integrates only above the trip, and forgets that below the switch-on temperature', () => {
    const poll = loaded(PAIR, 1024, 1024);
    for (const temperatureC of [...times(5, 72), ...times(20, 65)]) poll(temperatureC);
    // Five polls 2 K over leave -0.3 W. Of 1.2 W the shares are 0.28 and 0.92, and of 1.5 W they are 0.35 and 1.15.
    expect([70, 59, 70].map((temperatureC) => poll(temperatureC))).toEqual([
      [2, 2],
      [0, 0],
      [1, 1],
    ]);
  });

  it("passes on what a cluster cannot use, and divides a grant by the cluster's load", () => {
    // They ask for 0.6 W and 0.5 W. Of 1.5 W the little one can use 0.6, and 0.9 W is 3.6 W at a quarter's load.
    expect(loaded(PAIR, 1024, 256)(70)).toEqual([0, 0]);
    // Of 0.78 W at 74 °C they get 0.43 and 0.35, which is 1.42 W at that load.
    expect(loaded(PAIR, 1024, 256)(74)).toEqual([1, 1]);
  });

  it("goes by the kernel's energy model, and not by what the cores draw", () => {
    const believed = {
      ...PAIR,
      clusters: PAIR.clusters.map((own) => ({ ...own, energyModel: tableOf(0.1, 0.2, 0.3) })),
    };
    expect(loaded(believed, 1024, 1024)(72)).toEqual([0, 0]);
  });

  it('holds a busy core near the trip', async () => {
    const thermal = { resistanceKPerW: 30, timeConstantS: 1, trips };
    const points = [5, 6, 7, 8, 9, 10].map((step) => point(100 * step, step ** 3 / 400));
    const run = await play(oneCluster({ points }, { thermal }), 'performance', {
      megacycles: times(60, 100),
      periodMs: 100,
      late: 'delay',
    });
    // Unthrottled, its 2.5 W would hold it at 100 °C.
    expect(Math.abs(run.frames.at(-1).temperatureC - 70)).toBeLessThan(3);
  });
});

describe("the Pixel's thermal HAL", () => {
  const { pixel6 } = DEVICE_PRESETS;
  const trips = [{ ...pixel6.thermal.trips[0], coolingStates: undefined }];

  it("moves a cluster's allowance by what its meter reads over its share", () => {
    const { poll } = zoneOf(PAIR, trips);
    // At 41 °C the budget is 0.8 W. The little cluster draws 0.1 W, which leaves 0.7 W. The big one's allowance starts
    // at its 4 W, and goes to 2.7, 2.4, 2.1 and 1.8 W. Its two cores take 2 W in state 1.
    expect([2, 2, 1, 1, 1].map((bigW) => poll(41, [0.1, bigW]))).toEqual([
      [0, 0],
      [0, 1],
      [0, 1],
      [0, 1],
      [0, 2],
    ]);
  });

  it('releases one state a poll, and all of them 1.9 K below where it switched on', () => {
    const afterHeat = (temperatureC) => {
      const { poll } = zoneOf(PAIR, trips);
      for (const bigW of times(4, 2)) poll(41, [0.1, bigW]);
      return poll(temperatureC, [0.1, 0.4])[1];
    };
    expect([afterHeat(35.2), afterHeat(35)]).toEqual([1, 0]);
  });

  it('throttles below its trip, where the budget is 0.8 W and 0.4 W for each kelvin', () => {
    const bigAfter = (temperatureC, bigW) => {
      const { poll } = zoneOf(PAIR, trips);
      return times(2, bigW).map(() => poll(temperatureC, [0.1, bigW]))[1][1];
    };
    expect([bigAfter(36.9, 3), bigAfter(39, 1.49), bigAfter(39, 1.51)]).toEqual([0, 0, 1]);
  });

  it('stops at its ceilings, goes to them at once at 46.5 °C, and to the slowest clocks at 52 °C', () => {
    const hot = zoneOf(pixel6, pixel6.thermal.trips);
    expect(
      times(30, 44)
        .map((temperatureC) => hot.poll(temperatureC, [5, 5, 5]))
        .at(-1),
    ).toEqual([8, 11, 14]);
    const { poll } = zoneOf(pixel6, pixel6.thermal.trips);
    expect([46.5, 52, 50.2, 50, 45.2, 45].map((temperatureC) => poll(temperatureC))).toEqual([
      [8, 11, 14],
      [10, 13, 16],
      [10, 13, 16],
      [8, 11, 14],
      [8, 11, 14],
      [0, 0, 0],
    ]);
  });

  it('never moves a cap by more than one state a poll while it is on', () => {
    const readings = fc.tuple(fc.integer({ min: 37, max: 60 }), fc.array(fc.nat(6000), { minLength: 3, maxLength: 3 }));
    const property = fc.property(fc.array(readings, { maxLength: 30 }), (all) => {
      const { poll } = zoneOf(pixel6, trips);
      const states = [
        [0, 0, 0],
        ...all.map(([temperatureC, mw]) =>
          poll(
            temperatureC,
            mw.map((one) => one / 1e3),
          ),
        ),
      ];
      return states.slice(1).every((now, at) => now.every((state, own) => Math.abs(state - states[at][own]) <= 1));
    });
    fc.assert(property, { seed: 7, numRuns: 50 });
  });
});
