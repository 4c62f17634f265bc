/**
 * Numbers with a decimal point or a decimal comma, and with or without thousands separators. `1.200` can be read both
 * ways, so a column goes by its cells that can be read only one way, and failing those by the rest of the file.
 */

import { InputError } from '../errors.js';
import { type Dimension, timesPowerOfTen, type Unit, unitOf } from '../settings/quantity.js';
import { type DecimalMark, decimalOf, piecesOf, suitsMark } from './cell.js';
import type { Cells } from './cells.js';
import { unitIn } from './headings.js';
import { scaleIn } from './scale-words.js';

export type { DecimalMark };

export interface NumberColumn {
  readonly cells: Cells;
  /** The column's units. Cells are converted to `wanted`, and are in `unit` unless they name their own. */
  readonly units?: { readonly dimension: Dimension; readonly unit: string | undefined; readonly wanted: string };
  /** What three digits after a mark must mean: a count of cycles has no decimals, and frames never all take seconds. */
  readonly likely?: 'thousands' | 'decimals';
  readonly mayBeBlank?: boolean;
  /** Cells that name no unit are multiplied by ten to this power. By default the heading's scale words give it. */
  readonly powerOfTen?: number;
}

const PLAIN = /^\d+$/;
/** The least unit, as a power of ten, of which no column has thousands in every row: ms, GHz, and otherwise W, V and A. */
const NEVER_IN_THOUSANDS: Partial<Record<Dimension, number>> = { time: -3, frequency: 9 };

type ColumnOptions = Pick<NumberColumn, 'mayBeBlank' | 'powerOfTen'>;

/** A column of times, clocks, powers or the like, to be read in the unit `wanted`. `unit` replaces its heading's. */
export function quantityColumn(
  cells: Cells,
  wanted: string,
  { unit: given, ...options }: ColumnOptions & { readonly unit?: string } = {},
): NumberColumn {
  const { dimension } = unitOf(wanted) as Unit;
  const unit = given ?? unitIn(cells.name, dimension);
  const size = (unitOf(unit ?? '')?.powerOfTen ?? Number.NaN) + (options.powerOfTen ?? scaleIn(cells.name).powerOfTen);
  // Few processors run at 1.2 MHz beside 600.
  const hasThousands = (): boolean => dimension === 'frequency' && cells.texts.some((text) => /^\d{3}$/.test(text));
  const likely = size >= (NEVER_IN_THOUSANDS[dimension] ?? 0) ? 'decimals' : hasThousands() ? 'thousands' : undefined;
  return { cells, units: { dimension, unit, wanted }, likely, ...options };
}

/** A column of cycles or bytes. They are whole, unless they are counted in thousands or millions. */
export function countColumn(cells: Cells, options: ColumnOptions = {}): NumberColumn {
  const powerOfTen = options.powerOfTen ?? scaleIn(cells.name).powerOfTen;
  return { cells, likely: powerOfTen === 0 ? 'thousands' : powerOfTen >= 6 ? 'decimals' : undefined, ...options };
}

function cellError({ header, name, texts, lines }: Cells, row: number, fault: string): InputError {
  const value = texts[row] === '' ? 'is empty' : `is "${texts[row].slice(0, 40)}"`;
  return new InputError(`${header.path}:${lines[row]}: ${name} ${value}${fault}`);
}

/** The mark that the column's cells demand, or else a cell that they leave in doubt. */
function survey({ cells }: NumberColumn): { mark?: DecimalMark; doubtfulRow?: number } {
  let doubtfulRow: number | undefined;
  for (const [row, text] of cells.texts.entries()) {
    if (!/[.,]/.test(text)) continue;
    const pieces = piecesOf(text);
    if (!pieces) continue;
    const [withPoint, withComma] = [suitsMark(pieces, '.'), suitsMark(pieces, ',')];
    if (withPoint !== withComma) return { mark: withPoint ? '.' : ',' };
    if (withPoint) doubtfulRow ??= row;
  }
  return { doubtfulRow };
}

