/** From the cells of a log's frames to what they demand. */

import type { Cells } from '../../base/csv/cells.js';
import { headerError, unitIn } from '../../base/csv/headings.js';
import {
  countColumn,
  type DecimalMark,
  type NumberColumn,
  quantityColumn,
  readNumbers,
} from '../../base/csv/numbers.js';
import { InputError } from '../../base/errors.js';
import { parseQuantity } from '../../base/settings/quantity.js';
import type { Demands } from '../demands.js';
import type { Column } from './columns.js';
import type { ToolLog } from './log-format.js';
import type { OtherColumns } from './other-columns.js';
import type { WorkColumn } from './work-column.js';

export interface LogValues extends Demands {
  readonly deadlinesS?: Float64Array;
  readonly periodsS?: Float64Array;
}

type Measure = 'work' | Exclude<keyof OtherColumns['columns'], 'type'>;

const WHOLE = /^\d+$/;

function rowError({ header, lines }: Cells, row: number, fault: string): InputError {
  return new InputError(`${header.path}:${lines[row]}: ${fault}`);
}

/** Timestamps in nanoseconds are too large for a double, so whole numbers are subtracted as they are written. */
function wholeDifference(name: string, end: Cells, start: Cells): Cells | undefined {
  if (![end, start].every(({ texts }) => texts.every((text) => WHOLE.test(text)))) return undefined;
  return { ...end, name, texts: end.texts.map((text, row) => `${BigInt(text) - BigInt(start.texts[row])}`) };
}

function measuredHz({ sheet }: ToolLog, { name }: WorkColumn, measuredAt: string | undefined): number {
  if (measuredAt === undefined) {
    const what = sheet.isHeaderless
      ? `column ${name} is read as a time, unless --unit cycles says otherwise`
      : `"${name}" is a time`;
    throw headerError(sheet, `${what}; give the clock that it was measured at, as in --measured-at 1.8GHz`);
  }
  const frequencyHz = parseQuantity(measuredAt, 'Hz') ?? 0;
  if (frequencyHz > 0 && Number.isFinite(frequencyHz)) return frequencyHz;
  throw new InputError(`--measured-at is "${measuredAt}" but must be a frequency with its unit, such as 1.8GHz`);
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
  if (measure === 'clock')
    return log.clock ? quantityColumn(heldOver(cells), 'Hz', { unit: log.clock.unit }) : quantityColumn(cells, 'Hz');
  if (measure === 'work')
    return work.unit === 'cycles' ? countColumn(cells) : quantityColumn(cells, 's', { unit: work.unit });
  return quantityColumn(cells, 's', { unit: unitIn(cells.name, 'time') ?? log.unit, mayBeBlank: measure === 'stall' });
}

function numbersIn(
  log: ToolLog,
  work: WorkColumn,
  measures: readonly (readonly [Measure, Column])[],
  cellsAt: (index: number) => Cells,
  decimal: DecimalMark | undefined,
): Partial<Record<Measure, Float64Array>> {
  const terms = measures.map(([measure, column]): NumberColumn[] => {
    const { name, index, minus } = column;
    const both = minus === undefined ? [cellsAt(index)] : [cellsAt(index), cellsAt(minus)];
    const whole = minus === undefined ? undefined : wholeDifference(name, both[0], both[1]);
    return (whole ? [whole] : both).map((cells) => numberColumnOf(measure, cells, log, work));
  });
  const numbers = readNumbers(terms.flat(), decimal);
  return Object.fromEntries(
    measures.map(([measure, { name, index }], at) => {
      const [ends, starts] = numbers.splice(0, terms[at].length);
      const values = starts ? ends.map((end, row) => end - starts[row]) : ends;
      const mayBeZero = measure !== 'clock' && measure !== 'deadline' && measure !== 'period';
      const row = values.findIndex((value) => value < 0 || (value === 0 && !mayBeZero));
      if (row >= 0)
        throw rowError(
          cellsAt(index),
          row,
          `${name} is ${values[row] < 0 ? 'negative' : 'zero'}; correct it or remove the row`,
        );
      return [measure, values];
    }),
  );
}

/** `timesS` are the frames' times as they were logged, unless the log has cycles. */
export function valuesOf(
  log: ToolLog,
  work: WorkColumn,
  { type, ...others }: OtherColumns['columns'],
  cellsAt: (index: number) => Cells,
  { measuredAt, decimal }: { measuredAt?: string; decimal?: DecimalMark },
): { values: LogValues; timesS?: Float64Array } {
  const { sheet } = log;
  const cells = cellsAt(work.index);
  if (work.unit === undefined && !/s$/i.test(cells.texts[0])) {
    const [what, rename] = sheet.isHeaderless
      ? [`column ${work.name}`, '']
      : [`"${work.name}"`, `add one to its name, as in ${cells.name}_ms, or `];
    throw headerError(sheet, `${what} has no unit; ${rename}give --unit ms (or us, ns, s, cycles)`);
  }
  const fixedHz = work.unit === 'cycles' || others.clock ? Number.NaN : measuredHz(log, work, measuredAt);
  const measures = Object.entries({ work, ...others }).filter(([, column]) => column) as [Measure, Column][];
  const numbers = numbersIn(log, work, measures, cellsAt, decimal);
  const logged = numbers.work as Float64Array;
  const memoryS = numbers.stall?.map((timeS) => timeS || 0);
  // A measured time has its stalls in it.
  const cyclesIn = (timeS: number, row: number): number => {
    const scalingS = timeS - (memoryS?.[row] ?? 0);
    if (scalingS < 0) throw rowError(cells, row, 'the stall is longer than the frame; check the units of both');
    // Rounding off the noise of the product keeps a whole count whole.
    return Math.round(scalingS * (numbers.clock?.[row] ?? fixedHz) * 1000) / 1000;
  };
  const cycles = work.unit === 'cycles' ? logged : logged.map(cyclesIn);
  if (cycles.every((count) => count === 0))
    throw headerError(sheet, `"${work.name}" leaves no work in any frame; check that it was logged`);
  return {
    values: {
      cycles,
      memoryS,
      bytes: numbers.hint ? withoutFractions(numbers.hint) : (numbers.bytes ?? numbers.bits?.map((bits) => bits / 8)),
      types: type && typesIn(cellsAt(type.index)),
      deadlinesS: numbers.deadline,
      periodsS: numbers.period,
    },
    timesS: work.unit === 'cycles' ? undefined : logged,
  };
}
