/** What FFmpeg prints under -benchmark_all: a line for each call of a codec. */

import { greatest, rollups, sum } from 'd3-array';
import { sheetOfRows } from '../../../base/csv/sheet.js';
import type { LogFormat } from '../log-format.js';
import { BENCH, callsIn, framesOf } from './ffmpeg-calls.js';

export const ffmpeg: LogFormat = {
  name: 'FFmpeg',
  open(file) {
    const { text } = file;
    if (!text.includes('bench: ') || !BENCH.test(text)) return undefined;
    const calls = callsIn(text.split('\n'));
    const frames = framesOf(calls);
    const totals = rollups(
      frames,
      (own) => sum(own, ({ realUs }) => realUs),
      ({ step }) => step,
    );
    const [busiest = ''] = greatest(totals, ([, totalUs]: [string, number]) => totalUs) ?? [];
    const rows = frames.map(({ step, realUs, line }) => ({ fields: [step, `${realUs}`], line }));
    const isThreaded = sum(calls, ({ processorUs }) => processorUs) > 1.3 * sum(calls, ({ realUs }) => realUs);
    const version = Number(/ffmpeg version n?(\d+)\./.exec(text)?.[1]);
    return {
      sheet: sheetOfRows(file, ['step', 'real'], rows),
      work: { name: 'real', index: 1 },
      unit: 'us',
      isUnitCertain: true,
      preferred: { column: { name: 'step', index: 0 }, value: busiest },
      streams: [{ name: 'step', index: 0 }],
      doubts: () => [
        isThreaded &&
          "FFmpeg used several threads, so a call's time is not its frame's work. Log again with -threads 1 before the input and the output.",
        version >= 7 &&
          `FFmpeg ${version} runs each codec on a thread of its own, with one stopwatch for all, so these times are unreliable. framewatt measure does not depend on it.`,
      ],
    };
  },
};
