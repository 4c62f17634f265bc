/** Reads the rows of a sheet. */

import { InputError } from '../errors.js';
import { looksLikeNumber } from './cell.js';
import { eachRow, QuoteFault, SPACES } from './rows.js';
import { fieldsIn, type Header, type Sheet } from './sheet.js';

const TOTALS = /^(grand )?(totals?|sum|average|mean):?$/i;
const SUMMARY_LABEL =
  /^[-=*\s]*(grand )?(totals?|sum|summary|statistics|average|avg|mean|median|min(imum)?|max(imum)?|st(an)?d(ard)?[ .]?dev(iation)?|p\d\d)\b/i;
const MOST_SUMMARY_LINES = 40;
const TAIL_CHARACTERS = 1 << 18;

/** One column's cells, each with the line that it is on. */
export interface Cells {
  readonly header: Header;
  readonly name: string;
  readonly texts: readonly string[];
  readonly lines: readonly number[];
}

export function isSummaryLabel(field: string): boolean {
  return SUMMARY_LABEL.test(field);
}

/** Blank rows, comments, rules, a row of units and repeated headers. */
function isNoRow(fields: readonly string[], { names, delimiter, written }: Sheet): boolean {
  const repeats = (row: readonly string[]): boolean =>
    fields[0] === row[0] && !looksLikeNumber(fields[0]) && fields.every((field, at) => field === (row[at] ?? ''));
  return (
    fields.every((field) => field === '' || /^:?[-=]{3,}:?$/.test(field)) ||
    (delimiter === SPACES ? /^(#|```)/ : /^(# |```)/).test(fields[0]) ||
    repeats(written?.names ?? names) ||
    (written !== undefined && repeats(written.units.fields))
  );
}

function rowFault(fields: readonly string[], { names, delimiter }: Sheet): string | undefined {
  const width = fields.findLastIndex((field) => field !== '') + 1;
  if (width > names.length) {
    const advice =
      delimiter === ',' ? 'put numbers that hold a comma in quotes, or save with semicolons' : 'correct the row';
    return `the row has ${width} values and the header ${names.length}; ${advice}`;
  }
  const label = fields.find((field) => TOTALS.test(field));
  return label && `"${label}" marks a row of totals; remove it`;
}

function visitRows(sheet: Sheet, visit: (fields: readonly string[], line: number) => void): void {
  const { path, delimiter, body } = sheet;
  if (typeof body !== 'string') {
    for (const { fields, line } of body) visit(fields, line);
    return;
  }
  const widths = { last: 0, beforeLast: 0 };
  let line = sheet.line;
  const takeRow = (fields: string[], bodyLine: number): void => {
    if (isNoRow(fields, sheet)) return;
    line = sheet.line + bodyLine;
    const fault = rowFault(fields, sheet);
    if (fault) throw new InputError(`${path}:${line}: ${fault}`);
    widths.beforeLast = widths.last;
    widths.last = fields.length;
    visit(fields, line);
  };
  try {
    eachRow(body, delimiter, takeRow);
  } catch (error) {
    throw error instanceof QuoteFault
      ? new InputError(`${path}:${sheet.line + error.line}: ${error.message}; correct it`)
      : error;
  }
  if (widths.last < widths.beforeLast && !body.endsWith('\n')) {
    throw new InputError(`${path}:${line}: the file ends in the middle of a row; remove that row`);
  }
}

/** The cells of some columns, by their index, in the rows that `isKept`. */
export function readColumns(
  sheet: Sheet,
  columns: readonly number[],
  isKept?: (fields: readonly string[], line: number) => boolean,
): Map<number, Cells> {
  const texts = columns.map((): string[] => []);
  const lines: number[] = [];
  visitRows(sheet, (fields, line) => {
    if (isKept && !isKept(fields, line)) return;
    lines.push(line);
    for (let at = 0; at < columns.length; at++) texts[at].push(fields[columns[at]] ?? '');
  });
  return new Map(
    columns.map((column, at) => [column, { header: sheet, name: sheet.names[column], texts: texts[at], lines }]),
  );
}

/** The first rows that `isKept`, unchecked, for telling what the columns hold. */
export function sampleOf(
  sheet: Sheet,
  mostRows = 1000,
  isKept: (fields: readonly string[]) => boolean = () => true,
): (readonly string[])[] {
  const sample: (readonly string[])[] = [];
  for (const fields of uncheckedRows(sheet)) {
    if (!isNoRow(fields, sheet) && isKept(fields) && sample.push(fields) === mostRows) break;
  }
  return sample;
}

function* uncheckedRows({ body, delimiter }: Sheet): Generator<readonly string[]> {
  if (typeof body !== 'string') for (const { fields } of body) yield fields;
  else for (const [line] of body.matchAll(/[^\n]+/g)) yield fieldsIn(line, delimiter);
}

/**
 * Cuts off what follows the data: totals, a sentence, or a block under a heading of its own. `lines` is how many that
 * was. A faulty row is none of these, and stays to be named.
 */
export function withoutSummary(sheet: Sheet): { sheet: Sheet; lines: number } {
  const { body, delimiter } = sheet;
  const [first] = sampleOf(sheet, 1);
  if (typeof body !== 'string' || !first) return { sheet, lines: 0 };
  const tail = body.slice(-TAIL_CHARACTERS).split('\n').slice(-MOST_SUMMARY_LINES);
  const rows = tail.map((line) => fieldsIn(line, delimiter));
  const isLabelled = (fields: readonly string[]): boolean =>
    fields.some((field, at) => SUMMARY_LABEL.test(field) && !SUMMARY_LABEL.test(first[at] ?? ''));
  const isData = (fields: readonly string[]): boolean =>
    !isLabelled(fields) && first.every((field, at) => !looksLikeNumber(field) || looksLikeNumber(fields[at] ?? ''));
  const start = rows.findIndex((fields, at) => {
    if (isNoRow(fields, sheet) || isData(fields)) return false;
    const isHeading = isLabelled(fields) && !fields.some(looksLikeNumber);
    const followsBlank = tail[at - 1]?.trim() === '' && !looksLikeNumber(fields[0]);
    const isSentence =
      /\p{L}{2,}:? +\S+ +\S|^\s*\p{L}+: /u.test(tail[at]) &&
      (delimiter === SPACES ? !looksLikeNumber(fields[0]) : fields.length === 1);
    return isHeading || ((isLabelled(fields) || followsBlank || isSentence) && !rows.slice(at + 1).some(isData));
  });
  if (start <= 0) return { sheet, lines: 0 };
  const summary = tail.slice(start);
  return {
    sheet: { ...sheet, body: body.slice(0, -summary.join('\n').length) },
    lines: summary.filter((line) => line.trim() !== '').length,
  };
}
