/** The benchmarkData.json of Android's Macrobenchmark. FrameTimingMetric gives a list of frames for each iteration. */

import { type Row, sheetOfRows } from '../../../base/csv/sheet.js';
import { InputError } from '../../../base/errors.js';
import { OVERSTATED } from '../doubts.js';
import type { LogFormat } from '../log-format.js';

/** Previews of version 1.1 used the second name. */
const FRAME_METRICS = ['frameDurationCpuMs', 'frameCpuTimeMs'];

interface Benchmark {
  readonly name?: string;
  readonly className?: string;
  readonly sampledMetrics?: Readonly<Record<string, { readonly runs?: unknown } | null>>;
}

interface Report {
  readonly context?: { readonly cpuLocked?: boolean };
  readonly benchmarks?: readonly (Benchmark | null)[];
}

function reportIn(path: string, text: string): Report {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(
      `${path}:1: this looks like a report of Macrobenchmark, but its JSON is damaged or cut off; copy it again`,
    );
  }
}

function runsOf(benchmark: Benchmark | null, metric: string): unknown[][] {
  const runs = benchmark?.sampledMetrics?.[metric]?.runs;
  return Array.isArray(runs) ? runs.filter(Array.isArray) : [];
}

export const macrobenchmark: LogFormat = {
  name: 'Macrobenchmark',
  open(file) {
    const { path, text } = file;
    if (!/^\s*\{/.test(text) || !text.includes('"benchmarks"') || !/"(className|sampledMetrics)"/.test(text))
      return undefined;
    const { context, benchmarks } = reportIn(path, text);
    if (!Array.isArray(benchmarks)) return undefined;
    const metric = FRAME_METRICS.find((one) => benchmarks.some((own) => runsOf(own, one).flat().length > 0));
    if (metric === undefined)
      throw new InputError(
        `${path}:1: this report of Macrobenchmark is a summary, with no time for each frame; add FrameTimingMetric() to the metrics of measureRepeated, and give the benchmarkData.json that it writes`,
      );
    const rows = benchmarks.flatMap((benchmark) =>
      runsOf(benchmark, metric).flatMap((timesMs, run) =>
        timesMs.map(
          (timeMs): Row => ({
            fields: [`${benchmark.name ?? ''}`, `${benchmark.className ?? ''}`, `${run + 1}`, `${timeMs}`],
            line: 1,
          }),
        ),
      ),
    );
    return {
      sheet: sheetOfRows(file, ['name', 'className', 'run', metric], rows),
      work: { name: metric, index: 3 },
      unit: 'ms',
      streams: ['name', 'className'].map((name, index) => ({ name, index })),
      notes: [
        rows.some(({ fields }) => fields[2] !== '1') && 'Its iterations follow in turn; --where run=1 keeps one.',
      ],
      doubts: () => [
        `${metric} runs from the start of the UI thread's work to the end of the RenderThread's, with any waiting between. ${OVERSTATED}`,
        context?.cpuLocked === false &&
          'The report says that the clocks were not locked, so frames ran at clocks other than that of --measured-at. On a rooted device, fix the clock and measure again.',
      ],
    };
  },
};
