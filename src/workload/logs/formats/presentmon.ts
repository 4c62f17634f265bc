/** PresentMon 1 and 2, and the tools that are built on it: FrameView, OCAT and CapFrameX. */

import { sum } from 'd3-array';
import { sampleOf } from '../../../base/csv/cells.js';
import { squashed } from '../../../base/csv/headings.js';
import type { Sheet } from '../../../base/csv/sheet.js';
import { percent } from '../../../base/format.js';
import { type Column, columnLike, columnsLike, isZero, type Sample, sheetWith, valuesIn } from '../columns.js';
import { OVERSTATED } from '../doubts.js';
import type { LogFormat, LogRequest, ToolLog } from '../log-format.js';

/** PresentMon 2 has named its CPU-busy column both ways. */
const CPU_BUSY = /^(ms)?cpu(busy|active)$/;
const INTERVAL = /^(frametime|msbetween(presents|appstart))$/;
const OTHER_INTERVAL = /^(msbetween(displaychange|simulationstart)|displayedtime)$/;
const RENDERED = ['', 'Application', 'NotSet', 'Repeated', 'Unknown', 'NA'];
const COMPOSITORS = /^(dwm|explorer)\.exe$|^<(error|unknown)>$/i;
/** Above this share of the interval, the program has hardly waited inside Present(), so it may wait elsewhere. */
const SUSPECT_BUSY_SHARE = 0.9;

function waitingDoubt(sheet: Sheet, work: Column, frames: Sample): string | undefined {
  const name = squashed(work.name);
  if (INTERVAL.test(name) || OTHER_INTERVAL.test(name))
    return `${work.name} is the time between frames, so it includes waiting for the GPU and the display. ${OVERSTATED}`;
  if (!CPU_BUSY.test(name)) return undefined;
  const busyMs = sum(valuesIn(frames, work));
  const waitsMs = valuesIn(frames, columnLike(sheet, /^(ms)?cpuwait$/));
  const intervalsMs = valuesIn(frames, columnLike(sheet, INTERVAL));
  const share = busyMs / (waitsMs.length > 0 ? busyMs + sum(waitsMs) : sum(intervalsMs));
  if (!(share >= SUSPECT_BUSY_SHARE && Number.isFinite(share))) return undefined;
  return `${work.name} is the frame interval less the time inside Present(), and here it is ${percent(share, 0)} of the interval. Unless the game is bound by the processor, it includes waiting for the GPU, the display or a frame limiter. ${OVERSTATED}`;
}

/** The capture application's column is in MHz. It is NA or 0 until the first poll, and throughout if none succeeds. */
function polledClock(sheet: Sheet): Column | undefined {
  const column = columnLike(sheet, /^cpufrequency$/);
  return column && valuesIn(sampleOf(sheet), column).some((value) => value > 0) ? column : undefined;
}

export function presentedFrames(sheet: Sheet, { measuredAt }: LogRequest): ToolLog {
  const clock = polledClock(sheet);
  const [type, application] = [/^frametype$/, /^application$/].map((name) => columnLike(sheet, name));
  return {
    sheet,
    work: columnLike(sheet, CPU_BUSY) ?? columnLike(sheet, /^msbetweenpresents$/) ?? columnLike(sheet, INTERVAL),
    unit: 'ms',
    clock: clock && (measuredAt === undefined ? { ...clock, unit: 'MHz' } : null),
    notes: [
      clock &&
        (measuredAt === undefined
          ? `${clock.name} is the mean of all cores in MHz, polled once a second; --measured-at gives the clock in its place.`
          : `Without --measured-at, ${clock.name} would give each frame's clock.`),
    ],
    // A log holds every program that drew, unless PresentMon was told otherwise.
    streams: columnsLike(sheet, /^(application|processid|swapchainaddress)$/),
    isBackground: (fields) => COMPOSITORS.test(fields[application?.index ?? -1] ?? ''),
    whyLeftOut(fields, work): string | undefined {
      if (type && !RENDERED.includes(fields[type.index])) return 'of frames that the driver generated';
      if (fields[work.index] === 'NA') return `with NA for ${work.name}`;
      return isZero(fields[work.index]) ? `with 0 for ${work.name}` : undefined;
    },
    doubts: (work, frames) => [waitingDoubt(sheet, work, frames)],
  };
}

export const presentMon: LogFormat = {
  name: 'PresentMon',
  open(file, request) {
    const sheet = sheetWith(file, /^((ms)?cpubusy|msbetween(presents|appstart|displaychange)|swapchainaddress)$/);
    return sheet && presentedFrames(sheet, request);
  },
};
