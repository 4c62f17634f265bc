import { describe, expect, it } from 'vitest';
import * as deviceParts from '../../dist/policy/device/parts.js';
import { parsePolicy } from '../../dist/policy/parse.js';
import { bigLittle, clustersOf, oneCluster, play, playAll, point, times } from '../support/devices.js';
import { each } from '../support/replay.js';

/** A point every 100 MHz, with power that grows as the square. */
const stepsTo = (topMhz, topW) =>
  Array.from({ length: topMhz / 100 }, (_, at) => point(100 * (at + 1), topW * ((100 * (at + 1)) / topMhz) ** 2));
const board = oneCluster({ points: stepsTo(1000, 1) });
/** The little cores have a quarter of the big ones' capacity, 256 of 1024. */
const phone = bigLittle({ points: stepsTo(1000, 0.1), count: 2 }, { points: stepsTo(2000, 2), count: 2 });

const megahertzOf = (run) => each(run, 'frequencyHz', 1e-6);
const lastOf = (values, count = 20) => [...new Set(values.slice(-count))];
/** Frames so short and close together that PELT's utilization is their duty cycle. */
const steady = (megacycles, frames = 600) => ({ megacycles: times(frames, megacycles), periodMs: 2 });

describe('eas', () => {
  it('keeps a task on the little cores while it leaves a fifth of them free, and no longer', async () => {
    // Of 4 million cycles in a period on a big core, 0.7 million are 179 of 1024, and 0.9 million are 230. The bound is 205.
    expect(lastOf(clustersOf(await play(phone, 'eas+schedutil', steady(0.7))))).toEqual(['little']);
    expect(lastOf(clustersOf(await play(phone, 'eas+schedutil', steady(0.9))))).toEqual(['big']);
  });

  it('chooses by the power of the energy model, and not by size', async () => {
    const thirsty = bigLittle({ points: stepsTo(1000, 1) }, { points: stepsTo(2000, 2) });
    expect(lastOf(clustersOf(await play(thirsty, 'eas+schedutil', steady(0.5))))).toEqual(['big']);
  });

  it('scales utilization by capacity, so that either cluster runs at 1.25 times what the work needs', async () => {
    // 0.45 million cycles in 2 ms are 225 MHz of a big core, and 450 MHz of a little one.
    expect(lastOf(megahertzOf(await play(phone, 'pin:cluster=big+schedutil', steady(0.45))))).toEqual([300]);
    expect(lastOf(megahertzOf(await play(phone, 'pin:cluster=little+schedutil', steady(0.45))))).toEqual([600]);
  });

  it('moves a task that outgrows its core in the middle of a frame', async () => {
    const run = await play(phone, 'eas+schedutil', { megacycles: [...times(100, 0.5), 400] });
    expect(clustersOf(run).slice(-2)).toEqual(['little', 'big']);
    // A little core alone would take 800 ms.
    expect(run.frames.at(-1).timeS).toBeLessThan(0.4);
  });

  it('puts two tasks on two cores of the cheaper cluster', async () => {
    const runs = await playAll(phone, 'eas+schedutil+limits:min=1GHz', steady(0.5), steady(0.5));
    expect(runs.map((run) => lastOf(clustersOf(run)))).toEqual([['little'], ['little']]);
    expect(runs.map((run) => lastOf(each(run, 'timeS', 1e3)))).toEqual([[1], [1]]);
  });

  it('places the work of a policy that does not', async () => {
    const [named, implied] = await Promise.all(
      ['eas+ondemand', 'ondemand'].map((one) => play(phone, one, steady(0.5))),
    );
    expect(implied.frames).toEqual(named.frames);
  });
});

describe('settings', () => {
  it('userspace rounds up to a point, or down to the top of a smaller cluster', async () => {
    expect(megahertzOf(await play(phone, 'pin:cluster=big+userspace:frequency=1.15GHz', [1]))).toEqual([1200]);
    expect(megahertzOf(await play(phone, 'pin+userspace:scaling_setspeed=1150000', [1]))).toEqual([1000]);
  });

  it('uclamp sets a ceiling under schedutil', async () => {
    expect(lastOf(megahertzOf(await play(board, 'uclamp:max=300', steady(1.5))))).toEqual([300]);
  });

  it('uclamp draws a small task to a big core, and holds a large one on a little core', async () => {
    expect(lastOf(clustersOf(await play(phone, 'uclamp:min=300', steady(0.1))))).toEqual(['big']);
    expect(lastOf(clustersOf(await play(phone, 'uclamp:max=240', steady(0.9))))).toEqual(['little']);
  });

  it('limits hold whatever asks, each on its own cluster', async () => {
    const on = async (policy) => lastOf(megahertzOf(await play(phone, `pin:cluster=big+${policy}`, [1, 1])));
    expect(await on('performance+limits:max=1.55GHz')).toEqual([1500]);
    expect(await on('powersave+limits:min=650MHz')).toEqual([700]);
    expect(await on('performance+limits:max=300MHz:cluster=little+limits:max=900MHz:cluster=big')).toEqual([900]);
  });

  it.each([
    ['ondemand:up_threshold=50:sampling_rate=20000:sampling_down_factor=3', 'ondemand:up=50:rate=20000:hold=3'],
    ['conservative:down_threshold=30:freq_step=10', 'conservative:down=30:step=10'],
    ['schedutil:rate_limit_us=500', 'schedutil:limit=500'],
    ['limits:scaling_max_freq=1200000', 'limits:max=1.2GHz'],
    ['sched-deadline:sched_runtime=2000000', 'sched-deadline:runtime=2ms'],
  ])('%s means %s', (sysfs, own) => {
    expect(parsePolicy(sysfs)[0].parameters).toEqual(parsePolicy(own)[0].parameters);
  });

  it.each([
    ['pin:cluster=bigg', /unknown cluster "bigg".*"big"/],
    ['uclamp:min=600:max=500', /make min the smaller/],
    ['userspace:frequency=3GHz', /give at most 2000MHz/],
    ['sched-deadline:runtime=10.1ms', /longer than the deadline.*give at most 10(\.0)? ms/],
    ['pin+eas', /pin and eas/],
    ['intra', /adapts the core.*--machine r10k/],
    ['mlp-resize', /adapts the core.*--machine p6/],
    ['queue-dvs', /adapts the core.*--machine gals/],
  ])('%s is refused', async (policy, message) => {
    await expect(play(phone, policy, [1])).rejects.toThrow(message);
  });
});

