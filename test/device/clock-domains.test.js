import { describe, expect, it } from 'vitest';
import { flagLayer } from '../../dist/base/settings/layer.js';
import { clockDomainsOf } from '../../dist/machine/devices/device.js';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { resolveDevice } from '../../dist/study/request/device.js';
import { bigLittle, clustersOf, play, playAll, point, times } from '../support/devices.js';

const { rk3588, pixel6 } = DEVICE_PRESETS;
const extended = (...layers) =>
  resolveDevice(
    layers.map((settings) => flagLayer('test', settings)),
    'capacity',
  );
const domainsOf = (device) => clockDomainsOf(device).map(({ cluster }) => `${cluster.count} ${cluster.name}`);

describe('a cluster with two clock domains', () => {
  const split = bigLittle({}, { count: 2, coresPerClock: 1 });

  it('is what the RK3588 has, whatever count a file gives it', () => {
    expect(domainsOf(rk3588)).toEqual(['4 little', '2 big', '2 big']);
    expect(domainsOf(extended(rk3588, { clusters: { big: { count: 3 } } }))).toEqual(['4 little', '2 big', '1 big']);
  });

  it('lets a light stream run slowly beside a heavy one', async () => {
    const energiesOn = async (device) =>
      (await playAll(device, 'pin:cluster=big+oracle+dvs', times(10, 18), times(10, 4))).map(
        ({ summary }) => summary.energyJ,
      );
    // A million cycles cost 0.8 mJ at 2 GHz, which the heavy stream needs, and 0.4 mJ at 1 GHz.
    expect(await energiesOn(split)).toEqual([expect.closeTo(0.144, 9), expect.closeTo(0.016, 9)]);
    expect((await energiesOn(bigLittle({}, { count: 2 })))[1]).toBeCloseTo(0.032, 9);
  });

  it('has one name in limits, in frames and in the summary', async () => {
    const runs = await playAll(split, 'pin:cluster=big+limits:cluster=big:max=1GHz', times(5, 4), times(5, 6));
    expect(runs.map(clustersOf)).toEqual(times(2, times(5, 'big')));
    expect(runs.map(({ summary }) => summary.device.timeAtClockS)).toEqual([
      { little: {}, big: { 1000: expect.closeTo(0.02, 9) } },
      { little: {}, big: { 1000: expect.closeTo(0.03, 9) } },
    ]);
    // The two cores have 100 ms between them, and run for 50.
    expect(runs[0].summary.device.timeInIdleStateS.big).toEqual({ awake: expect.closeTo(0.05, 9) });
  });

  it.each(['forecast', 'yds', 'poet'])('changes nothing for one stream under %s', async (policy) => {
    const megacycles = Array.from({ length: 30 }, (_, frame) => 10 + ((frame * 7) % 23));
    const whole = extended(rk3588, { clusters: { big: { coresPerClock: 4 } } });
    const [two, one] = await Promise.all([rk3588, whole].map((device) => play(device, policy, megacycles)));
    expect(two.summary.energyJ).toBeCloseTo(one.summary.energyJ, 9);
  });
});

describe('a file that extends a device', () => {
  it('may change a count without listing the CPUs again', () => {
    const juno = bigLittle({ count: 4, cpus: [0, 3, 4, 5] }, { count: 2, cpus: [1, 2] });
    const { clusters } = extended(juno, { clusters: { little: { count: 2 }, big: { count: 3 } } });
    expect(clusters.map(({ cpus }) => cpus)).toEqual([
      [0, 3],
      [1, 2, 6],
    ]);
  });

  it("may list clusters of its own under the Pixel's trips", () => {
    const { thermal } = extended(pixel6, { clusters: [{ name: 'soc', points: [point(1000, 0.4)] }] });
    expect(thermal.trips.map(({ temperatureC, coolingStates }) => coolingStates ?? temperatureC)).toEqual([
      41, 45, 46.5, 52,
    ]);
  });
});
