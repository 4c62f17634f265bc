/** A table that no known tool wrote. */

import { looksLikeNumber } from '../../base/csv/cell.js';
import { findAnySheet, findSheet, noHeaderError, type Sheet } from '../../base/csv/sheet.js';
import type { TextFile } from '../../base/csv/text-file.js';
import { type Column, columnsLike, columnsOf, distinctIn, isZero, type Sample } from './columns.js';
import type { StreamColumn, ToolLog } from './log-format.js';
import type { LogOptions } from './log-options.js';
import { isFrameNumber } from './plausibility/repeats.js';
import { couldBeWork } from './work-column.js';

const STREAM =
  /^(thread|tid|pid|process|task|comm|stream|track|channel|app|application|workload|policy)(id|name|index)?$/;
const LEAST_FRAMES_OF_A_STREAM = 3;

/** The columns that name a row's stream. `own` are a tool's; a plain table's go by their names. */
export function streamColumnsOf(
  own: readonly StreamColumn[] | undefined,
  sheet: Sheet,
  frames: Sample,
): StreamColumn[] {
  if (!own)
    return columnsLike(sheet, STREAM).filter((column) => distinctIn(frames, column) < Math.max(frames.length, 3));
  // Android names each slice of its frame timeline by the frame's number, which makes no stream of it.
  const numbersFrames = (column: Column): boolean =>
    /name/i.test(column.name) &&
    frames.every((fields) => /^\d+$/.test(fields[column.index])) &&
    distinctIn(frames, column) > frames.length / LEAST_FRAMES_OF_A_STREAM;
  return own.filter((column) => !numbersFrames(column));
}

export function plainTable(file: TextFile, choice: LogOptions): ToolLog {
  const isNumber = /^[\d\s-]+$/.test(choice.column ?? '');
  const sheet =
    findSheet(file, (names) => names.some((name) => couldBeWork(name, isNumber ? {} : choice))) ??
    findAnySheet(file, choice.decimal === ',');
  if (!sheet)
    throw noHeaderError(
      file,
      'a column of cycles or of times, and no rows of numbers follow; give a table with a row for each frame',
    );
  const counters = new Set(columnsOf(sheet).flatMap(({ name, index }) => (isFrameNumber(name) ? [index] : [])));
  return {
    sheet,
    whyLeftOut: (fields, work) =>
      isZero(fields[work.index] ?? '') &&
      fields.every((field, at) => counters.has(at) || isZero(field) || !looksLikeNumber(field))
        ? 'of zeros'
        : undefined,
  };
}
