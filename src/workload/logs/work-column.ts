/** Which column of a log holds each frame's work. Both the names and the values have a say. */

import { headerError, isNamed, squashed, unitIn } from '../../base/csv/headings.js';
import type { Sheet } from '../../base/csv/sheet.js';
import { InputError } from '../../base/errors.js';
import { unitOf } from '../../base/settings/quantity.js';
import {
  type Column,
  columnsOf,
  difference,
  flagText,
  medianOf,
  referenceTo,
  type Sample,
  stepsOf,
  valuesIn,
  writtenColumn,
} from './columns.js';
import type { ToolLog } from './log-format.js';

export interface WorkColumn extends Column {
  /** It is `cycles` or a unit of time. Without one, the cells must name their own. */
  readonly unit?: string;
}

export interface ColumnChoice {
  readonly column?: string;
  readonly unit?: string;
  readonly measuredAt?: string;
}

const CYCLES = /^(cpu|frame|core|clock)?cycles?(count)?$/;
const TIME = /^(frame|cpu|busy|cpubusy|decode|encode|exec|execution|run|work)?(time|duration)$|^(busy|decode|encode)$/;
const START = /^(frame)?(start|begin)(time|ts)?$|^t0$/;
const END = /^(frame)?(end|finish|stop|done)(time|ts)?$|^t1$/;
/** Times that are something other than the processor's work. */
const NOT_WORK = /deadline|budget|period|stall|wait|idle|sleep|slack|gpu|stamp|^(pts|dts|ts)/;
/** A column that rises over this many rows is no accident. */
const LEAST_RISING_ROWS = 6;
const MOST_SUGGESTIONS = 4;

const isCycles = (name: string): boolean => isNamed(name, CYCLES);
const isTime = (name: string): boolean => isNamed(name, TIME, 'time');
const hasUnit = (name: string): boolean => /cycle/.test(squashed(name)) || unitIn(name, 'time') !== undefined;

export function couldBeWork(name: string, { column }: ColumnChoice): boolean {
  return (column !== undefined && squashed(name) === squashed(column)) || isCycles(name) || isTime(name);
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

function suggestions(sheet: Sheet, columns: readonly Column[], { unit }: ColumnChoice): string {
  const flags = columns.slice(0, MOST_SUGGESTIONS).map((column) => {
    const flag = flagText('--column', referenceTo(sheet, column));
    return unit !== undefined || hasUnit(column.name) ? flag : `${flag} --unit ms`;
  });
  return flags.join(' or ');
}

/** The columns that could be the work, in tiers from the likeliest. */
function tiersOf(sheet: Sheet, sample: Sample, { measuredAt, unit }: ColumnChoice): Column[][] {
  const all = columnsOf(sheet);
  const numeric = all.filter((column) => valuesIn(sample, column).length > 0 && !NOT_WORK.test(squashed(column.name)));
  const [start, end] = [START, END].map((stem) => all.find(({ name }) => isNamed(name, stem, 'time')));
  const others = numeric.filter((column) => column !== start && column !== end);
  return [
    // --measured-at says that a time may be what is meant.
    all.filter(({ name }) => isCycles(name) && measuredAt === undefined),
    all.filter(({ name }) => isCycles(name) || (isTime(name) && hasUnit(name))),
    all.filter(({ name }) => isTime(name)),
    start && end ? [difference(end, start)] : [],
    others.filter(({ name }) => hasUnit(name)),
    sheet.isHeaderless || unit !== undefined ? others : [],
  ];
}

/** A name such as `decode_ms` says that it is no timestamp. A bare `time` does not. */
function isTimestamp(column: Column, sample: Sample, hasRival: boolean): boolean {
  const values = valuesIn(sample, column);
  const isVague = isNamed(column.name, /^(time|t|elapsed|now|clock|frame|index|\d+)$/, 'time');
  return (
    column.minus === undefined && isRising(values) && (hasRival || (isVague && values.length >= LEAST_RISING_ROWS))
  );
}

function usualColumn(sheet: Sheet, sample: Sample, choice: ColumnChoice, ignored: ReadonlySet<number>): Column {
  const tiers = tiersOf(sheet, sample, choice).map((tier) => tier.filter(({ index }) => !ignored.has(index)));
  const hasSteady = tiers.flat().some((column) => !isRising(valuesIn(sample, column)));
  const isWork = (column: Column): boolean => !isTimestamp(column, sample, hasSteady && !isCycles(column.name));
  const found = tiers.map((tier) => tier.filter(isWork)).find(({ length }) => length > 0) ?? [];
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const [first, second] = found.map(({ name }) => (sheet.isHeaderless ? `column ${name}` : `"${name}"`));
    throw headerError(
      sheet,
      `both ${first} and ${second} could be meant; choose one, as in ${suggestions(sheet, found, choice)}`,
    );
  }
  const [timestamp] = tiers.flat();
  const rest = columnsOf(sheet).filter((column) => {
    const values = valuesIn(sample, column);
    return !NOT_WORK.test(squashed(column.name)) && values.some((value) => value > 0) && !isRising(values);
  });
  const fault = timestamp
    ? `"${timestamp.name}" only rises, so it is a timestamp and not a frame's work`
    : 'no header names a column of cycles, or of times with their unit such as time_ms';
  const fix =
    rest.length > 0
      ? `name the work, as in ${suggestions(sheet, rest, choice)}`
      : "log each frame's cycles or busy time, or its start and its end";
  throw headerError(sheet, `${fault}; ${fix}`);
}

export function workColumnOf(
  log: ToolLog,
  sample: Sample,
  choice: ColumnChoice,
  ignored: ReadonlySet<number>,
): WorkColumn {
  const { sheet } = log;
  if (choice.unit !== undefined && choice.unit !== 'cycles' && unitOf(choice.unit)?.dimension !== 'time') {
    throw new InputError(`--unit is "${choice.unit}" but must be cycles, s, ms, us or ns`);
  }
  const column =
    choice.column === undefined
      ? (log.work ?? usualColumn(sheet, sample, choice, ignored))
      : writtenColumn(sheet, choice.column);
  const name = sheet.names[column.index];
  const [unit, otherUnit] = [name, sheet.names[column.minus ?? column.index]].map((one) => unitIn(one, 'time'));
  if (unit && otherUnit && unitOf(unit)?.powerOfTen !== unitOf(otherUnit)?.powerOfTen)
    throw headerError(
      sheet,
      `the two columns of "${column.name}" are in ${unit} and ${otherUnit}; save them in one unit`,
    );
  return {
    ...column,
    unit: choice.unit ?? (/cycle/.test(squashed(name)) ? 'cycles' : (unit ?? otherUnit ?? log.unit)),
  };
}
