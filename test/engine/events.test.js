import { describe, expect, test, vi } from 'vitest';
import { Annotator } from '../../dist/core/annotator.js';
import { Processor } from '../../dist/engine/core/processor.js';
import { runProfiles } from '../../dist/engine/core/profile.js';
import { DemandExecutor } from '../../dist/engine/demand-executor.js';
import { runFrame } from '../../dist/engine/frame-run.js';
import { resolveStudy } from '../../dist/index.js';
import { TableClock } from '../../dist/machine/opp-table.js';
import { machineWith, r10k } from '../support/core.js';
import { frameRunner } from '../support/engine.js';
import { chain, repeat } from '../support/kernels.js';
import { packOps } from '../support/ops.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);

/** One cycle for each of 10,000 operations, with the caches warm. */
function executor(machine = r10k) {
  const annotator = new Annotator(r10k);
  annotator.annotate(packOps(repeat(10_000, chain('intAlu'))));
  const words = annotator.annotate(packOps(repeat(10_000, chain('intAlu'))));
  return frameRunner(machine, {}, [words]);
}

test('a timer changes the clock of the simulated core within a few cycles, and each part is priced at its own voltage', () => {
  const execute = executor();
  const { outcome } = execute({ frequencyHz: 400e6, timer: { atS: 10e-6, fire: () => ({ frequencyHz: 1e9 }) } });
  // 4,000 cycles in 10 µs, and 6,000 in 6 µs.
  expect([outcome.instructions, outcome.timeS * 1e6]).toEqual([10_000, expect.closeTo(16, 1)]);
  const [slowJ, fastJ] = [400e6, 1e9].map((frequencyHz) => execute({ frequencyHz }).outcome.energyJ);
  expect(outcome.energyJ / (0.4 * slowJ + 0.6 * fastJ)).toBeCloseTo(1, 2);
});

describe('a switch latency', () => {
  const machine = machineWith({ clock: { switchUs: '3us' }, power: { idleW: 2 } });
  const points = [400, 1000].map((frequencyMhz) => ({ frequencyMhz, powerW: 9, idleW: 2, switchUs: 3 }));
  const clock = new TableClock({ points });
  const demand = (plan, start) => {
    const known = new DemandExecutor({ cycles: Float64Array.of(10_000) }, clock);
    let execution;
    const resume = () => {
      execution = runFrame(known.take(false), plan, { clock, spanS: 1, dropS: Infinity, ...start });
    };
    return known.supply(resume).then(() => execution);
  };
  const rising = { frequencyHz: 400e6, timer: { atS: 10e-6, fire: () => ({ frequencyHz: 1e9 }) } };

  test.each([
    ['nothing on the first frame', { frequencyHz: 400e6 }, {}, 25, 0],
    ['nothing where the clock stays', { frequencyHz: 400e6 }, { fromHz: 400e6 }, 25, 0],
    ['a halt between frames', { frequencyHz: 400e6 }, { fromHz: 1e9 }, 28, 3],
    // 7 µs at 400 MHz do 2,800 cycles, and the other 7,200 take 7.2 µs.
    ['two halts with a timer', rising, { fromHz: 1e9 }, 20.2, 6],
    ['only the time until a drop', rising, { dropS: 11e-6 }, 11, 1],
  ])('costs %s, on both executors', async (_, plan, start, timeUs, haltUs) => {
    for (const { outcome, haltS } of [executor(machine)(plan, start), await demand(plan, start)])
      expect([outcome.timeS * 1e6, haltS * 1e6]).toEqual([expect.closeTo(timeUs, 1), expect.closeTo(haltUs, 1)]);
  });

  test('draws the idle power on the core', () => {
    const [stays, changes] = [400e6, 1e9].map((fromHz) => executor(machine)({ frequencyHz: 400e6 }, { fromHz }));
    expect(changes.outcome.energyJ).toBe(stays.outcome.energyJ);
  });

  test('is allowed for by the policies and the oracles, and shows as stalls', async () => {
    const policies = ['base', 'dvs', 'oracle+dvs', 'yds'];
    const request = { workloads: ['ldcelp-dec'], frames: 12, policies, set: ['machine.clock.switchUs=1'] };
    const { runs } = await runStudy(resolveStudy(request), { jobs: 1 });
    expect([runs[0].summary.stallS, runs[2].summary.misses, runs[3].summary.misses]).toEqual([0, 0, 0]);
    const { frames, summary } = runs[1];
    const switches = frames.filter(
      ({ frequencyHz }, at) => at > 0 && frequencyHz !== frames[at - 1].frequencyHz,
    ).length;
    expect([switches > 0, summary.stallS * 1e6]).toEqual([true, expect.closeTo(switches, 9)]);
  });
});

test('a dropped frame stops at its deadline', () => {
  const { outcome } = executor()({}, { dropS: 3e-6 });
  expect([outcome.isDropped, outcome.instructions / 1000]).toEqual([true, expect.closeTo(3, 1)]);
});

test('a profile of the past arrives only once its frame has run', async () => {
  const folder = scratchFolder();
  const playback = {
    workload: await prepare('ldcelp-dec', 8, folder.path),
    machine: r10k,
    scratchDirectory: folder.path,
    cacheDirectory,
  };
  const received = [];
  const request = {
    configurations: [{ windowEntries: 32, alus: 2, fpus: 1 }],
    isOfThePast: true,
    receive: (type) => received.push(type),
  };
  const profiles = await runProfiles(playback, new Processor(r10k, {}), [request], 1).finally(folder.remove);
  const counts = [received.length];
  for (let index = 0; index < 8; index++) counts.push(profiles.afterFrame(index) ?? received.length);
  const second = (type) => playback.workload.frames.flatMap((frame, index) => (frame.type === type ? [index] : []))[1];
  const profiled = [0, second('plain'), second('adapt')];
  expect(counts).toEqual(counts.map((_, done) => profiled.filter((index) => index < done).length));
});

test('on a codec with a buffer, governors change the clock inside frames, and yds is in time and cheapest', async () => {
  const policies = [
    'yds',
    'performance',
    'base',
    'dvs',
    'pid',
    'ondemand:hz=100000:rate=20',
    'schedutil:hz=100000:limit=1',
  ];
  const study = resolveStudy({
    workloads: ['ldcelp-dec'],
    frames: 24,
    policies,
    deadline: '40us',
    period: 'deadline',
    late: 'delay',
    buffer: 3,
    set: ['machine.clock.scaling=discrete'],
  });
  const { runs } = await runStudy(study);
  const [yds, performance, base, ...online] = runs;
  expect([yds.summary.misses, performance.frames]).toEqual([0, base.frames]);
  for (const { summary } of [base, ...online].filter((run) => run.summary.misses === 0)) {
    expect(yds.summary.energyJ).toBeLessThan(summary.energyJ);
  }
  expect(new Set(runs.at(-2).trace.frequencyHz).size).toBeGreaterThan(1);
  expect(new Set(runs.map(({ summary }) => summary.instructions)).size).toBe(1);
  expect(runs.at(-2).summary.modeSwitches).toBeUndefined();
});
