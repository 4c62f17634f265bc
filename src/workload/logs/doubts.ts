/** Signs in a log's values that its column of work holds something else. */

import { sum } from 'd3-array';
import { squashed, unitIn } from '../../base/csv/headings.js';
import type { Sheet } from '../../base/csv/sheet.js';
import { withUnit } from '../../base/format.js';
import { isNear } from '../../base/numbers.js';
import { parseQuantity } from '../../base/settings/quantity.js';
import {
  type Column,
  columnLike,
  columnsOf,
  isRising,
  medianOf,
  type Sample,
  stepsOf,
  timeOfDayIn,
  valuesIn,
} from './columns.js';

export const OVERSTATED =
  'Waiting is replayed as if it were work, so energy and misses are overstated and savings understated.';

const REFRESH_RATES_HZ = [30, 60, 90, 120, 144];
const LEAST_FRAMES = 8;
/** Monitors sample ten times a second or less, and frames come faster. */
export const LEAST_TIMER_S = 0.09;
const POWERS_OF_A_THOUSAND = [1, 1e-3, 1e-6, 1e-9];

/** Whether rows come at steps that the frames' own times do not explain. */
export function isOnTimer(stepsS: readonly number[], framesS: readonly number[]): boolean {
  return stepsS.length >= 2 && !isNear(sum(framesS) / framesS.length, sum(stepsS) / stepsS.length, 0.3);
}

/** The steps of each timestamp, in seconds. One that names no unit is tried in all. */
function* timestampSteps(
  sheet: Sheet,
  frames: Sample,
): Generator<{ column: Column; stepsS: number[]; hasUnit: boolean }> {
  for (const column of columnsOf(sheet)) {
    const isOfDay = frames.every((fields) => timeOfDayIn(fields[column.index]) >= 0);
    const unit = isOfDay ? 's' : unitIn(column.name, 'time');
    const values = isOfDay
      ? frames.map((fields) => timeOfDayIn(fields[column.index]))
      : unit || /time|elapsed|^ts$/.test(squashed(column.name))
        ? valuesIn(frames, column)
        : [];
    if (values.length < LEAST_FRAMES || !isRising(values)) continue;
    for (const scale of unit ? [parseQuantity(`1${unit}`, 's') as number] : POWERS_OF_A_THOUSAND)
      yield { column, stepsS: stepsOf(values).map((step) => step * scale), hasUnit: unit !== undefined };
  }
}

/** The time between frames, if a timestamp with a unit shows it. `unit` is that of a tool's `ts`. */
export function arrivalStepS(sheet: Sheet, frames: Sample, unit?: string): number | undefined {
  const names = sheet.names.map((name) => (unit && name === 'ts' ? `ts_${unit}` : name));
  const steps = [...timestampSteps({ ...sheet, names }, frames)].find(({ hasUnit }) => hasUnit);
  return (steps && medianOf(steps.stepsS)) || undefined;
}

/** Rows that come many periods apart are not every frame. */
export function sparseDoubt(stepS: number | undefined, periodS: number | undefined): string | undefined {
  if (stepS === undefined || periodS === undefined || stepS < LEAST_TIMER_S || stepS < 5 * periodS) return undefined;
  return `The timestamps show a row each ${withUnit(stepS, 's')}, and frames are replayed each ${withUnit(periodS, 's')}. If these are samples on a timer, log each frame.`;
}

function whyItWaits(sheet: Sheet, work: Column, frames: Sample, timesS: readonly number[]): string | undefined {
  if (/interval|delta|between|period|^dt([mun]?s)?$/.test(squashed(work.name)))
    return 'is named as the time between frames';
  if (/latency|delay|^lag|endtoend|e2e/.test(squashed(work.name))) return 'is named as a latency';
  if (timesS.length < LEAST_FRAMES) return undefined;
  const usualS = medianOf(timesS);
  for (const { column, stepsS } of timestampSteps(sheet, frames))
    if (isNear(medianOf(stepsS), usualS, 0.01) && isNear(sum(stepsS), sum(timesS.slice(1)), 0.03))
      return `fills all the time between the rows of ${column.name}`;
  const rateHz = REFRESH_RATES_HZ.find((one) => isNear(usualS, 1 / one, 0.005));
  const isLocked = timesS.filter((timeS) => isNear(timeS, usualS, 0.05)).length >= 0.7 * timesS.length;
  return rateHz && isLocked ? `stays at one refresh of a ${rateHz} Hz display` : undefined;
}

/** For a plain table of times. */
export function timeDoubts(
  sheet: Sheet,
  work: Column,
  frames: Sample,
  timesS: readonly number[],
): (string | undefined)[] {
  const waits = whyItWaits(sheet, work, frames, timesS);
  const framesS = valuesIn(frames, columnLike(sheet, /^(fps|framerate)$/)).flatMap((rateHz) =>
    rateHz > 0 ? [1 / rateHz] : [],
  );
  const timer = [...timestampSteps(sheet, frames)].find(
    ({ stepsS, hasUnit }) => hasUnit && framesS.length > 0 && isOnTimer(stepsS, framesS),
  );
  return [
    waits && `${work.name} ${waits}, so it probably includes waiting. ${OVERSTATED}`,
    timer &&
      `${timer.column.name} shows a row each ${withUnit(medianOf(timer.stepsS), 's')}, so these are samples on a timer, and not every frame. Log each frame.`,
  ];
}

export function risingDoubt(work: Column, frames: Sample): string | undefined {
  const values = valuesIn(frames, work);
  if (values.length < LEAST_FRAMES || !isRising(values)) return undefined;
  return `${work.name} only rises. If it is a timestamp or a running total, it is not a frame's work, and these results mean nothing.`;
}
