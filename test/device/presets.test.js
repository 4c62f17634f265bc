import { describe, expect, it } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { play } from '../support/devices.js';

/** The mean power of one core that never idles, before heat can act. */
async function fullLoadMw(device, { name, capacity }, frequencyMhz) {
  const policy = `pin:cluster=${name}+userspace:frequency=${frequencyMhz}MHz`;
  const { summary } = await play(device, policy, [capacity * frequencyMhz * 0.01, capacity * frequencyMhz * 0.01]);
  return 1e3 * (summary.energyJ / summary.device.elapsedS);
}

describe('the built-in devices', () => {
  it.each(Object.keys(DEVICE_PRESETS))("%s draws its table's power at every point", async (name) => {
    const device = DEVICE_PRESETS[name];
    for (const cluster of device.clusters) {
      for (const { frequencyMhz, activeW, sharedW = 0 } of cluster.points)
        expect(await fullLoadMw(device, cluster, frequencyMhz)).toBeCloseTo(1e3 * (activeW + sharedW), 6);
    }
  });

  it.each([
    // Wattson's rows, the little core's with its cluster's static power.
    ['pixel6', 'little', 300, 21.8 + 3.7],
    ['pixel6', 'little', 1803, 343 + 35.7],
    ['pixel6', 'mid', 1328, 146.8],
    ['pixel6', 'big', 2802, 1942.9],
    // freqbench's rows.
    ['snapdragon865', 'little', 300, 41.053],
    ['snapdragon865', 'little', 403.2, 49.21],
    // The device trees' coefficient, times the square of the voltage, times the clock.
    ['rk3399', 'little', 1416, 0.1 * 1.125 ** 2 * 1416],
    ['rk3399', 'big', 408, 0.436 * 0.825 ** 2 * 408],
    ['rk3588', 'little', 1008, 0.228 * 0.675 ** 2 * 1008],
    ['rk3588', 'big', 2400, 0.416 * 2400],
  ])('%s on %s at %d MHz draws what its source says', async (name, clusterName, mhz, milliwatts) => {
    const device = DEVICE_PRESETS[name];
    const cluster = device.clusters.find((one) => one.name === clusterName);
    expect(Math.abs((await fullLoadMw(device, cluster, mhz)) - milliwatts)).toBeLessThan(0.1);
  });
});
