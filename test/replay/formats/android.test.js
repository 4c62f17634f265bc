import { afterAll, describe, expect, test } from 'vitest';
import { logBench, optionsIn } from '../../support/tool-logs.js';
import { scratchFolder } from '../../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { read, refusalOf, proposedWorkMs } = logBench(folder.path);

describe('gfxinfo', () => {
  const NEVER = '9223372036854775807';
  const ns = (ms) => `${Math.round(5e13 + ms * 1e6)}`;
  /** As on some devices, the interval stands under FrameStartTime. */
  const row = (atMs, workMs, { due = ns(atMs + 16), end = ns(atMs + workMs), flags = 0 } = {}) =>
    `${flags},${ns(atMs)},${due},${ns(atMs)},8000000,${end},\n`;
  const dump = (rows, window = 'app/.Main') =>
    `Window: ${window}\n---PROFILEDATA---\nFlags,IntendedVsync,FrameDeadline,FrameInterval,FrameStartTime,FrameCompleted,\n${rows.join('')}---PROFILEDATA---\n`;

  test('frames arrive by IntendedVsync, apart from their deadline, and a long pause is cut short', () => {
    const log = read(dump([0, 8, 16, 516, 524, 60_524].map((atMs, at) => row(atMs, 2 + (at % 2)))));
    expect(log.periodsMs).toEqual([8, 8, 500, 8, 10_000, 8]);
    expect(log.deadlinesMs).toEqual([16, 16, 16, 16, 16, 16]);
    expect(log.reading).toContain('1 pause counted as only 10 s');
    expect(read(dump([row(0, 3)])).periodsMs).toEqual([8]);
  });

  test.each([
    ['years later', '301456789012390400'],
    ['before its start', ns(7)],
    ['long after the next frame', ns(4000)],
  ])('a frame that ends %s is left out', (_, end) => {
    const log = read(dump([row(0, 3), row(8, 0, { end }), row(16, 2)]));
    expect([log.workMs, log.periodsMs[0]]).toEqual([[3, 2], 16]);
    expect(log.reading).toContain('1 row with an impossible end');
  });

  test('a table that a spreadsheet saved is read, and a damaged row is counted', () => {
    const saved =
      'note;FRAME COMPLETED;intended_vsync;flags\nok;9.003.000.000;9.000.000.000;0\nok;#REF!;9.008.000.000;0\n;9.018.000.000;9.016.000.000;0\n';
    expect(read(saved)).toMatchObject({ workMs: [3, 2], reading: expect.stringContaining('1 row with a missing') });
  });

  test('a slow frame is kept', () => {
    expect(read(dump([row(0, 3), row(8, 2500), row(2512, 2)])).workMs).toEqual([3, 2500, 2]);
  });

  test.each([NEVER, '0', '-1'])('a deadline of %s gives way to that of a neighbor', (due) => {
    const rows = [row(0, 3, { due }), row(8, 2), row(16, 4, { due: ns(36) }), row(24, 1, { due })];
    expect(read(dump(rows)).deadlinesMs).toEqual([16, 16, 20, 20]);
    expect(read(dump([row(0, 3, { due }), row(24, 2, { due })])).deadlinesMs).toEqual([8, 8]);
  });

  test('with no FrameDeadline a frame is due after one refresh, unless a flag says otherwise', () => {
    const old = `Flags,IntendedVsync,FrameCompleted,\n${[0, 10, 20, 50].map((at) => `0,${ns(at)},${ns(at + 4)},\n`).join('')}`;
    expect(read(old)).toMatchObject({ periodsMs: [10, 10, 30, 10], deadlinesMs: [10, 10, 10, 10] });
    expect(read(old, { deadline: { basis: 'period' } }).deadlinesMs).toEqual([10, 10, 10, 10]);
    expect(read(old, { deadline: '5ms' }).deadlinesMs).toBeUndefined();
    expect(read(old, { period: '5ms' }).deadlinesMs).toBeUndefined();
  });

  test('a frame that one dump catches in flight is taken from the next', () => {
    const dumps = dump([row(0, 3), row(8, 0, { end: NEVER })]) + dump([row(0, 3), row(8, 5), row(16, 2)]);
    expect(read(dumps)).toMatchObject({ workMs: [3, 5, 2], periodsMs: [8, 8, 8] });
  });

  test('frames that were lost between two full dumps are not replayed as idle time', () => {
    const full = (fromMs) => dump(Array.from({ length: 120 }, (_, at) => row(fromMs + 8 * at, 2 + (at % 2))));
    const log = read(full(0) + full(3000));
    expect(new Set(log.periodsMs)).toEqual(new Set([8]));
    expect(log.warned).toContain('lost between dumps in 1 place');
  });

  test('each window has its own periods', () => {
    const both = dump([row(0, 3), row(20, 2), row(40, 1)]) + dump([row(5, 7), row(15, 6)], 'Popup');
    expect(proposedWorkMs(both)).toEqual([[3, 2, 1]]);
    expect(read(both, { where: ['Window=Popup'] }).periodsMs).toEqual([10, 10]);
  });

  const profile = (window, table) => `\t${window}/android.view.ViewRootImpl@1f (visibility=0)\n${table}\n`;
  const STAGES = '\tDraw\tPrepare\tProcess\tExecute\n\t1.00\t0.25\t2.00\t0.50\n\t0.50\t0.25\t1.00\t0.25\n';

  test.each([
    ['four stages', profile('a', STAGES)],
    ['three, with decimal commas', profile('a', '\tDraw\tProcess\tExecute\n\t1,25\t2,00\t0,50\n\t0,75\t1,00\t0,25\n')],
    ['commas, from a spreadsheet', STAGES.replaceAll('\t', ',')],
    ['spaces', STAGES.replaceAll('\t', '    ')],
    ['an impossible row', `${STAGES}\t1.00\t0.25\t2.00\t301456789012.00\n`],
    ['an empty window', profile('b', '\tDraw\tPrepare\tProcess\tExecute\n') + profile('a', STAGES)],
  ])("a frame's work is the sum of its stages, in a table with %s", (_, contents) => {
    expect(read(contents).workMs).toEqual([3.75, 2]);
  });

  test('of several tables of stages one is chosen, and framestats comes before them', () => {
    const popup = profile('b', '\tDraw\tPrepare\tProcess\tExecute\n\t1.00\t1.00\t1.00\t1.00\n');
    expect(proposedWorkMs(popup + profile('a', STAGES))).toEqual([[3.75, 2]]);
    expect(read(profile('a', STAGES) + dump([row(0, 3)])).workMs).toEqual([3]);
  });

  test('a dump with no frames says what to capture', () => {
    expect(refusalOf(dump([]))).toMatch(/no frames; use the app.*framestats/);
    expect(
      refusalOf(
        '** Graphics info for pid 7 [app] **\nStats since: 1ns\nTotal frames rendered: 9\nJanky frames: 1 (11.11%)\n50th percentile: 5ms\n',
      ),
    ).toMatch(/summary.*framestats/);
  });
});

