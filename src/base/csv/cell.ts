/** The text of one cell as a number. `numbers.ts` settles what a single cell leaves open. */

import { unitOf } from '../settings/quantity.js';

export type DecimalMark = '.' | ',';

export interface Pieces {
  readonly isNegative: boolean;
  /** With their separators and decimal mark. */
  readonly digits: string;
  readonly exponent: string;
  readonly unit: string;
}

const SHAPE = /^([-+−–]?) ?([.,]?\d[\d.,' ’_]*?)(e[-+]?\d+)? ?(%|\p{L}*)$/iu;
/** The pattern of a number's digits, by decimal mark. Groups before the last may have two digits, as in India. */
const DIGITS: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^(\d*|[1-9]\d{0,2}([,' ’_]\d{2,3})*[,' ’_]\d{3})(\.\d*)?$/,
  ',': /^(\d*|[1-9]\d{0,2}([.' ’_]\d{2,3})*[.' ’_]\d{3})(,\d*)?$/,
};

/** Excel writes `="12"` or `'12` to keep a number as text. */
export function piecesOf(text: string): Pieces | undefined {
  const bare = text
    .normalize('NFKC')
    .trim()
    .replace(/^'|^="(.*)"$/, '$1');
  const [, sign, digits, exponent = '', unit] = SHAPE.exec(bare) ?? [];
  return digits === undefined ? undefined : { isNegative: sign !== '' && sign !== '+', digits, exponent, unit };
}

export function suitsMark({ digits }: Pieces, mark: DecimalMark): boolean {
  return DIGITS[mark].test(digits);
}

/** The number without its sign, as JavaScript writes it. */
export function decimalOf({ digits, exponent }: Pieces, mark: DecimalMark): string {
  return digits.replace(mark === '.' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.') + exponent;
}

function numberPiecesOf(text: string): Pieces | undefined {
  const pieces = piecesOf(text);
  return pieces && (pieces.unit === '' || pieces.unit === '%' || unitOf(pieces.unit)) ? pieces : undefined;
}

export function looksLikeNumber(text: string): boolean {
  return numberPiecesOf(text) !== undefined;
}

/**
 * A cell's number without its unit, or NaN. A mark that can be read both ways is taken as decimal, which is near enough
 * to tell what a column holds.
 */
export function numberIn(text = ''): number {
  const pieces = numberPiecesOf(text);
  if (!pieces) return Number.NaN;
  const marks = pieces.digits.includes(',') ? ([',', '.'] as const) : (['.', ','] as const);
  const mark = marks.find((one) => suitsMark(pieces, one));
  return mark ? Number(decimalOf(pieces, mark)) * (pieces.isNegative ? -1 : 1) : Number.NaN;
}
