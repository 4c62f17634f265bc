/** From the cells of a log's frames to what they demand. */

import { sum } from 'd3-array';
import { type Cells, sampleOf } from '../../base/csv/cells.js';
import { headerError, unitIn } from '../../base/csv/headings.js';
import { countColumn, type NumberColumn, quantityColumn, readNumbers } from '../../base/csv/numbers.js';
import { InputError } from '../../base/errors.js';
import type { Demands } from '../demands.js';
import type { Column } from './columns.js';
import type { ToolLog } from './log-format.js';
import type { LogOptions } from './log-options.js';
import type { OtherColumns } from './other-columns.js';
import type { ReadRows } from './read-rows.js';
import { unitAdvice, type WorkColumn } from './work-column.js';

export interface LogValues extends Demands {
  readonly deadlinesS?: Float64Array;
  readonly periodsS?: Float64Array;
}

type Measure = 'work' | Exclude<keyof OtherColumns['columns'], 'type' | 'ranOn'>;

/** Times are in seconds and clocks in hertz. A blank is NaN. */
export type LogNumbers = Partial<Record<Measure, Float64Array>> & { readonly work: Float64Array };

const WHOLE = /^\d+$/;

function rowError({ header, lines }: Cells, row: number, fault: string): InputError {
  return new InputError(`${header.path}:${lines[row]}: ${fault}`);
}

/** Timestamps in nanoseconds are too large for a double, so whole numbers are subtracted as they are written. */
function wholeDifference(name: string, end: Cells, start: Cells): Cells | undefined {
  if (![end, start].every(({ texts }) => texts.every((text) => WHOLE.test(text)))) return undefined;
  return { ...end, name, texts: end.texts.map((text, row) => `${BigInt(text) - BigInt(start.texts[row])}`) };
}

/** Frames of one type share its string. */
function typesIn({ texts }: Cells): string[] {
  const types = new Map([...new Set(texts)].map((text) => [text, text.normalize().trim() || 'frame']));
  return texts.map((text) => types.get(text) as string);
}

/** Predictors go by a hint's logarithm, and take any hint below 1 as 1. */
function withoutFractions(hints: Float64Array): Float64Array {
  const least = hints.reduce((low, hint) => (hint > 0 && hint < low ? hint : low), 1);
  const scale = 10 ** Math.ceil(-Math.log10(least));
  return hints.map((hint) => hint * scale);
}

/** Fills the rows in which a polled value is NA or 0. Those before its first reading get that one. */
function heldOver(cells: Cells): Cells {
  const isReading = (text: string): boolean => /[1-9]/.test(text);
  let held = cells.texts.find(isReading) ?? cells.texts[0];
  const texts = cells.texts.map((text) => {
    if (isReading(text)) held = text;
    return held;
  });
  return { ...cells, texts };
}

function numberColumnOf(measure: Measure, cells: Cells, log: ToolLog, work: WorkColumn): NumberColumn {
  if (measure === 'hint') return { cells, mayBeBlank: true };
  if (measure === 'bytes' || measure === 'bits') return countColumn(cells, { mayBeBlank: true });
  if (measure === 'clock' && log.clock) return quantityColumn(heldOver(cells), 'Hz', { unit: log.clock.unit });
  // A row of totals has blanks, and is found only by its numbers.
  if (measure === 'clock') return quantityColumn(cells, 'Hz', { mayBeBlank: true });
  const { unit, powerOfTen } = work;
  if (measure === 'work')
    return unit === 'cycles' ? countColumn(cells, { powerOfTen }) : quantityColumn(cells, 's', { unit, powerOfTen });
  return quantityColumn(cells, 's', { unit: unitIn(cells.name, 'time') ?? log.unit, mayBeBlank: true });
}

function requireUnit({ sheet }: ToolLog, work: WorkColumn, cells: Cells, options: LogOptions): void {
  if (work.unit !== undefined || /s$/i.test(cells.texts[0])) return;
  const { unit, doubt } = unitAdvice(work, sampleOf(sheet), options);
  const [what, rename] = sheet.isHeaderless
    ? [`column ${work.name}`, '']
    : [`"${work.name}"`, `call it ${cells.name}_${unit}, or `];
  throw headerError(sheet, `${what} has no unit, and its numbers fit ${unit}; ${rename}give --unit ${unit}${doubt}`);
}

