import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { resolveReplay } from '../../../dist/index.js';
import { logBench } from '../../support/tool-logs.js';
import { scratchFolder } from '../../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const { read, proposedWorkMs } = logBench(folder.path);

describe('perf on several kinds of core', () => {
  const STYLES = {
    csv: (end, count, event, share) => `  ${end},${count},,${event},${Math.round(share * 4e4)},${share.toFixed(2)},,\n`,
    'csv with decimal commas': (...args) => STYLES.csv(...args).replace(/\.(\d\d),,\n/, ',$1,,\n'),
    text: (end, count, event, share) =>
      `  ${end}  ${count.toLocaleString('en')}  ${event}  # 2.000 GHz${share < 100 ? `  (${share.toFixed(2)}%)` : ''}\n`,
    json: (end, count, event, share) =>
      `{"interval" : ${end}, "counter-value" : "${count.toFixed?.(6) ?? count}", "unit" : "", "event" : "${event}", "event-runtime" : ${Math.round(share * 4e4)}, "pcnt-running" : ${share.toFixed(2)}}\n`,
  };
  const INTEL = ['cpu_atom/cycles/', 'cpu_core/cycles/'];
  /** Each interval has a count in millions and a percentage for each event. */
  const perf = (intervals, events = INTEL, style = 'csv') =>
    intervals
      .flatMap((counts, at) =>
        counts.map(([count, share], own) =>
          STYLES[style]((0.01 * (at + 1)).toFixed(9), share > 0 ? 1e6 * count : '<not counted>', events[own], share),
        ),
      )
      .join('');
  // biome-ignore format: An interval is a line.
  const MIGRATING = [
    [[0, 0], [8, 100]],
    [[4, 25], [8, 75]],
    [[0, 0], [0, 0]],
    [[3, 100], [0, 0]],
  ];

  test.each([
    ...Object.keys(STYLES).map((style) => [style, INTEL]),
    ['csv', ['armv8_cortex_a55/cpu_cycles/u', 'armv8_cortex_a76/cpu_cycles/u']],
    ['text', ['armv8_pmuv3_0/cycles:u/', 'armv8_pmuv3_1/cycles:u/']],
    ['csv', ['cycles', 'cycles']],
  ])('each count is weighted by the share for which it ran: %s of %j', (style, events) => {
    expect(read(perf(MIGRATING, events, style))).toMatchObject({ workMs: [8, 7, 0, 3], periodsMs: [10, 10, 10, 10] });
  });

  test("on a device each kind's cycles are converted by its own cluster", () => {
    const file = join(folder.path, 'perf.csv');
    writeFileSync(file, perf(MIGRATING, ['armv8_cortex_a55/cycles/', 'armv8_cortex_a76/cycles/']));
    const { log, config } = resolveReplay({ file, device: 'rk3588' });
    const [little, big] = [config.machine.clusters[0], config.machine.clusters.at(-1)];
    const worth = little.capacity / big.capacity;
    expect(worth).toBeLessThan(0.9);
    expect([...log.cycles]).toEqual([8, 6 + worth, 0, 3 * worth].map((millions) => expect.closeTo(1e6 * millions, 0)));
  });

  test('one kind can be kept', () => {
    expect(read(perf(MIGRATING), { where: ['event=cpu_atom/cycles/'] }).workMs).toEqual([0, 1, 0, 3]);
  });

  // biome-ignore format: A case is a line.
  test.each([
    ['multiplexed shares count by their proportion', [[4, 10], [8, 30]], INTEL, 7],
    ['counts of the whole system are added', [[4, 50], [8, 100]], INTEL, 12],
    ['so are they where both are multiplexed', [[4, 30], [8, 30], [1, 100]], [...INTEL, 'cpu-clock'], 12],
    ['one kind that is multiplexed stays scaled', [[8, 50]], ['cycles'], 8],
  ])('%s', (_, counts, events, millions) => {
    expect(read(perf([counts], events)).workMs).toEqual([millions]);
  });

  test.each([[['cpu_atom/cycles/k', 'cpu_core/cycles/k']], [['arm_dsu_0/cycles/', 'instructions']]])(
    '%j are not added to the cores’ cycles',
    (others) => {
      const intervals = MIGRATING.map((counts) => [...counts, [1, 50], [1, 50]]);
      expect(proposedWorkMs(perf(intervals, [...INTEL, ...others]))).toEqual([[8, 7, 0, 3]]);
    },
  );

  test('counts that perf did not scale get a warning', () => {
    // biome-ignore format: An interval is a line.
    const unscaled = [[[0.4, 10], [7.2, 90]]];
    expect(read(perf(unscaled)).warned).toContain('--no-scale');
    expect(read(perf(MIGRATING)).warned).not.toContain('--no-scale');
  });
});

describe("PresentMon's clock", () => {
  const capture = (clocks) =>
    `Application,SwapChainAddress,CPUBusy,CPUWait,GPUFrequency,CPUFrequency\n${clocks.map((clock) => `a.exe,0x1,4,12,900,${clock}\n`).join('')}`;

  test('is in MHz, and a row with no reading has the one before', () => {
    const log = read(capture(['NA', '2000.0', '0.000', '500', 'NA']), { measuredAt: undefined });
    expect(log.workMs).toEqual([8, 8, 8, 2, 2]);
  });

  test('gives way to --measured-at, which is needed if there is no reading', () => {
    expect(read(capture(['2000', '500']))).toMatchObject({ workMs: [4, 4], warned: '' });
    expect(() => read(capture(['NA', '0']), { measuredAt: undefined })).toThrow('--measured-at');
  });
});