function likelyMark({ cells: { texts }, likely }: NumberColumn, doubtfulRow: number): DecimalMark | undefined {
  const [written, other] = texts[doubtfulRow].includes('.') ? (['.', ','] as const) : ([',', '.'] as const);
  if (likely === 'thousands') return other;
  return likely === 'decimals' && texts.every((text) => text.includes(written)) ? written : undefined;
}

function numbersOf(column: NumberColumn, mark: DecimalMark): Float64Array {
  const { cells, units, mayBeBlank, powerOfTen = scaleIn(cells.name).powerOfTen } = column;
  const shiftOf = (unit: string | undefined): number | undefined => {
    if (!units) return unit === undefined ? powerOfTen : undefined;
    const from = unitOf(unit ?? units.unit ?? '');
    if (from?.dimension !== units.dimension) return undefined;
    return from.powerOfTen + (unit === undefined ? powerOfTen : 0) - (unitOf(units.wanted)?.powerOfTen ?? 0);
  };
  const usualShift = shiftOf(undefined);
  const isSimple = mark === '.' ? /^\d+\.?\d*$/ : PLAIN;
  const read = (text: string, row: number): number => {
    if (usualShift !== undefined && isSimple.test(text)) return Number(`${text}e${usualShift}`);
    if (text === '' && mayBeBlank) return Number.NaN;
    const pieces = piecesOf(text);
    if (!pieces || !suitsMark(pieces, mark)) {
      const isOtherwise = pieces && suitsMark(pieces, mark === '.' ? ',' : '.');
      throw cellError(
        cells,
        row,
        isOtherwise
          ? `, but other cells have "${mark}" as their decimal mark; use one mark`
          : `${text && ', which is not a number'}; correct it or remove the row`,
      );
    }
    const { unit, isNegative } = pieces;
    const shift = shiftOf(unit || undefined);
    if (shift === undefined && unit)
      throw cellError(cells, row, `, which is not a number${units ? ` or a ${units.dimension}` : ''}; correct it`);
    if (shift === undefined)
      throw cellError(cells, row, `, with no unit; name one in the header, as in ${cells.name}_${units?.wanted}`);
    const value = timesPowerOfTen(decimalOf(pieces, mark), shift);
    if (isNegative && value !== 0) throw cellError(cells, row, ', which is negative; correct it or remove the row');
    return value;
  };
  const numbers = new Float64Array(cells.texts.length);
  for (let row = 0; row < numbers.length; row++) {
    numbers[row] = read(cells.texts[row], row);
    if (numbers[row] > Number.MAX_SAFE_INTEGER) throw cellError(cells, row, ', which is too large; correct it');
  }
  return numbers;
}

/** Reads columns of one file as numbers. A blank, where one is allowed, gives NaN. */
export function readNumbers(columns: readonly NumberColumn[], given?: DecimalMark): Float64Array[] {
  const surveys = columns.map((column) => {
    const { mark, doubtfulRow } = survey(column);
    const likely = doubtfulRow === undefined ? undefined : likelyMark(column, doubtfulRow);
    // --decimal holds for a log and a table alike, so it yields to a file that shows its mark.
    const isShown = likely === '.' && column.cells.header.delimiter === ',';
    return { mark: mark ?? (given && !isShown ? undefined : likely), doubtfulRow };
  });
  const marks = new Set(surveys.flatMap(({ mark }) => mark ?? []));
  return columns.map((column, index) => {
    const { mark, doubtfulRow = -1 } = surveys[index];
    const chosen = mark ?? given ?? (marks.size === 1 ? [...marks][0] : undefined);
    if (chosen || doubtfulRow < 0) return numbersOf(column, chosen ?? '.');
    // Commas between fields go with decimal points, and semicolons with decimal commas.
    const { header, texts } = column.cells;
    const usual = header.delimiter === ';' ? ',' : '.';
    if (texts[doubtfulRow].includes(usual) || header.delimiter === ',') return numbersOf(column, usual);
    throw cellError(
      column.cells,
      doubtfulRow,
      ', which could be a decimal or thousands; say which mark is decimal, as in --decimal point or --decimal comma',
    );
  });
}
