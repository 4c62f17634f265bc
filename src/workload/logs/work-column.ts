/** Which column of a log holds each frame's work. Both the names and the values have a say. */

import { headerError, isNamed, squashed, unitIn } from '../../base/csv/headings.js';
import { scaleIn } from '../../base/csv/scale-words.js';
import type { Sheet } from '../../base/csv/sheet.js';
import { unitOf } from '../../base/settings/quantity.js';
import {
  type Column,
  columnsOf,
  difference,
  flagText,
  isRising,
  LEAST_RISING_ROWS,
  medianOf,
  referenceTo,
  type Sample,
  timeOfDayIn,
  valuesIn,
  writtenColumn,
} from './columns.js';
import type { ToolLog } from './log-format.js';
import type { LogOptions } from './log-options.js';
import { describeOther } from './not-frames/kinds.js';
import { contentOf, otherTableOf } from './not-frames/tables.js';
import { isFrameNumber } from './plausibility/repeats.js';
import { fittingUnit, givenUnit, unitInName, type WorkUnit } from './work-unit.js';

export interface WorkColumn extends Column, WorkUnit {}

const CYCLES = /^(cpu|frame|core|clock)?cyc(les?)?(count|perframe)?$/;
const TIME = /^(frame|cpu|busy|cpubusy|decode|encode|exec|execution|run|work)?(time|duration)$|^(busy|decode|encode)$/;
const START = /^(frame)?(start|begin)(time|ts)?$|^t0$/;
const END = /^(frame)?(end|finish|stop|done)(time|ts)?$|^t1$/;
/** Times that are something other than the processor's work. */
const NOT_WORK = /deadline|budget|period|stall|wait|idle|sleep|slack|gpu|stamp|^(pts|dts|ts)/;
/** Labels, and times in units that `--unit` does not have. */
const NOT_SUGGESTED = /^(cpu|core|cluster|thread|tid|pid|run|type|date)(id)?$|jiffies|qpc|time(min|h)$|minutes|hours/;
const MOST_SUGGESTIONS = 4;

const isCycles = (name: string): boolean => isNamed(name, CYCLES);
const isTime = (name: string): boolean => isNamed(name, TIME, 'time');
const hasUnit = (name: string): boolean => unitInName(name) !== undefined;

export function couldBeWork(name: string, { column }: LogOptions): boolean {
  return (column !== undefined && squashed(name) === squashed(column)) || isCycles(name) || isTime(name);
}

/** The `--unit` that a column's numbers suggest, and what else they could be. */
export function unitAdvice(
  column: Column,
  sample: Sample,
  { givenTimes }: LogOptions,
): { unit: string; doubt: string } {
  const values = valuesIn(sample, column).filter((value) => value > 0);
  const unit = fittingUnit(column.name, medianOf(values), givenTimes?.periodS ?? givenTimes?.deadlineS);
  const couldCount = unit === 'ns' && values.every(Number.isInteger) && !/time|dur/i.test(column.name);
  return { unit, doubt: couldCount ? ' (the unit is cycles if it counts those)' : '' };
}

function suggestions(sheet: Sheet, sample: Sample, columns: readonly Column[], choice: LogOptions): string {
  const flags = columns.slice(0, MOST_SUGGESTIONS).map((column) => {
    const flag = flagText('--column', referenceTo(sheet, column));
    const namesUnit = hasUnit(sheet.names[column.index]) || /s$/i.test(sample[0]?.[column.index] ?? '');
    const { unit, doubt } = unitAdvice(column, sample, choice);
    return choice.unit !== undefined || namesUnit ? flag : `${flag} --unit ${unit}${doubt}`;
  });
  return flags.join(' or ');
}

/** Whether a column has numbers, and a name that does not show them to be something else. */
function isCandidate(column: Column, sample: Sample): boolean {
  const { name } = column;
  return valuesIn(sample, column).length > 0 && !NOT_WORK.test(squashed(name)) && contentOf(name) === undefined;
}

/** The columns that could be the work, in tiers from the likeliest. */
function tiersOf(sheet: Sheet, sample: Sample, { measuredAt, unit }: LogOptions): Column[][] {
  const all = columnsOf(sheet).filter(({ index }) => Number.isNaN(timeOfDayIn(sample[0]?.[index])));
  const numeric = all.filter((column) => isCandidate(column, sample));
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

function usualColumn(sheet: Sheet, sample: Sample, choice: LogOptions, ignored: ReadonlySet<number>): Column {
  const tiers = tiersOf(sheet, sample, choice).map((tier) => tier.filter(({ index }) => !ignored.has(index)));
  const hasSteady = tiers.flat().some((column) => !isRising(valuesIn(sample, column)));
  const isWork = (column: Column): boolean => !isTimestamp(column, sample, hasSteady && !isCycles(column.name));
  const found = tiers.map((tier) => tier.filter(isWork)).find(({ length }) => length > 0) ?? [];
  const other = otherTableOf(sheet, sample, found[0]);
  if (other) throw headerError(sheet, describeOther(other));
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const [first, second] = found.map(({ name }) => (sheet.isHeaderless ? `column ${name}` : `"${name}"`));
    throw headerError(
      sheet,
      `both ${first} and ${second} could be meant; choose one, as in ${suggestions(sheet, sample, found, choice)}`,
    );
  }
  const [timestamp] = tiers.flat();
  const rest = columnsOf(sheet).filter((column) => {
    const values = valuesIn(sample, column);
    const isLabel =
      ignored.has(column.index) ||
      (isFrameNumber(column.name) && values.every(Number.isInteger)) ||
      NOT_SUGGESTED.test(squashed(column.name));
    return isCandidate(column, sample) && !isLabel && values.some((value) => value > 0) && !isRising(values);
  });
  const fault = timestamp
    ? `"${timestamp.name}" only rises, so it is a timestamp and not a frame's work`
    : 'no header names a column of cycles, or of times with their unit such as time_ms';
  const fix =
    rest.length > 0
      ? `name the work, as in ${suggestions(sheet, sample, rest, choice)}`
      : "log each frame's cycles or busy time, or its start and its end";
  throw headerError(sheet, `${fault}; ${fix}`);
}

export function workColumnOf(
  log: ToolLog,
  sample: Sample,
  choice: LogOptions,
  ignored: ReadonlySet<number>,
): WorkColumn {
  const { sheet } = log;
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
  if (choice.unit !== undefined) return { ...column, ...givenUnit(name, choice.unit) };
  return { ...column, unit: unitInName(name) ?? otherUnit ?? log.unit, powerOfTen: scaleIn(name).powerOfTen };
}
