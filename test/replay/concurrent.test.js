import { sum } from 'd3-array';
import { afterAll, expect, test } from 'vitest';
import { runReplay } from '../../dist/index.js';
import { repeatArguments } from '../../dist/report/content/repeat-command.js';
import { playersOf } from '../../dist/study/replay-players.js';
import { logBench } from '../support/logs.js';
import { each } from '../support/replay.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { resolved, outcomeOf } = logBench(folder.path);
const ONE_CORE = {
  name: 'one',
  clusters: [{ name: 'cpu', capacity: 1, points: [{ frequencyMhz: 1000, activeW: 1, idleW: 0.1 }] }],
};
const [VIDEO, AUDIO] = ['time_ms\n12\n12\n', 'time_ms\n3\n'];
const TOGETHER = { device: ONE_CORE, concurrent: true, deadline: '40ms,20ms' };

test('logs share the core, each with its own deadline, and the shorter is repeated', async () => {
  const { runs, workloads, config } = await runReplay(resolved([VIDEO, AUDIO], TOGETHER));
  expect(workloads.map(({ frames, periodS, deadlineS }) => [frames, periodS, deadlineS])).toEqual([
    [2, 0.04, 0.04],
    [4, 0.02, 0.02],
  ]);
  // Both run at half speed until the audio is done, after 6 ms. The video then has 9 ms left.
  expect(runs.map((run) => each(run, 'timeS', 1e3))).toEqual([
    [15, 15],
    [6, 3, 6, 3],
  ]);
  // Of 80 ms, 36 are busy at 1 W. The idle power of the rest is paid once.
  expect(sum(runs, ({ frames }) => sum(frames, ({ energyJ }) => energyJ))).toBeCloseTo(0.036 + 0.1 * 0.044, 9);
  expect(repeatArguments(config).join(' ')).toMatch(/^replay a.csv b.csv --concurrent .*--deadline 40ms,20ms/);
});

test("a log's own periods and deadlines need no flag, and one core's table serves as the device", async () => {
  const logs = ['time_ms,period_ms\n12,40\n', 'time_ms,period_ms,deadline_ms\n3,20,5\n'];
  const { runs } = await runReplay(resolved(logs, { concurrent: true, deadline: undefined }));
  expect(runs.map(({ frames }) => frames.map(({ missed }) => missed))).toEqual([[false], [true, false]]);
});

test('each log may have its own clock, column and rows', () => {
  const logs = ['a_ms,b_ms\n4,9\n', 'who,time_us\nx,1000\ny,3000\n'];
  expect(outcomeOf(logs, { column: 'a_ms,', measuredAt: '1GHz,500MHz', where: [',who=y'] }).ms).toEqual([4, 1.5]);
});

test('one deadline for streams that run together gets a warning, and a list of the wrong length is refused', () => {
  expect(outcomeOf([VIDEO, AUDIO], { ...TOGETHER, deadline: '40ms' }).said).toContain('a and b share the deadline');
  expect(outcomeOf([VIDEO, AUDIO], TOGETHER).said).toBe('');
  expect(outcomeOf([VIDEO, AUDIO], { deadline: '1ms,2ms,3ms' }).said).toContain('one for each of the 2 logs');
});

test('a duration whose frames would not fit is refused before anything runs', () => {
  const policies = Array.from({ length: 400 }, (_, at) => `dvs:history=${at + 1}`);
  const replay = resolved(AUDIO, { device: ONE_CORE, deadline: '100ms', duration: '10h' });
  expect(() => playersOf({ ...replay, config: { ...replay.config, policies } })).toThrow(
    'the 144,000,000 frames of these runs need about',
  );
});
