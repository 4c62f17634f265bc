import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { Pelt } from '../../dist/policy/governors/pelt.js';
import { bigLittle, oneCluster, play, playAll, point, times } from '../support/devices.js';
import { each } from '../support/replay.js';

/** A point every 100 MHz up to 1 GHz. An idle core draws a hundredth of a watt for each. */
const points = Array.from({ length: 10 }, (_, at) => point(100 * (at + 1), 1, { idleW: 0.01 * (at + 1) }));
const board = oneCluster({ points });
const megahertzOf = (run) => each(run, 'frequencyHz', 1e-6);

describe('uclamp', () => {
  it('keeps its ceiling on a core that has gone idle', async () => {
    // Utilization starts at 50%, so without the ceiling the first sleeps would ask for more than 300 MHz.
    const { frames } = await play(board, 'uclamp:max=300', { megacycles: times(4, 1.5), periodMs: 20 });
    // 5 ms at 1 W, and 15 ms idle at 300 MHz.
    expect(frames[1]).toMatchObject({ frequencyHz: 3e8, energyJ: expect.closeTo(0.005 + 0.015 * 0.03, 12) });
  });

  it('raises the clock to its floor at the first tick, and not at the wake-up', async () => {
    // Frames arrive on a tick, far apart. 4 ms at 100 MHz leave 0.5 million cycles for 500 MHz.
    const lastMs = async (megacycles) =>
      each(await play(board, 'uclamp:min=512', { megacycles: times(30, megacycles), periodMs: 200 }), 'timeS', 1e3).at(
        -1,
      );
    expect([await lastMs(0.3), await lastMs(0.9)]).toEqual([3, 5]);
  });
});

describe('schedutil', () => {
  it('counts the time that tasks wait for a shared core', async () => {
    // Two tasks of 0.3 ms in 2 at the top clock use 30%, for which 400 MHz would do. Each also waits 15%: 1.25 × 60%.
    const stream = { megacycles: [...times(100, 0), ...times(200, 0.3)], periodMs: 2 };
    expect(megahertzOf((await playAll(board, 'schedutil', stream, stream))[0]).at(-1)).toBe(800);
  });

  it('does not count the time that a core takes to wake', async () => {
    // 1.25 × 0.45 / 2 is 281 MHz. The 0.4 ms of waking, at 300 MHz, would add 75 MHz.
    const sleepy = oneCluster({ points, idleStates: [{ name: 'off', exitUs: 400 }] });
    expect(megahertzOf(await play(sleepy, 'schedutil', { megacycles: times(300, 0.45), periodMs: 2 })).at(-1)).toBe(
      300,
    );
  });

  it('lowers the clock of a cluster that the work has left', async () => {
    const big = { points: [point(1000, 0.4), point(2000, 1.6, { idleW: 1 })] };
    const run = await play(bigLittle({}, big), 'schedutil:limit=500000', times(100, 2.5));
    // The rate limit holds big at its top until after the task has gone. Little alone takes 5 ms at 0.1 W.
    expect(run.frames.at(-1)).toMatchObject({ cluster: 'little', energyJ: expect.closeTo(0.0005, 12) });
  });
});

it('performance keeps a cluster without work at its top clock too', async () => {
  const little = { points: [point(500, 0.1, { idleW: 0.01 }), point(1000, 0.2, { idleW: 0.05 })] };
  // 0.8 mJ on big, and 10 ms of little's 50 mW.
  expect(each(await play(bigLittle(little), 'performance', [1]), 'energyJ', 1e3)).toEqual([1.3]);
});

