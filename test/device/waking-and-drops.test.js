import { afterAll, expect, test } from 'vitest';
import { wakingCautions, withWakingApartJ } from '../../dist/report/content/waking.js';
import { energyWithDroppedWorkJ, timeWithDroppedWorkS } from '../../dist/results/dropped-work.js';
import { bigLittle, oneCluster, play, point, times } from '../support/devices.js';
import { megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { runOf } = replayBench(folder.path);

const sleepy = oneCluster({
  points: [point(1000, 0.4, { sharedW: 0.1 })],
  idleStates: [{ name: 'off', exitUs: 1000, residencyUs: 2000 }],
});

test("a wake-up costs its exit latency at the core's and the cluster's power, within the active energy", async () => {
  const { summary } = await play(sleepy, 'performance', { megacycles: times(12, 2), warmupFrames: 2 });
  // Ten counted frames each take 1 ms to wake and 2 ms to work, at 0.5 W.
  expect(summary.device.wakeEnergyJ).toBeCloseTo(5e-3, 12);
  expect(summary.energyByUnitJ.active).toBeCloseTo(15e-3, 12);
  expect(withWakingApartJ(summary).active).toBeCloseTo(10e-3, 12);
});

test('a migration is no wake-up', async () => {
  const device = bigLittle({}, {}, { migrationUs: 100 });
  const { summary } = await play(device, 'oracle+dvs', [1, 8, 1, 8]);
  expect(summary.device.migrations).toBeGreaterThan(0);
  expect(summary.device.wakeEnergyJ).toBe(0);
});

test('there is a warning where waking takes a third of the energy or more, and only there', async () => {
  const cautionsAt = async (work) => wakingCautions([await play(sleepy, 'performance', times(10, work))]);
  expect(await cautionsAt(0.25)).toEqual([expect.stringMatching(/5\.00 mJ of 6\.25 mJ \(80%\) under performance/)]);
  expect(await cautionsAt(1.5)).toEqual([expect.stringMatching(/is much of the energy.*(40%)/)]);
  expect(await cautionsAt(3)).toEqual([]);
});

test('a dropped frame is charged what it would have cost had it only been late', async () => {
  const work = [2, 40, 2, 12.5];
  const runs = [
    (late) => runOf('performance', megacycles(work), { late }),
    (late) => play(oneCluster(), 'performance', { megacycles: work, late }),
  ];
  for (const run of runs) {
    const [{ summary, frames }, { summary: ifLate }] = [await run('drop'), await run('independent')];
    // At 1 GHz and 0.4 W, a frame gets through 10 million cycles and 4 mJ.
    expect(frames.map(({ doneShare }) => doneShare)).toEqual([undefined, 0.25, undefined, expect.closeTo(0.8)]);
    expect(summary.energyJ).toBeCloseTo(9.6e-3, 12);
    expect(energyWithDroppedWorkJ(summary)).toBeCloseTo(56.5 * 0.4e-3, 12);
    expect(timeWithDroppedWorkS(summary)).toBeCloseTo(56.5e-3, 12);
    expect(energyWithDroppedWorkJ(ifLate)).toBe(ifLate.energyJ);
  }
});
