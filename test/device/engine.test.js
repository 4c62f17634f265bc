import { afterAll, describe, expect, it } from 'vitest';
import { resolveReplay, runReplay } from '../../dist/index.js';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { bigLittle, oneCluster, play, playAll, point, times } from '../support/devices.js';
import { seededRandom } from '../support/random-program.js';
import { each, megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { saved } = replayBench(folder.path);

const IDLING = [point(1000, 0.4, { idleW: 0.05 })];
const OFF = { name: 'off', powerW: 0.01, exitUs: 500, residencyUs: 5000 };
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('energy and sleep', () => {
  it('charges the active power while a frame runs, and the idle power until the next', async () => {
    const run = await play(oneCluster({ points: IDLING }), 'performance', { megacycles: [4, 2], memoryMs: [0, 1] });
    expect(each(run, 'timeS', 1e3)).toEqual([4, 3]);
    expect(each(run, 'energyJ', 1e3)).toEqual([1.9, 1.55]);
    expect(run.summary.device.meanPowerW).toBeCloseTo(3.45 / 20, 12);
    expect(run.summary.device.wakeUps).toBe(0);
  });

  it('sleeps through gaps that reach the residency, and wakes at the active power', async () => {
    const run = await play(oneCluster({ points: IDLING, idleStates: [OFF] }), 'performance', [4, 4, 6, 4]);
    expect(each(run, 'timeS', 1e3)).toEqual([4.5, 4.5, 6.5, 4]);
    expect(each(run, 'sleepS', 1e3)).toEqual([5.5, 5.5, 0, 6]);
    expect(each(run, 'energyJ', 1e3)).toEqual([1.855, 1.855, 2.775, 1.66]);
    expect(run.summary.device.wakeUps).toBe(3);
    expect(run.summary.device.timeInIdleStateS.only).toEqual({
      off: expect.closeTo(0.017, 12),
      awake: expect.closeTo(0.0035, 12),
    });
  });

  it('takes the deepest state that fits, within the limit on latency', async () => {
    const nap = { name: 'nap', powerW: 0.03, exitUs: 100, residencyUs: 1000 };
    const device = oneCluster({ points: IDLING, idleStates: [nap, OFF] });
    expect(each(await play(device, 'performance', [7, 2, 2]), 'timeS', 1e3)).toEqual([7.5, 2.1, 2.5]);
    expect(each(await play(device, 'teo:latency=499', [7, 2, 2]), 'timeS', 1e3)).toEqual([7.1, 2.1, 2.1]);
    expect(each(await play(device, 'teo:latency=0', [7, 2, 2]), 'timeS', 1e3)).toEqual([7, 2, 2]);
  });

  it('misses a deadline by the time to wake', async () => {
    const run = await play(oneCluster({ idleStates: [OFF] }), 'performance', [1, 9.6, 9.6]);
    expect(run.frames.map(({ missed }) => missed)).toEqual([false, true, false]);
  });

  it("charges a cluster's own power once while a core is awake, and each unused core its sleep", async () => {
    const points = [point(1000, 0.4, { idleW: 0.05, sharedW: 0.1 })];
    const device = oneCluster({ points, count: 3, idleStates: [{ ...OFF, exitUs: 0 }] });
    // 4 ms of 0.5 W and 6 of 0.01; then 6 ms of 0.5 W and 4 of 0.15. Two more cores add 0.2 mJ to each.
    expect(each(await play(device, 'performance', [4, 6]), 'energyJ', 1e3)).toEqual([2.26, 3.8]);
  });

  it('leaves the warm-up out of every figure', async () => {
    const { summary } = await play(oneCluster({ idleStates: [{ ...OFF, powerW: 0 }] }), 'performance', {
      megacycles: [4, 2, 2],
      warmupFrames: 1,
    });
    expect(summary.frames).toBe(2);
    expect(summary.device).toMatchObject({ wakeUps: 2, durationS: expect.closeTo(0.02, 12) });
    expect(summary.device.meanPowerW).toBeCloseTo(0.1, 12);
  });
});

describe('late frames', () => {
  const late = (rule) => play(oneCluster(), 'performance', { megacycles: [14, 7, 2], late: rule });

  it('abandons a frame when it is due, or lets it delay the next', async () => {
    const [dropped, delayed] = [await late('drop'), await late('delay')];
    expect(each(dropped, 'energyJ', 1e3)).toEqual([4, 2.8, 0.8]);
    expect(dropped.frames.map((frame) => frame.dropped ?? false)).toEqual([true, false, false]);
    expect(each(delayed, 'deadlineS', 1e3)).toEqual([10, 6, 9]);
    expect(delayed.summary.misses).toBe(2);
  });
});

describe('migration', () => {
  it('costs its time at the power of the new core, which must wake too', async () => {
    const device = bigLittle({}, { idleStates: [{ name: 'off', exitUs: 200 }] }, { migrationUs: 100 });
    // Only the second frame is too long for the little core.
    const run = await play(device, 'oracle+dvs', [4, 8, 4]);
    expect(run.frames.map(({ cluster }) => cluster)).toEqual(['little', 'big', 'little']);
    expect(each(run, 'timeS', 1e3)).toEqual([8, 8.3, 8.1]);
    expect(each(run, 'energyJ', 1e3)).toEqual([0.8, 3.32, 0.81]);
    expect(run.summary.device).toMatchObject({ migrations: 2, wakeUps: 1 });
    expect(run.summary.device.timeAtClockS).toEqual({
      little: { 1000: expect.closeTo(0.0161, 12) },
      big: { 1000: expect.closeTo(0.0083, 12) },
    });
  });
});

describe('several streams', () => {
  it('share one core evenly', async () => {
    const [short, long] = await playAll(oneCluster(), 'performance', [2, 2], [5, 9]);
    expect(each(short, 'timeS', 1e3)).toEqual([4, 4]);
    expect(each(long, 'timeS', 1e3)).toEqual([7, 11]);
    expect(each(short, 'energyJ', 1e3)).toEqual([0.8, 0.8]);
    expect([short.summary.misses, long.summary.misses]).toEqual([0, 1]);
  });

  it('keep their own periods', async () => {
    const [slow, fast] = await playAll(oneCluster(), 'performance', [6], { megacycles: [1, 1], periodMs: 5 });
    expect(each(fast, 'timeS', 1e3)).toEqual([2, 2]);
    expect(each(slow, 'timeS', 1e3)).toEqual([8]);
  });

  it("share a cluster's clock, which is the fastest that either asks for", async () => {
    const device = oneCluster({ count: 2, points: [point(500, 0.1), point(1000, 0.4)] });
    const [light, heavy] = await playAll(device, 'pin+oracle+dvs', [2], [8]);
    // Alone, the light stream would take 4 ms and 0.4 mJ.
    expect([each(light, 'timeS', 1e3), each(light, 'energyJ', 1e3)]).toEqual([[2], [0.8]]);
    expect(each(heavy, 'timeS', 1e3)).toEqual([8]);
  });
});

describe('heat', () => {
  const points = [point(500, 0.2), point(750, 0.6), point(1000, 2)];
  const thermal = { ambientC: 20, resistanceKPerW: 30, timeConstantS: 2, pollS: 0.1 };

  it('approaches the air plus the resistance times the power, by its time constant', async () => {
    const run = await play(oneCluster({ points }, { thermal }), 'performance', times(400, 5));
    for (const seconds of [1, 2, 4])
      expect(run.frames[100 * seconds - 1].temperatureC).toBeCloseTo(20 + 30 * (1 - Math.exp(-seconds / 2)), 6);
    expect(run.summary.device).toMatchObject({ throttledS: 0, firstThrottleS: undefined });
  });

  it('takes a point off at each poll above the trip while it warms, and frames then drop', async () => {
    const device = oneCluster({ points }, { thermal: { ...thermal, trips: [{ temperatureC: 50 }] } });
    const run = await play(device, 'performance', { megacycles: times(300, 9), late: 'drop' });
    // 1.8 W heads for 74 °C, and passes 50 °C after 2 ln(54 / 24) = 1.62 s. The next poll is at 1.7 s.
    expect(run.summary.device.firstThrottleS).toBeCloseTo(1.7, 9);
    expect(run.frames.findIndex(({ dropped }) => dropped)).toBe(170);
    expect(run.summary.device.peakTemperatureC).toBeCloseTo(74 - 54 * Math.exp(-0.85), 6);
    // At 0.6 W it heads for 38 °C, is at 50.3 °C by the next poll and under the trip by the one after.
    expect(each(run, 'frequencyHz', 1e-6).slice(169, 191)).toEqual([1000, ...times(20, 750), 1000]);
  });

  it('slows only the clusters that a trip names, and on down while it still warms', async () => {
    const trips = [{ temperatureC: 21, clusters: ['big'] }];
    const device = bigLittle({ points }, { points }, { thermal: { ...thermal, trips } });
    const on = async (cluster) => each(await play(device, `pin:cluster=${cluster}`, times(40, 4)), 'frequencyHz', 1e-6);
    expect((await on('big')).filter((_, frame) => frame % 10 === 0)).toEqual([1000, 750, 500, 500]);
    expect(await on('little')).toEqual(times(40, 1000));
  });
});

describe('any run', () => {
  const POLICIES = ['eas+schedutil', 'ondemand', 'adpf', 'sched-deadline', 'poet', 'forecast', 'oracle+dvs', 'yds'];

  it.each(POLICIES)('under %s accounts for every joule, cycle and second', async (policy) => {
    const random = seededRandom(18);
    // An oracle plays overloaded streams many times over.
    const spanMs = /oracle|yds/.test(policy) ? 100 : 400;
    for (const preset of Object.values(DEVICE_PRESETS)) {
      const top = Math.max(...preset.clusters.map(({ capacity }) => capacity));
      const streams = [10, 25, 4].map((periodMs) => ({
        periodMs,
        late: 'delay',
        megacycles: Array.from({ length: spanMs / periodMs }, () => top * periodMs * 1.2 * random()),
      }));
      const runs = await playAll(preset, policy, ...streams);
      const { meanPowerW, durationS, elapsedS, timeInIdleStateS } = runs[0].summary.device;
      expect(sum(runs.map(({ summary }) => summary.energyJ))).toBeCloseTo(meanPowerW * durationS, 9);
      for (const { name, count } of preset.clusters) {
        const busyS = sum(runs.map(({ summary }) => summary.device.timeOnClusterS[name]));
        expect(busyS + sum(Object.values(timeInIdleStateS[name]))).toBeCloseTo(count * elapsedS, 9);
      }
      for (const [stream, { frames }] of runs.entries()) {
        for (const [index, { cycles }] of frames.entries())
          expect(cycles + 1).toBeGreaterThan((1e6 * streams[stream].megacycles[index]) / top);
      }
    }
  });

  // A table charges the next frame for a switch made at a sleep, which a device makes while it is idle.
  const SWITCHES_US = {
    performance: 50,
    ondemand: 0,
    conservative: 0,
    schedutil: 0,
    pid: 50,
    dvs: 50,
    forecast: 50,
    yds: 0,
  };

  it.each(Object.entries(SWITCHES_US))(
    'on one core gives under %s what a table of operating points gives',
    async (policy, switchUs) => {
      const random = seededRandom(7);
      const file = saved('frames.csv', megacycles(Array.from({ length: 200 }, () => 1 + 8 * random())));
      const rows = [250, 500, 750, 1000].map((mhz) => point(mhz, (0.4 * mhz * mhz) / 1e6, { idleW: 0.01 }));
      const table = rows.map(({ frequencyMhz, activeW }) => `${frequencyMhz},${activeW},0.01,${switchUs}`);
      const opp = saved('opp.csv', `frequency_mhz,power_w,idle_power_w,switch_latency_us\n${table.join('\n')}\n`);
      const device = saved('board.json', JSON.stringify(oneCluster({ points: rows, switchUs })));
      const runOn = async (target) =>
        (await runReplay(resolveReplay({ file, ...target, deadline: '10ms', late: 'delay', policies: [policy] })))
          .runs[0];
      const [onTable, onDevice] = [await runOn({ opp }), await runOn({ device })];
      expect(each(onDevice, 'timeS', 1e3)).toEqual(each(onTable, 'timeS', 1e3));
      expect(onDevice.summary.energyJ).toBeCloseTo(onTable.summary.energyJ, 9);
    },
  );
});