describe('conservative', () => {
  /** Frames of memory time alone, which fill the given shares of their sampling periods. */
  const clocksUnder = async (limits, ...shares) => {
    const stream = { megacycles: shares.map(() => 0), memoryMs: shares.map((share) => 8 * share), periodMs: 8 };
    return megahertzOf(await play(board, `conservative:step=20+limits:${limits}`, stream));
  };

  it('starts from a cap, and steps by a share of it', async () => {
    expect(await clocksUnder('max=500MHz', ...times(6, 0.1))).toEqual([500, 400, 300, 200, 100, 100]);
  });

  it('rises from a floor, below which it has not sunk', async () => {
    const clocks = await clocksUnder('min=600MHz', ...times(6, 0.1), ...times(3, 0.9));
    expect(clocks).toEqual([1000, 800, 600, 600, 600, 600, 600, 800, 1000]);
  });
});

describe("teo's limit on latency", () => {
  const sleepsUnder = async (device, latency) =>
    (await play(device, `teo:latency=${latency}`, [1, 1])).summary.device.wakeUps > 0;

  it.each([
    [{ entryUs: 70, exitUs: 160 }, 230],
    [{ entryUs: 70, exitUs: 160, wakeupUs: 200 }, 200],
    [{ exitUs: 160 }, 160],
  ])('holds %o against %i µs', async (state, latencyUs) => {
    const device = oneCluster({ idleStates: [{ name: 'off', ...state }] });
    expect([await sleepsUnder(device, latencyUs - 1), await sleepsUnder(device, latencyUs)]).toEqual([false, true]);
  });

  it('forbids every state of the Pixel 6 at 190 µs', async () => {
    const { timeInIdleStateS } = (await play(DEVICE_PRESETS.pixel6, 'teo:latency=190', [1, 1])).summary.device;
    expect(Object.values(timeInIdleStateS).map(({ off }) => off)).toEqual([0, 0, 0]);
  });
});

describe('PELT', () => {
  /** The kernel's whole numbers: microseconds of 1024 ns, 32-bit factors of decay, and a greatest sum of 47,742. */
  function fixedPointUtilization(spans) {
    const factors = Array.from({ length: 32 }, (_, n) => Math.floor((2 ** 32 - 1) * 0.5 ** (n / 32)));
    const decayed = (value, n) => Math.floor((Math.floor(value / 2 ** (n >> 5)) * factors[n % 32]) / 2 ** 32);
    let [sum, contribution, utilization] = [512 * 46_718, 0, 512];
    for (const [units, isRunning] of spans) {
      const [periods, rest] = [(contribution + units) >> 10, (contribution + units) % 1024];
      const whole = 47_742 - decayed(47_742, periods) - 1024;
      const added = periods > 0 ? decayed(1024 - contribution, periods) + whole + rest : units;
      sum = (periods > 0 ? decayed(sum, periods) : sum) + (isRunning ? 1024 * added : 0);
      contribution = rest;
      if (periods > 0) utilization = Math.floor(sum / (46_718 + rest));
    }
    return utilization;
  }

  it("stays within 2 of 1024 of the kernel's fixed-point arithmetic", () => {
    const span = fc.tuple(fc.integer({ min: 1, max: 20_000 }), fc.boolean());
    fc.assert(
      fc.property(fc.array(span, { maxLength: 60 }), (spans) => {
        const pelt = new Pelt();
        for (const [units, isRunning] of spans) {
          if (isRunning) pelt.run(1.024 * units + 1e-6, 1);
          else pelt.idle(1.024 * units + 1e-6);
        }
        return Math.abs(pelt.utilization - fixedPointUtilization(spans)) <= 2;
      }),
      { seed: 28, numRuns: 300 },
    );
  });

  it('keeps its estimate while the task waits for a rival, or is above its core', () => {
    const estimateAfter = (runningShare, capacity) => {
      const pelt = new Pelt();
      pelt.sleep();
      pelt.idle(33_555);
      pelt.run(2100, 1, runningShare);
      pelt.sleep(capacity);
      return pelt.estimate;
    };
    // 512 halves, and two periods of running make it 288. A quarter of the way there is 456.
    expect([estimateAfter(1, 1024), estimateAfter(0.5, 1024), estimateAfter(1, 256)]).toEqual([456, 512, 512]);
  });
});
