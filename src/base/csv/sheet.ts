/** Finds the table in a text file: with any of the usual delimiters, with titles above its header, or with no header. */

import { InputError } from '../errors.js';
import { looksLikeNumber } from './cell.js';
import { eachRow, SPACES } from './rows.js';
import type { TextFile } from './text-file.js';
import { isUnitsRow, namesWithUnits, unitsClash } from './units-row.js';

/** A header with none of these, and no spaces between names, is a single column, where a comma belongs to the number. */
const DELIMITERS = ['\t', ';', ',', '|'];
const NO_DELIMITER = '\x1f';
const ROWS_THAT_SHOW_THE_SHAPE = 5;

export interface Header {
  readonly path: string;
  readonly line: number;
  readonly names: readonly string[];
  readonly delimiter: string;
  /** The two rows as they are written, where `names` has taken in a row of units. */
  readonly written?: { readonly names: readonly string[]; readonly units: Row };
}

export interface Row {
  readonly fields: readonly string[];
  readonly line: number;
}

export interface Sheet extends Header {
  /** The text from the line after the header on, or the rows that were made from a file that is no table. */
  readonly body: string | readonly Row[];
  /** The columns of a file with no header are named by their numbers. */
  readonly isHeaderless?: boolean;
}

export function sheetOfRows({ path }: Pick<TextFile, 'path'>, names: readonly string[], rows: readonly Row[]): Sheet {
  return { path, line: rows[0]?.line ?? 1, names, delimiter: ',', body: rows };
}

export function fieldsIn(line: string, delimiter: string): string[] {
  let found: string[] = [];
  try {
    eachRow(line, delimiter, (fields) => {
      found = fields.map((field) => field.trim());
    });
  } catch {
    // With quotes that do not suit this delimiter, the line has no fields.
  }
  return found;
}

const hasContent = (line: string): boolean => /[\p{L}\d]/u.test(line);

