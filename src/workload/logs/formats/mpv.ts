/** What mpv writes under --dump-stats: a stamped line for the start and the end of each event, and for each value. */

import { median } from 'd3-array';
import { sheetOfRows } from '../../../base/csv/sheet.js';
import { InputError } from '../../../base/errors.js';
import { plural, withUnit } from '../../../base/format.js';
import { stepsOf } from '../columns.js';
import type { LogFormat } from '../log-format.js';

const LINE = /^\s*(\d+) (start|end|value) ([^#]*)/;
const OWN_NAME = /^(init|sleep|video-(draw|flip)|decode (video|audio)|ao fill|audio wait|\S+ frame-duration)$/;
/** From the best guide to a frame's work. Only old versions time the decoder. */
const FRAME_EVENTS = ['decode video', 'video-draw'];

interface Span {
  readonly event: string;
  readonly start: number;
  readonly length: number;
  /** How many frames had been queued for display when it began. */
  readonly queued: number;
  readonly line: number;
}

interface Statistics {
  readonly spans: readonly Span[];
  readonly durationsS: readonly number[];
  readonly leastGap: number;
}

function statisticsIn(text: string): Statistics {
  const spans: Span[] = [];
  const durationsS: number[] = [];
  const open = new Map<string, { start: number; queued: number }>();
  let [last, leastGap] = [Number.NaN, Number.POSITIVE_INFINITY];
  for (const [index, line] of text.split('\n').entries()) {
    const [, stamp, verb, rest] = LINE.exec(line) ?? [];
    if (verb === undefined) continue;
    const [time, event] = [Number(stamp), rest.trim()];
    if (time > last) leastGap = Math.min(leastGap, time - last);
    last = time;
    const begun = open.get(event);
    if (verb === 'start') open.set(event, { start: time, queued: durationsS.length });
    else if (verb === 'end' && begun && open.delete(event))
      spans.push({ event, start: begun.start, length: time - begun.start, queued: begun.queued, line: index + 1 });
    // The duration is 0 where it is not known, as for the last frame.
    else if (event.endsWith(' frame-duration')) durationsS.push(Number.parseFloat(event) || (durationsS.at(-1) ?? 0));
  }
  return { spans, durationsS, leastGap };
}

/**
 * Old versions stamp in microseconds and new ones in nanoseconds, and neither says so. The pace of the frames tells,
 * unless they were played unpaced. Then the closest lines do, since writing one takes over 100 ns.
 */
function isInNanoseconds(step: number | undefined, durationS: number, leastGap: number): boolean {
  const pace = (step ?? Number.NaN) / (1e6 * durationS);
  return pace >= 100 || (!(pace <= 2) && leastGap >= 100);
}

export const mpv: LogFormat = {
  name: 'mpv',
  open(file, { where = [] }) {
    const { path, text, head } = file;
    if (!head.some((line) => OWN_NAME.test(LINE.exec(line)?.[3].trim() ?? ''))) return undefined;
    const { spans, durationsS, leastGap } = statisticsIn(text);
    const event = FRAME_EVENTS.find((one) => spans.some((span) => span.event === one));
    if (event === undefined && where.length === 0)
      throw new InputError(
        `${path}:1: these statistics of mpv time no frame of video; play a video under --dump-stats, or time a decoder with framewatt measure`,
      );
    const frames = spans.filter((span) => span.event === event);
    const knownS = durationsS.filter((durationS) => durationS > 0);
    const usualS = median(knownS);
    const step = median(stepsOf(frames.map(({ start }) => start)));
    const [unit, tickS] = isInNanoseconds(step, usualS ?? 1 / 30, leastGap) ? ['ns', 1e-9] : ['us', 1e-6];
    // Under --video-sync=display-resample a frame is drawn at each refresh of the display.
    const queued = (frames.at(-1)?.queued ?? 0) - (frames[0]?.queued ?? 0) + 1;
    const drawsAFrame =
      event === 'video-draw' && usualS && frames.length > 1.2 * queued + 1 ? frames.length / queued : 1;
    const periodS = usualS && usualS / drawsAFrame;
    const rows = spans.map(({ event: own, length, queued: before, line }) => ({
      fields: [own, `${length}`, ((durationsS[before - 1] || (knownS[0] ?? 0)) / drawsAFrame).toFixed(9)],
      line,
    }));
    const stepS = (step ?? Number.NaN) * tickS;
    // A frame may be queued just before the one ahead of it is drawn, so this can be off by one.
    const dropped = queued - frames.length;
    return {
      sheet: sheetOfRows(file, ['event', 'duration', 'period_s'], rows),
      work: { name: 'duration', index: 1 },
      unit,
      isUnitCertain: step !== undefined && usualS !== undefined,
      period: { name: 'period_s', index: 2 },
      preferred: event === undefined ? undefined : { column: { name: 'event', index: 0 }, value: event },
      streams: [{ name: 'event', index: 0 }],
      notes: [
        drawsAFrame > 1 && `Each frame was drawn ${drawsAFrame.toFixed(1)} times, and the draws share its period.`,
      ],
      doubts: (_, [[chosen = ''] = []]) => [
        chosen === 'video-draw' &&
          'video-draw is only the drawing of a frame: mpv does not time its decoder, which usually takes more. framewatt measure times that.',
        /sleep|wait|flip/.test(chosen) && `${chosen} is time spent waiting, and not work.`,
        event === 'video-draw' &&
          dropped > 1 &&
          `mpv dropped about ${plural(dropped, 'frame')}, whose work is not in the log.`,
        periodS !== undefined &&
          Math.abs(stepS / periodS - 1) > 0.2 &&
          `Frames came each ${withUnit(stepS, 's')}, but are replayed at the video's own ${withUnit(periodS, 's')}; --period gives another.`,
      ],
    };
  },
};
