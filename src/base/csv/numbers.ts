/**
 * Numbers with a decimal point or a decimal comma, and with or without thousands separators. `1.200` can be read both
 * ways, so a column goes by its cells that can be read only one way, and failing those by the rest of the file.
 */

import { InputError } from '../errors.js';
import { type Dimension, timesPowerOfTen, unitOf } from '../settings/quantity.js';
import type { Cells } from './cells.js';

export type DecimalMark = '.' | ',';

export interface NumberColumn {
  readonly cells: Cells;
  /** The column's units. Cells are converted to `wanted`, and are in `unit` unless they name their own. */
  readonly units?: { readonly dimension: Dimension; readonly unit: string | undefined; readonly wanted: string };
  /** What three digits after a mark must mean: a count of cycles has no decimals, and frames never all take seconds. */
  readonly likely?: 'thousands' | 'decimals';
  readonly mayBeBlank?: boolean;
}

const PLAIN = /^\d+$/;
const SHAPE = /^([-+−–]?) ?([\d.,][\d.,' ’_]*?)(e[-+]?\d+)? ?(\p{L}*)$/iu;
/** The pattern of a number's digits, by decimal mark. Groups before the last may have two digits, as in India. */
const DIGITS: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^(?=.*\d)(\d*|[1-9]\d{0,2}([,' ’_]\d{2,3})*[,' ’_]\d{3})(\.\d*)?$/,
  ',': /^(?=.*\d)(\d*|[1-9]\d{0,2}([.' ’_]\d{2,3})*[.' ’_]\d{3})(,\d*)?$/,
};

function cellError({ header, name, texts, lines }: Cells, row: number, fault: string): InputError {
  const value = texts[row] === '' ? 'is empty' : `is "${texts[row].slice(0, 40)}"`;
  return new InputError(`${header.path}:${lines[row]}: ${name} ${value}${fault}`);
}

/** Splits a cell into sign, digits, exponent and unit. Excel writes `="12"` or `'12` to keep a number as text. */
function piecesOf(text: string): string[] | undefined {
  return SHAPE.exec(
    text
      .normalize('NFKC')
      .trim()
      .replace(/^'|^="(.*)"$/, '$1'),
  )?.slice(1);
}

/** The mark that the column's cells demand, or else a cell that they leave in doubt. */
function survey({ cells }: NumberColumn): { mark?: DecimalMark; doubtfulRow?: number } {
  let doubtfulRow: number | undefined;
  for (const [row, text] of cells.texts.entries()) {
    if (!/[.,]/.test(text)) continue;
    const [, digits = ''] = piecesOf(text) ?? [];
    const [withPoint, withComma] = [DIGITS['.'].test(digits), DIGITS[','].test(digits)];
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

function numbersOf({ cells, units, mayBeBlank }: NumberColumn, mark: DecimalMark): Float64Array {
  const shiftOf = (unit: string | undefined): number | undefined => {
    if (!units) return unit === undefined ? 0 : undefined;
    const from = unitOf(unit ?? units.unit ?? '');
    return from?.dimension === units.dimension ? from.powerOfTen - (unitOf(units.wanted)?.powerOfTen ?? 0) : undefined;
  };
  const usualShift = shiftOf(undefined);
  const isSimple = mark === '.' ? /^\d+\.?\d*$/ : PLAIN;
  const read = (text: string, row: number): number => {
    if (usualShift !== undefined && isSimple.test(text)) return Number(`${text}e${usualShift}`);
    if (text === '' && mayBeBlank) return Number.NaN;
    const [sign, digits = '', exponent = '', unit] = piecesOf(text) ?? [];
    if (!DIGITS[mark].test(digits)) {
      const isOtherwise = DIGITS[mark === '.' ? ',' : '.'].test(digits);
      throw cellError(
        cells,
        row,
        isOtherwise
          ? `, but other cells have "${mark}" as their decimal mark; use one mark`
          : `${text && ', which is not a number'}; correct it or remove the row`,
      );
    }
    const shift = shiftOf(unit || undefined);
    if (shift === undefined && unit)
      throw cellError(cells, row, `, which is not a number${units ? ` or a ${units.dimension}` : ''}; correct it`);
    if (shift === undefined)
      throw cellError(cells, row, `, with no unit; name one in the header, as in ${cells.name}_${units?.wanted}`);
    const value = timesPowerOfTen(
      digits.replace(mark === '.' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.') + exponent,
      shift,
    );
    if (sign !== '' && sign !== '+' && value !== 0)
      throw cellError(cells, row, ', which is negative; correct it or remove the row');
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
    return { mark: mark ?? (doubtfulRow === undefined ? undefined : likelyMark(column, doubtfulRow)), doubtfulRow };
  });
  const marks = new Set(surveys.flatMap(({ mark }) => mark ?? []));
  return columns.map((column, index) => {
    const { mark, doubtfulRow = -1 } = surveys[index];
    const chosen = given ?? mark ?? (marks.size === 1 ? [...marks][0] : undefined);
    if (chosen || doubtfulRow < 0) return numbersOf(column, chosen ?? '.');
    // Commas between fields go with decimal points, and semicolons with decimal commas.
    const { header, texts } = column.cells;
    const usual = header.delimiter === ';' ? ',' : '.';
    if (texts[doubtfulRow].includes(usual) || header.delimiter === ',') return numbersOf(column, usual);
    throw cellError(
      column.cells,
      doubtfulRow,
      ', which could be a decimal or thousands; say which with --decimal point or --decimal comma',
    );
  });
}