describe('Macrobenchmark', () => {
  const benchmark = (name, runs, className = 'a.Scroll') => ({
    name,
    className,
    sampledMetrics: { frameOverrunMs: { runs: [[-9]] }, frameDurationCpuMs: { P50: 1, runs } },
  });
  const startup = { name: 'start', className: 'a.Start', metrics: { timeToInitialDisplayMs: { runs: [300] } } };
  const report = (...benchmarks) => JSON.stringify({ context: { cpuLocked: false }, benchmarks });

  test('iterations follow in turn, and benchmarks with no frames are passed over', () => {
    const contents = report(startup, benchmark('fling', [[4.125, 2], [3]]));
    const log = read(contents);
    expect(log.workMs).toEqual([4.125, 2, 3]);
    expect(log.warned).toContain('not locked');
    expect(read(contents, optionsIn(log.reading)[0]).workMs).toEqual([4.125, 2]);
  });

  test.each([
    [benchmark('fling[mode=None]', [[9]]), benchmark('fling[mode=Full]', [[4, 2]])],
    [benchmark('fling', [[9]], 'a.List'), benchmark('fling', [[4, 2]], 'a.Grid')],
  ])('of several benchmarks, the flags that are proposed keep one (%#)', (...benchmarks) => {
    expect(proposedWorkMs(report(...benchmarks))).toEqual([[4, 2]]);
  });

  test('a report with no frames, or cut off, says what to do', () => {
    expect(refusalOf(report(startup))).toContain('FrameTimingMetric');
    expect(refusalOf(report(benchmark('fling', [[4, 2]])).slice(0, -9))).toContain('cut off');
  });
});
