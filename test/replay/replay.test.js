import { afterAll, describe, expect, test } from 'vitest';
import { runReplay } from '../../dist/index.js';
import { each, megacycles, replayBench } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { saved, resolved, replay, runOf } = replayBench(folder.path);
const WITH_COSTS = 'frequency_mhz,power_mw,idle_mw,switch_us\n500,100,10,1000\n1000,400,10,1000\n';

test('a frame takes its cycles over the clock plus its stall, and idles for the rest of its period', async () => {
  const frames = 'cycles,stall_ms\n2000000,1\n4500000,1\n';
  const { runs } = await replay(frames, { table: WITH_COSTS, policies: ['performance', 'powersave', 'base'] });
  const [fast, slow, base] = runs;
  expect([each(fast, 'timeS', 1e3), each(fast, 'energyJ', 1e3)]).toEqual([
    [3, 5.5],
    [1.27, 2.245],
  ]);
  expect([each(slow, 'timeS', 1e3), each(slow, 'energyJ', 1e3), slow.summary.misses]).toEqual([[5, 10], [0.55, 1], 0]);
  expect(slow.summary.energyByUnitJ).toEqual({ active: expect.closeTo(1.5e-3, 12), idle: expect.closeTo(5e-5, 12) });
  expect(base.summary).toEqual(fast.summary);
  expect(JSON.stringify(runs)).not.toMatch(/instructions|ipc|meanWindow|configuration/);
});

test("a user's timer changes the clock inside a frame, and each change halts it", async () => {
  const policy = saved(
    'late.mjs',
    'export default { create: ({ clock }) => ({ beforeFrame: () => ({ frequencyHz: clock.minHz, timer: { atS: 0.004, fire: () => ({ frequencyHz: clock.maxHz }) } }) }) };',
  );
  const run = await runOf(policy, megacycles([5, 5]), { table: WITH_COSTS });
  // 4 ms slow, a halt and 3 ms fast; then a halt, 3 ms slow, a halt and 3.5 ms fast.
  expect([each(run, 'timeS', 1e3), each(run, 'stallS', 1e3)]).toEqual([
    [8, 8.5],
    [1, 2],
  ]);
  expect(each(run, 'energyJ', 1e3)).toEqual([0.4 + 1.2 + 0.03, 0.3 + 1.4 + 0.035].map((mj) => expect.closeTo(mj, 6)));
  expect([run.trace.frame, run.trace.frequencyHz[0], run.trace.frequencyHz.at(-1)]).toEqual([1, 500e6, 1e9]);
});

describe('a late frame', () => {
  const FRAMES = megacycles([4, 24, 8, 4, 4]);

  test.each([
    [{}, [10, 10, 10, 10, 10], '-x---', 44],
    [{ late: 'delay' }, [10, 10, -4, -2, 4], '-xxx-', 44],
    [{ late: 'drop' }, [10, 10, 10, 10, 10], '-x---', 30],
    [{ late: 'delay', buffer: 1 }, [20, 20, 6, 8, 14], '-xx--', 44],
    [{ late: 'delay', buffer: 2 }, [30, 30, 16, 18, 24], '-----', 44],
    [{ late: 'drop', buffer: 1 }, [20, 20, 10, 12, 18], '-x---', 40],
    [{ buffer: 1 }, [20, 20, 10, 12, 18], '-x---', 44],
    [{ late: 'delay', period: '20ms' }, [10, 10, 6, 10, 10], '-xx--', 44],
  ])('under %j leaves the others %j ms', async (rules, availableMs, misses, busyMs) => {
    const run = await runOf('performance', FRAMES, rules);
    expect(each(run, 'deadlineS', 1e3)).toEqual(availableMs);
    expect(run.frames.map(({ missed }) => (missed ? 'x' : '-')).join('')).toBe(misses);
    expect(run.summary.energyJ).toBeCloseTo(0.4 * busyMs * 1e-3, 12);
  });

  test('counts in the percentiles of lateness and in the longest run of misses', async () => {
    const lateByMs = [...Array(90).fill(-1), 1, 2, 3, 4, -1, 5, 6, 7, 8, 9];
    const { summary } = await runOf('performance', megacycles(lateByMs.map((ms) => 10 + ms)));
    const near = (ms) => expect.closeTo(ms / 1e3, 12);
    expect(summary).toMatchObject({
      latenessS: { p50: 0, p95: near(4), p99: near(8), max: near(9) },
      longestMissRun: 5,
    });
  });

  test.each(['dvs', 'pid', 'forecast'])('that is dropped makes %s speed up', async (policy) => {
    const { frames } = await runOf(policy, megacycles([...Array(20).fill(2), ...Array(10).fill(8)]), { late: 'drop' });
    expect([frames[20].dropped, frames.at(-1).missed]).toEqual([true, false]);
  });
});

test.each([
  [{ policies: ['inter+dvs'] }, 'inter needs the simulated core'],
  [{ policies: ['intra'] }, 'intra needs the simulated core'],
  [{ policies: ['oracle+ondemand'] }, 'write oracle+dvs'],
  [{ deadline: undefined }, 'a replay needs a deadline'],
  [{ deadline: '16' }, 'as in 16.7ms'],
  [{ deadline: 'buffered' }, 'as in --period 16.7ms'],
  [{ deadline: 'very-tight' }, 'needs the simulated core'],
  [{ late: 'skip' }, '--late: late is not valid'],
])('%j is refused', (request, message) => {
  expect(() => resolved(megacycles([1]), request)).toThrow(message);
});

test.each([
  ['duringFrame: () => ({})', 'gave duringFrame, which needs the simulated core'],
  ['beforeFrame: () => ({ configuration: {} })', 'at frame 0: beforeFrame of'],
  ['beforeFrame: () => { const timer = { atS: 0, fire: () => ({ timer }) }; return { timer }; }', 'gave timer.atS = 0'],
])("a user's %s is refused", async (hooks, message) => {
  const policy = saved('mine.mjs', `export default { create: () => ({ ${hooks} }) };`);
  await expect(runOf(policy, megacycles([1]))).rejects.toThrow(message);
});

test('an abort stops it', async () => {
  await expect(
    runReplay(resolved(megacycles([1])), { signal: AbortSignal.abort(new Error('enough')) }),
  ).rejects.toThrow('enough');
});
