/** What FFmpeg prints under -benchmark_all: a line for each call of a codec. */

import { greatest, rollups, sum } from 'd3-array';
import { sheetOfRows } from '../../../base/csv/sheet.js';
import type { LogFormat } from '../log-format.js';

const BENCH = /bench: +(\d+) user +(\d+) sys +(\d+) real (decode|encode|flush)_(video|audio) *(\S*)/;

interface Call {
  /** Such as `decode_video:0.0`. */
  readonly step: string;
  readonly media: string;
  readonly realUs: number;
  readonly processorUs: number;
  readonly line: number;
}

function callsIn(text: string): Call[] {
  return text.split('\n').flatMap((line, index) => {
    const [, user, system, real, verb, media, stream] = BENCH.exec(line) ?? [];
    if (verb === undefined) return [];
    const step = `${verb === 'decode' ? verb : 'encode'}_${media}:${stream}`;
    return { step, media, realUs: Number(real), processorUs: Number(user) + Number(system), line: index + 1 };
  });
}

/** Calls of one step in a row. The audio's calls may come between the video's. */
function burstsOf(calls: readonly Call[]): Call[][] {
  const bursts: Call[][] = [];
  const open = new Map<string, Call[]>();
  // Where the other step's lines have been filtered out, a call that finds nothing shows only by being short.
  const isFiltered = new Set(calls.map(({ step }) => step)).size === new Set(calls.map(({ media }) => media)).size;
  for (const call of calls) {
    const burst = open.get(call.media);
    const [before, last] = burst?.slice(-2) ?? [];
    const isOver = isFiltered && last !== undefined && last.realUs < before.realUs / 10;
    if (burst?.[0].step === call.step && !isOver) burst.push(call);
    else open.set(call.media, bursts[bursts.push([call]) - 1]);
  }
  return bursts;
}

/**
 * A codec is called until it gives nothing, so a burst's last call is part of the frame before it. A burst of one call
 * has only buffered its input, and counts for the next frame, as it does in a simulation.
 */
function framesOf(calls: readonly Call[]): Call[] {
  const bufferedUs = new Map<string, number>();
  return burstsOf(calls).flatMap((burst) => {
    const [{ step }] = burst;
    const { realUs: lastUs } = burst[burst.length - 1];
    const earlierUs = bufferedUs.get(step) ?? 0;
    bufferedUs.set(step, burst.length === 1 ? earlierUs + lastUs : 0);
    return burst.slice(0, -1).map((call, at) => ({
      ...call,
      realUs: call.realUs + (at === 0 ? earlierUs : 0) + (at === burst.length - 2 ? lastUs : 0),
    }));
  });
}

export const ffmpeg: LogFormat = {
  name: 'FFmpeg',
  open(file) {
    const { text } = file;
    if (!text.includes('bench: ') || !BENCH.test(text)) return undefined;
    const calls = callsIn(text);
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