/** The names of columns that spaces split, if the rows below have as many fields. A name may have spaces in it. */
function spacedNames({ head }: TextFile, index: number): string[] {
  const rows = head
    .slice(index + 1)
    .filter(hasContent)
    .slice(0, ROWS_THAT_SHOW_THE_SHAPE);
  const isOneNumber = (row: string): boolean =>
    /^\s*\d{1,3}(\s\d{3})*([.,]\d+)?\s*\p{L}*\s*$/u.test(row) && looksLikeNumber(row.trim());
  const width = fieldsIn(rows[0] ?? '', SPACES).length;
  const line = head[index].trim().replace(/^#\s*/, '');
  const names =
    [line.split(/\s+(?![([])/), line.split(/\s{2,}/)].find(({ length }) => length === width || rows.length === 0) ?? [];
  return names.length > 1 &&
    (rows.length === 0 ? names.length > 3 : !rows.every(isOneNumber)) &&
    !/[;|]|,.*,/.test(line)
    ? names
    : [];
}

function withUnitsBelow({ head }: TextFile, header: Header): Header {
  const { line, names, delimiter } = header;
  const contentFrom = (start: number): number => head.findIndex((text, index) => index >= start && hasContent(text));
  const next = fieldsIn(head[line] ?? '', delimiter);
  // Where no column has a unit, the row has only dashes.
  if (next.length === names.length && next.includes('-') && next.every((field) => /^[-#]?$/.test(field)))
    return { ...header, written: { names, units: { fields: next, line: line + 1 } } };
  const at = contentFrom(line);
  // Nearly every line that is tried here is followed by numbers.
  if (at < 0 || !/\p{L}|10/u.test(head[at])) return header;
  const fields = fieldsIn(delimiter === SPACES ? head[at].replace(/^#\s+(?=.*\s)/, '') : head[at], delimiter);
  const isAligned = delimiter !== SPACES || fields.length === names.length;
  if (!isAligned || !isUnitsRow(names, fields, fieldsIn(head[contentFrom(at + 1)] ?? '', delimiter))) return header;
  return { ...header, names: namesWithUnits(names, fields), written: { names, units: { fields, line: at + 1 } } };
}

function readingsAt(file: TextFile, index: number): Header[] {
  const { path, head } = file;
  const readings = [NO_DELIMITER, ...DELIMITERS].map((delimiter) => ({
    names: fieldsIn(head[index], delimiter),
    delimiter,
  }));
  if (readings.every(({ names }) => names.length <= 1))
    readings.push({ names: spacedNames(file, index), delimiter: SPACES });
  return readings
    .map((reading) => withUnitsBelow(file, { path, line: index + 1, ...reading }))
    .sort((a, b) => b.names.length - a.names.length);
}

/** Each format looks through the same lines for its header. */
const READINGS = new WeakMap<TextFile, Header[][]>();

/** The ways in which a line can be read as a header, from the one with the most names. */
function headersAt(file: TextFile, index: number): Header[] {
  const known = READINGS.get(file) ?? [];
  READINGS.set(file, known);
  known[index] ??= readingsAt(file, index);
  return known[index];
}

function sheetBelow({ text, head }: TextFile, header: Header): Sheet {
  const { path, written } = header;
  const clash = written && unitsClash(written.names, written.units.fields);
  if (clash) throw new InputError(`${path}:${written.units.line}: ${clash}`);
  const start = head.slice(0, header.line).reduce((offset, line) => offset + line.length + 1, 0);
  return { ...header, body: text.slice(start) };
}

/** The names over a line such as `#,Mcycles`, which reads as a header but is their row of units. */
function headerOver(file: TextFile, { line, names }: Header): Header | undefined {
  if (line < 2 || !names.some((name) => /^([#-]|[([].*)?$/.test(name))) return undefined;
  return headersAt(file, line - 2).find((above) => above.names.length > 1 && above.written?.units.line === line);
}

/** The table under the first line whose names `isHeader`. */
export function findSheet(file: TextFile, isHeader: (names: readonly string[]) => boolean): Sheet | undefined {
  const { head } = file;
  // A line with no word in it is data.
  const headers = head.flatMap((line, index) =>
    /\p{L}/u.test(line) ? (headersAt(file, index).find(({ names }) => isHeader(names)) ?? []) : [],
  );
  // A title can read like a header, but then no numbers follow it.
  const hasData = ({ line, written }: Header): boolean => {
    const next = head.findIndex((other, index) => index >= (written?.units.line ?? line) && hasContent(other));
    return next >= 0 && !headers.some((other) => other.line === next + 1);
  };
  const header = headers.find(hasData) ?? headers[0];
  return header && sheetBelow(file, headerOver(file, header) ?? header);
}

/** The table that starts at the first rows of numbers. The line above them is its header, if it has as many fields. */
export function findAnySheet(file: TextFile, hasDecimalCommas = false): Sheet | undefined {
  const { path, head } = file;
  const lines = [...head.keys()].filter((index) => hasContent(head[index]));
  const delimiters = DELIMITERS.filter((delimiter) => delimiter !== ',' || !hasDecimalCommas);
  for (const [at, index] of lines.entries()) {
    if (/^\s*(#|\/\/)/.test(head[index])) continue;
    const [[near], [far]] = [1, 2].map((back) => (at >= back ? headersAt(file, lines[at - back]) : []));
    // Over a single column, the line above the unit is as likely a title.
    const header = far?.written?.units.line === near?.line && far?.names.length > 1 ? far : near;
    const isRowOf = ({ names, delimiter }: Header): boolean =>
      [index, lines[at + 1] ?? index].every((row) => {
        const fields = fieldsIn(head[row], delimiter);
        return fields.length === names.length && fields.some(looksLikeNumber);
      });
    if (
      header &&
      !/^\s*(# |\/\/|```)/.test(header.names[0] ?? '') &&
      !header.names.some(looksLikeNumber) &&
      isRowOf(header)
    )
      return sheetBelow(file, header);
    const delimiter = delimiters.find((one) => head[index].includes(one)) ?? SPACES;
    const names = fieldsIn(head[index], delimiter).map((_, column) => `${column + 1}`);
    const own = { path, line: index, names, delimiter };
    if (isRowOf(own)) return { ...sheetBelow(file, own), isHeaderless: true };
  }
  return undefined;
}

/** `wanted` completes "no header names ...". */
export function noHeaderError({ path, head }: TextFile, wanted: string): InputError {
  const first = head.findIndex((line) => line.trim() !== '');
  return new InputError(
    `${path}:${first + 1 || 1}: no header names ${wanted}. The file starts with "${head[first]?.trim().slice(0, 100) ?? ''}"`,
  );
}