export function numbersIn(
  log: ToolLog,
  work: WorkColumn,
  { type: _type, ranOn: _ranOn, ...others }: OtherColumns['columns'],
  cellsAt: (index: number) => Cells,
  options: LogOptions,
): LogNumbers {
  requireUnit(log, work, cellsAt(work.index), options);
  const measures = Object.entries({ work, ...others }).filter(([, column]) => column) as [Measure, Column][];
  const terms = measures.map(([measure, column]): NumberColumn[] => {
    const { name, index, minus } = column;
    const both = minus === undefined ? [cellsAt(index)] : [cellsAt(index), cellsAt(minus)];
    const whole = minus === undefined ? undefined : wholeDifference(name, both[0], both[1]);
    return (whole ? [whole] : both).map((cells) => numberColumnOf(measure, cells, log, work));
  });
  const numbers = readNumbers(terms.flat(), options.decimal);
  return Object.fromEntries(
    measures.map(([measure, { name, index }], at) => {
      const [ends, starts] = numbers.splice(0, terms[at].length);
      const values = starts ? ends.map((end, row) => end - starts[row]) : ends;
      const row = values.findIndex((value) => value < 0);
      if (row >= 0) throw rowError(cellsAt(index), row, `${name} is negative; correct it or remove the row`);
      return [measure, values];
    }),
  ) as LogNumbers;
}

/** Refuses frames that lack a clock, a deadline or a period that the others have, and a log with no work. */
export function requireComplete({ log, work, others, numbers, cellsAt }: ReadRows): void {
  for (const role of ['clock', 'deadline', 'period'] as const) {
    const [column, values = []] = [others.columns[role], numbers[role]];
    const row = values.findIndex((value: number) => !(value > 0));
    if (column && row >= 0) {
      const fault = `${column.name} is ${values[row] === 0 ? 'zero' : 'empty'}; correct it or remove the row`;
      throw rowError(cellsAt(column.index), row, fault);
    }
  }
  if (numbers.work.every((value) => value === 0))
    throw headerError(log.sheet, `"${work.name}" leaves no work in any frame; check that it was logged`);
}

/** What each row demands. `clocksHz` is each row's clock, or that of all. A count of cycles needs none. */
export function valuesOf(read: ReadRows, clocksHz: Float64Array | number | undefined): LogValues {
  const { log, work, others, numbers, cellsAt } = read;
  const memoryS = numbers.stall?.map((timeS) => timeS || 0);
  // A measured time has its stalls in it.
  const cyclesIn = (timeS: number, row: number): number => {
    const scalingS = timeS - (memoryS?.[row] ?? 0);
    if (scalingS < 0)
      throw rowError(cellsAt(work.index), row, 'the stall is longer than the frame; check the units of both');
    // Rounding off the noise of the product keeps a whole count whole.
    return Math.round(scalingS * (typeof clocksHz === 'object' ? clocksHz[row] : (clocksHz as number)) * 1000) / 1000;
  };
  const cycles = clocksHz === undefined ? numbers.work : numbers.work.map(cyclesIn);
  if (cycles.every((count) => count === 0))
    throw headerError(log.sheet, `the stalls leave no work in any frame; check that "${work.name}" was logged`);
  const { type } = others.columns;
  return {
    cycles,
    memoryS,
    bytes: numbers.hint ? withoutFractions(numbers.hint) : (numbers.bytes ?? numbers.bits?.map((bits) => bits / 8)),
    types: type && typesIn(cellsAt(type.index)),
    deadlinesS: numbers.deadline,
    periodsS: numbers.period,
  };
}

/** Adds up each run of rows with one key into a frame, which has the labels and the times of its first row. */
export function joinedParts(rows: LogValues, keys: readonly string[]): LogValues {
  const starts = [...keys.keys()].filter((row) => row === 0 || keys[row] !== keys[row - 1]);
  const added = (values: Float64Array): Float64Array =>
    Float64Array.from(starts, (start, frame) => sum(values.subarray(start, starts[frame + 1])));
  const first = (values: Float64Array | undefined): Float64Array | undefined =>
    values && Float64Array.from(starts, (start) => values[start]);
  const { cycles, memoryS, bytes, types, deadlinesS, periodsS } = rows;
  return {
    cycles: added(cycles),
    memoryS: memoryS && added(memoryS),
    bytes: first(bytes),
    types: types && starts.map((start) => types[start]),
    deadlinesS: first(deadlinesS),
    periodsS: first(periodsS),
  };
}
