/** Ways to name a log's columns, and to look at their values. */

import { median } from 'd3-array';
import { numberIn } from '../../base/csv/cell.js';
import { headerError, squashed } from '../../base/csv/headings.js';
import { findSheet, type Header, type Sheet } from '../../base/csv/sheet.js';
import type { TextFile } from '../../base/csv/text-file.js';
import { shellWord } from '../../base/format.js';
import { unknownName } from '../../base/settings/suggest.js';

/** A column that rises over this many rows is no accident. */
export const LEAST_RISING_ROWS = 6;

/** A column, or the difference of two. */
export interface Column {
  readonly name: string;
  readonly index: number;
  readonly minus?: number;
}

/** The fields of a log's first rows. */
export type Sample = readonly (readonly string[])[];

export function columnsOf({ names }: Header): Column[] {
  return names.map((name, index) => ({ name, index }));
}

/** Patterns are of names as `squashed` gives them: in lower case, with no punctuation. */
export function columnsLike(header: Header, pattern: RegExp): Column[] {
  return columnsOf(header).filter(({ name }) => pattern.test(squashed(name)));
}

export function columnLike(header: Header, pattern: RegExp): Column | undefined {
  return columnsLike(header, pattern)[0];
}

/** The table whose header has a name like each of the patterns. */
export function sheetWith(file: TextFile, ...patterns: readonly RegExp[]): Sheet | undefined {
  return findSheet(file, (names) => patterns.every((pattern) => names.some((name) => pattern.test(squashed(name)))));
}

export function difference(end: Column, start: Column): Column {
  return { name: `${end.name}-${start.name}`, index: end.index, minus: start.index };
}

function findNamed(header: Header, written: string): Column | undefined {
  // A name may be given as it is written, without what a row of units adds.
  const alike = columnsOf(header).filter(({ name, index }) =>
    [name, header.written?.names[index]].some((one) => one && squashed(one) === squashed(written)),
  );
  const exact = alike.filter(({ name }) => name === written.trim());
  if (alike.length > 1 && exact.length !== 1) {
    const numbers = alike.map(({ index }) => index + 1).join(' or ');
    throw headerError(header, `${alike.length} columns are called "${written}"; give the number of one, ${numbers}`);
  }
  return exact[0] ?? alike[0] ?? (/^\s*\d+\s*$/.test(written) ? columnsOf(header)[Number(written) - 1] : undefined);
}

function refuseName(header: Header, written: string): never {
  const isNumber = /^\s*\d+\s*$/.test(written);
  throw headerError(
    header,
    isNumber
      ? `there is no column ${written}; they count from 1 to ${header.names.length}`
      : unknownName('column', written, header.names),
  );
}

/** A column by its name or its number. */
export function namedColumn(header: Header, written: string): Column {
  return findNamed(header, written) ?? refuseName(header, written);
}

/** The same, or a difference that is written END-START. */
export function writtenColumn(header: Header, written: string): Column {
  // Without its punctuation, 3-1 would be column 31.
  const whole = /^[\d\s]+-[\d\s]+$/.test(written) ? undefined : findNamed(header, written);
  if (whole) return whole;
  for (const { index } of written.matchAll(/-/g)) {
    const [end, start] = [written.slice(0, index), written.slice(index + 1)].map((name) => findNamed(header, name));
    if (end && start) return difference(end, start);
  }
  return refuseName(header, written);
}

/** A flag as it would be typed, for a message. */
export function flagText(flag: string, value: string): string {
  return `${flag} ${shellWord(value)}`;
}

/** How `--column` and `--where` can name a column and no other. */
export function referenceTo({ names }: Header, { name, index, minus }: Column): string {
  const isUnique =
    name !== '' && !name.includes('=') && names.filter((other) => squashed(other) === squashed(name)).length === 1;
  return isUnique || minus !== undefined ? name : `${index + 1}`;
}

export function isZero(field: string): boolean {
  return /^[0.,]+$/.test(field);
}

/** The column's numbers in the sample. A column that is not there has none. */
export function valuesIn(sample: Sample, column: Column | undefined): number[] {
  if (!column) return [];
  const { index, minus } = column;
  return sample
    .map((fields) => numberIn(fields[index]) - (minus === undefined ? 0 : numberIn(fields[minus])))
    .filter((value) => !Number.isNaN(value));
}

/** The seconds since midnight in a cell such as `10:15:02.5`, with or without a date. It is NaN for any other. */
export function timeOfDayIn(text = ''): number {
  const [, hours, minutes, seconds, fraction = 0] = /(?<![\d:])(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))?/.exec(text) ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(`${seconds}.${fraction}`);
}

export function stepsOf(values: readonly number[]): number[] {
  return values.slice(1).map((value, at) => value - values[at]);
}

export function distinctIn(sample: Sample, ...columns: readonly Column[]): number {
  return new Set(sample.map((fields) => columns.map(({ index }) => fields[index]).join('\n'))).size;
}

/** Whether values look like a timestamp or a running total. A few rows do only if they rise evenly. */
export function isRising(values: readonly number[]): boolean {
  const steps = stepsOf(values);
  if (steps.length < 2 || steps.some((step) => step < 0)) return false;
  // Two threads give each timestamp twice.
  if (values.length >= LEAST_RISING_ROWS) return steps.filter((step) => step > 0).length >= 0.4 * steps.length;
  const usual = medianOf(steps);
  return steps.every((step) => Math.abs(step - usual) < 0.1 * usual);
}

export function medianOf(values: readonly number[]): number {
  return median(values) ?? Number.NaN;
}
