/** A table that no known tool wrote. */

import { squashed } from '../../base/csv/headings.js';
import { findAnySheet, findSheet, looksLikeNumber, noHeaderError, type Sheet } from '../../base/csv/sheet.js';
import type { TextFile } from '../../base/csv/text-file.js';
import { listed } from '../../base/format.js';
import { type Column, columnLike, columnsLike, columnsOf, isZero, type Sample } from './columns.js';
import type { ToolLog } from './log-format.js';
import { type ColumnChoice, couldBeWork } from './work-column.js';

const FRAME_NUMBER = /^(frame|frame(no|num|number|id|idx|index)|index|idx|n|i|seq)$/;
const STREAM =
  /^(thread|tid|pid|process|task|comm|stream|track|channel|app|application|workload|policy)(id|name|index)?$/;
const PLACE = /^(cpu|core|cluster)(id|name|type)?$/;
const MOST_STREAMS = 16;

const distinctIn = (sample: Sample, ...columns: readonly Column[]): number =>
  new Set(sample.map((fields) => columns.map(({ index }) => fields[index]).join('\n'))).size;

/** Streams show in a column's name, or in a column that tells apart the rows with one frame number. */
export function streamColumnsOf(sheet: Sheet, frames: Sample, free: (column: Column) => boolean): Column[] {
  const named = columnsLike(sheet, STREAM).filter(
    (column) => free(column) && distinctIn(frames, column) < Math.max(frames.length, 3),
  );
  const number = columnLike(sheet, FRAME_NUMBER);
  if (!number || distinctIn(frames, number, ...named) === frames.length) return named;
  const tellsApart = (column: Column): boolean =>
    free(column) &&
    distinctIn(frames, column) <= Math.min(MOST_STREAMS, frames.length / 2) &&
    distinctIn(frames, number, column) === frames.length;
  return [...named, ...columnsOf(sheet).filter(tellsApart).slice(0, 1)];
}

export function plainTable(file: TextFile, choice: ColumnChoice, hasDecimalCommas: boolean): ToolLog {
  const isNumber = /^[\d\s-]+$/.test(choice.column ?? '');
  const sheet =
    findSheet(file, (names) => names.some((name) => couldBeWork(name, isNumber ? {} : choice))) ??
    findAnySheet(file, hasDecimalCommas);
  if (!sheet)
    throw noHeaderError(
      file,
      'a column of cycles or of times, and no rows of numbers follow; give a table with a row for each frame',
    );
  const counters = new Set(
    columnsOf(sheet).flatMap(({ name, index }) => (FRAME_NUMBER.test(squashed(name)) ? [index] : [])),
  );
  return {
    sheet,
    whyLeftOut: (fields, work) =>
      isZero(fields[work.index] ?? '') &&
      fields.every((field, at) => counters.has(at) || isZero(field) || !looksLikeNumber(field))
        ? 'of zeros'
        : undefined,
    doubts: (_, frames) =>
      columnsLike(sheet, PLACE).map((column) => {
        const places = [...new Set(frames.map((fields) => fields[column.index]))];
        if (places.length < 2 || places.length > MOST_STREAMS || places.some((place) => /[.,%]/.test(place)))
          return undefined;
        return `The frames ran on ${column.name} ${listed(places)}, and are replayed as if those were alike. If they are different kinds of core, keep one with --where.`;
      }),
  };
}
