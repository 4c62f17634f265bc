import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DeviceLoop } from '../../dist/engine/device/device-loop.js';
import { DEVICE_PRESETS } from '../../dist/machine/devices/presets.js';
import { DevicePolicy } from '../../dist/policy/device/device-policy.js';
import { System } from '../../dist/policy/device/system.js';
import { CoreSpeeds } from '../../dist/policy/forecast/core-speeds.js';
import { bigLittle, clustersOf, oneCluster, play, point, streamOn, times } from '../support/devices.js';

/** Runs forecast, and returns each frame's plan with all its later steps. */
function plansOn(device, stream) {
  const system = new System(device, [stream]);
  const policy = new DevicePolicy('forecast', system);
  const [planner] = policy.planners;
  const plan = planner.plan.bind(planner);
  const plans = [];
  const stepsOf = ({ cluster, frequencyHz, timer }) => [
    [cluster, frequencyHz, timer?.atS],
    ...(timer ? stepsOf(timer.fire()) : []),
  ];
  // Firing a plan's timers uses it up, so the frame runs on a second one.
  planner.plan = (frame) => {
    plans.push(stepsOf(plan(frame)));
    return plan(frame);
  };
  const loop = new DeviceLoop(system, policy, () => {});
  expect(loop.advance(1e6)).toBe(true);
  return plans;
}

test.each(['pixel6', 'snapdragon865'])('on %s, neither a frame nor those after it can change its plan', (name) => {
  const device = DEVICE_PRESETS[name];
  const frames = fc.array(fc.record({ work: fc.integer({ min: 5, max: 250 }), memoryMs: fc.nat(2) }), {
    minLength: 1,
    maxLength: 6,
  });
  const plansFor = (all) => {
    const stream = { megacycles: all.map(({ work }) => work), memoryMs: all.map(({ memoryMs }) => memoryMs) };
    return plansOn(device, streamOn(device, { ...stream, late: 'delay' }));
  };
  fc.assert(
    fc.property(frames, frames, frames, (past, future, otherFuture) => {
      const [plans, otherPlans] = [future, otherFuture].map((rest) => plansFor([...past, ...rest]));
      expect(plans.slice(0, past.length + 1)).toEqual(otherPlans.slice(0, past.length + 1));
    }),
    { seed: 1, numRuns: 15 },
  );
});

describe('the choice of cluster', () => {
  const later = (run) => ({ ...run, frames: run.frames.slice(10) });
  const meanMj = ({ frames }) => (1e3 * frames.reduce((sum, { energyJ }) => sum + energyJ, 0)) / frames.length;

  test('is the little one where that is in time', async () => {
    const run = later(await play(bigLittle(), 'forecast', times(30, 2)));
    expect(clustersOf(run)).toEqual(times(20, 'little'));
    expect(meanMj(run)).toBeCloseTo(0.4, 9);
  });

  test('changes inside a frame, where the little one can do only a part', async () => {
    // Six million cycles cost 2.4 mJ on big. The least is 8 ms on little and 2 ms on big, for 1.6 mJ.
    const run = await play(bigLittle(), 'forecast', times(60, 6));
    expect(run.summary.misses).toBe(0);
    expect(meanMj(later(run))).toBeGreaterThanOrEqual(1.6);
    expect(meanMj(later(run))).toBeLessThan(1.9);
  });

  test('stays put where a move takes too long', async () => {
    const run = await play(bigLittle({}, {}, { migrationUs: 4000 }), 'forecast', times(30, 6));
    expect(later(run).frames.filter(({ missed }) => missed)).toEqual([]);
    expect(meanMj(later(run))).toBeCloseTo(2.4, 9);
  });

  test('keeps to a pin', async () => {
    expect(clustersOf(await play(bigLittle(), 'pin:cluster=big+forecast', times(5, 2)))).toEqual(times(5, 'big'));
  });
});

test('a core is doubted until it has run a type of frame, and then goes by what that took', () => {
  const speeds = new CoreSpeeds([0.5, 1]);
  const run = (little, big) => speeds.learn('P', [little, big], { cycles: little + big, frequencyHz: 1e9 }, 6e6);
  for (let frame = 0; frame < 5; frame++) expect(run(0, 6e6)).toBe(6e6);
  expect(speeds.speedsOf('P')).toMatchObject([{ cyclesPerWork: 2, doubt: expect.closeTo(2 ** 0.45, 5) }, { doubt: 1 }]);
  // The little core takes three times the cycles, where its capacity says twice.
  run(18e6, 0);
  expect(speeds.speedsOf('P')).toMatchObject([
    { cyclesPerWork: expect.closeTo(3, 0.5), doubt: 1 },
    { cyclesPerWork: 1, doubt: 1 },
  ]);
});

describe('sleep', () => {
  const points = [point(500, 0.1), point(1000, 0.4)];

  test('leaves time for the core to wake', async () => {
    // At 500 MHz a frame would take 9 ms after a wake-up of 2 ms.
    const device = oneCluster({ points, idleStates: [{ name: 'off', exitUs: 2000 }] });
    const { summary } = await play(device, 'forecast', times(40, 4.5));
    expect(summary.misses).toBe(0);
    expect(summary.device.wakeUps).toBe(40);
  });

  test('is avoided by a clock that is dearer by the cycle, where waking costs more', async () => {
    // 4 ms at 1 GHz take 0.76 mJ, and waking 0.19 mJ. 8 ms at 500 MHz take 0.8 mJ, and leave no time to sleep.
    const idleStates = [{ name: 'off', exitUs: 1000, residencyUs: 3000 }];
    const { frames } = await play(
      oneCluster({ points: [points[0], point(1000, 0.19)], idleStates }),
      'forecast',
      times(30, 4),
    );
    expect(frames.slice(10).map(({ energyJ }) => energyJ * 1e3)).toEqual(times(20, expect.closeTo(0.8, 9)));
  });
});