describe('adpf', () => {
  /** The floor after each frame. Frames take the given times, and end 10 ms apart, which is their deadline too. */
  function floorsOf(options, timesMs) {
    const [{ part, parameters }] = parsePolicy(`adpf:${options}`);
    const [system, task] = [{ nowS: 0 }, { timing: { periodS: 0.01, deadlineS: 0.01 } }];
    const hooks = part.onDevice({ system, parameters }).stream(task);
    return timesMs.map((timeMs, index) => {
      hooks.beforeFrame({ index });
      system.nowS = (index + 1) / 100;
      hooks.afterFrame({ index }, { timeS: timeMs / 1000 });
      return task.clampMin;
    });
  }

  it('adds 2 for each 100 µs late and 500 for each target of growth, and takes off 1 for each 100 µs early', () => {
    // Four steps late add 8, and 500 × 4 / 100. Then two, with no growth, add 4. Then it is three early.
    expect(floorsOf('rate=0:init=700:max=1024', [10, 10.4, 10.2, 9.7])).toEqual([700, 728, 732, 729]);
  });

  it('reports a late frame at once and every frame for a while after it, and batches only the rest', () => {
    const floors = floorsOf('rate=25000:init=100:kd=0', [...times(7, 9.9), 10.1, ...times(6, 9.9)]);
    // Frames are reported for 25 ms from the first that is on time, and then once over 25 ms have passed.
    expect(floors).toEqual([99, 98, 97, 97, 97, 96, 96, 98, 97, 96, 95, 95, 95, 94]);
  });

  it('brings frames that schedutil makes late into time', async () => {
    const stream = { megacycles: times(300, 2), periodMs: 20, deadlineMs: 6 };
    const [plain, hinted] = [
      await play(board, 'schedutil', stream),
      await play(board, 'adpf:slack=0.2+schedutil:hz=1000', stream),
    ];
    expect(plain.frames.slice(-100).filter(({ missed }) => missed)).toHaveLength(100);
    expect(hinted.frames.slice(-100).filter(({ missed }) => missed).length).toBeLessThan(50);
  });
});

describe('sched-deadline', () => {
  it('runs at the lowest clock that serves the bandwidth, with no headroom', async () => {
    const run = await play(board, 'sched-deadline:runtime=3.9ms', times(20, 2));
    expect(lastOf(megahertzOf(run), 10)).toEqual([400]);
  });

  it('throttles a frame that outruns its runtime until the next period', async () => {
    const run = await play(oneCluster(), 'sched-deadline:runtime=3ms', [2, 4]);
    expect(each(run, 'timeS', 1e3)).toEqual([2, 11]);
    expect(each(run, 'energyJ', 1e3)).toEqual([0.8, 1.6]);
  });

  it('runs the earliest deadline first, and adds the bandwidths of one core', async () => {
    const streams = [times(10, 3), { megacycles: times(20, 1), periodMs: 5 }];
    const [slow, fast] = await playAll(oneCluster(), 'sched-deadline', ...streams);
    expect([lastOf(each(slow, 'timeS', 1e3)), lastOf(each(fast, 'timeS', 1e3))]).toEqual([[4], [1]]);
    // 1.5 ms in every 10 and in every 5 come to 45%.
    const light = [times(50, 0.5), { megacycles: times(100, 0.5), periodMs: 5 }];
    const [scaled] = await playAll(board, 'sched-deadline:runtime=1.5ms', ...light);
    expect(lastOf(megahertzOf(scaled), 2)).toEqual([500]);
  });

  it('stays where it starts, if its runtime fits there', async () => {
    const on = async (runtime) =>
      lastOf(clustersOf(await play({ ...phone, startCluster: 'little' }, `sched-deadline:runtime=${runtime}`, [1, 1])));
    expect([await on('2.4ms'), await on('2.6ms')]).toEqual([['little'], ['big']]);
  });
});

describe('poet', () => {
  it('starts at the fastest, and then mixes two configurations so that a window takes its deadlines', async () => {
    const run = await play(bigLittle(), 'poet', times(200, 7.4));
    const window = { frames: run.frames.slice(-20) };
    expect(megahertzOf(run).slice(0, 20)).toEqual(times(20, 2000));
    // Seven frames of 14.8 ms and thirteen of 7.4 ms are the most of the cheaper that fit in 200 ms.
    expect(clustersOf(window)).toEqual([...times(7, 'little'), ...times(13, 'big')]);
    expect(each(window, 'timeS', 1e3)).toEqual([...times(7, 14.8), ...times(13, 7.4)]);
  });
});

it.each(Object.values(deviceParts).map(({ name, reactsTo }) => [name, reactsTo === 'deadline']))(
  '%s reads the deadline if it declares so: %s',
  async (name, declares) => {
    const timesUnder = async (deadlineMs) =>
      each(
        await play({ ...phone, startCluster: 'little' }, name, { megacycles: times(60, 2), deadlineMs }),
        'timeS',
        1e3,
      ).join();
    expect((await timesUnder(2)) !== (await timesUnder(9))).toBe(declares);
  },
);
