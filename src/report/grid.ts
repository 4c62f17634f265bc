/** Tables for a terminal of 80 columns. */

import { sum } from 'd3-array';
import stringWidth from 'string-width';
import { getBorderCharacters, table } from 'table';
import { printable } from '../base/format.js';
import type { Table } from './table.js';

export const TERMINAL_COLUMNS = 80;
const GAP = 2;
/** The columns that name a row may take this much, when the others need the rest. */
const MOST_KEY_WIDTH = 46;
/** In a single grid, names that are longer than this wrap before another column is left out for them. */
const MOST_UNWRAPPED_KEY_WIDTH = 36;
/** Narrower text than this would be hard to read. */
const LEAST_TEXT_WIDTH = 10;

/** A number stays with its unit. */
const WORD_END = /(?<= )(?!(?<=\d )[kMGmµnp]?(?:s|J|W|Hz)\b)/;

type Rows = readonly (readonly string[])[];

interface GridColumn {
  readonly index: number;
  readonly isText: boolean;
  width: number;
}

const widthOf = (columns: readonly GridColumn[]): number => sum(columns, ({ width }) => width + GAP) - GAP;

/** Takes width from the widest column, so that short names stay whole. */
function narrowTo(width: number, columns: readonly GridColumn[]): void {
  while (widthOf(columns) > width) columns.reduce((a, b) => (b.width > a.width ? b : a)).width--;
}

/** Columns that do not fit go into further grids, each of which repeats the leading text columns. */
function sectionsOf(columns: readonly GridColumn[]): GridColumn[][] {
  const firstNumber = columns.findIndex(({ isText }) => !isText);
  const keys = columns.slice(0, firstNumber < 0 ? columns.length : Math.max(firstNumber, 1));
  const others = columns.slice(keys.length);
  const keyRoom = TERMINAL_COLUMNS - widthOf(others) - GAP;
  narrowTo(Math.max(keyRoom, MOST_KEY_WIDTH), keys);
  const sections = [[...keys]];
  for (const column of others) {
    const room = (): number => TERMINAL_COLUMNS - widthOf(sections[sections.length - 1]) - GAP;
    const leastWidth = column.isText ? Math.min(column.width, LEAST_TEXT_WIDTH) : column.width;
    if (leastWidth > room() && sections[sections.length - 1].length > keys.length) sections.push([...keys]);
    column.width = Math.min(column.width, room());
    sections[sections.length - 1].push(column);
  }
  return sections;
}

function renderSection(rows: Rows, columns: readonly GridColumn[]): string {
  const grid = table(
    rows.map((row) => columns.map(({ index, width }) => wrapped(row[index], width).join('\n'))),
    {
      border: { ...getBorderCharacters('void'), joinBody: '─' },
      columns: columns.map(({ isText, width }, place) => ({
        alignment: isText ? 'left' : 'right',
        width,
        paddingLeft: place === 0 ? 0 : GAP,
        paddingRight: 0,
      })),
      drawHorizontalLine: (line) => line === 1,
    },
  );
  return grid.replace(/ +$/gm, '');
}

/** Breaks after a space, or where a policy joins its parts and parameters. Only a longer word is cut. */
export function wrapped(text: string, width: number = TERMINAL_COLUMNS): string[] {
  if (stringWidth(text) <= width) return [text];
  const piecesOf = (word: string, at: RegExp | string): string[] =>
    stringWidth(word.trimEnd()) > width ? word.split(at) : [word];
  const pieces = text
    .split(WORD_END)
    .flatMap((word) => piecesOf(word, /(?<=[+:/])/))
    .flatMap((word) => piecesOf(word, /(?:)/u));
  const lines = [''];
  for (const piece of pieces) {
    const longer = lines[lines.length - 1] + piece;
    if (stringWidth(longer.trimEnd()) > width) lines.push(piece);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((line) => line.trimEnd());
}

function measured(cells: Rows, isText: (column: number) => boolean | undefined): GridColumn[] {
  return cells[0].map((_, index) => ({
    index,
    isText: Boolean(isText(index)),
    width: cells.reduce((most, row) => Math.max(most, stringWidth(row[index])), 1),
  }));
}

/** Text goes to the left, and numbers to the right. */
export function renderGrid(
  headings: readonly string[],
  rows: Rows,
  isText: (column: number) => boolean | undefined = (column) => column === 0,
): string {
  const cells = [headings, ...rows].map((row) => row.map(printable));
  return sectionsOf(measured(cells, isText))
    .map((section) => renderSection(cells, section))
    .join('\n');
}

/** Each entry stays on one line, for logs that are searched. */
export function terminalLines(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}

export function terminalParagraphs(paragraphs: readonly string[]): string {
  return terminalLines(paragraphs.flatMap((text) => wrapped(printable(text))));
}

/** The first note goes with the title, and the others under the grid. */
function withNotes({ title, notes: [first, ...later] }: Table, grid: string): string {
  return terminalParagraphs([`${title}: ${first}`]) + grid + terminalParagraphs(later);
}

const headingsOf = ({ columns }: Table): string[] => columns.map(({ heading }) => heading);
const textsOf = ({ rows }: Table): Rows => rows.map((cells) => cells.map(({ text }) => text));

export function terminalTable(content: Table): string {
  if (content.rows.length === 0) return '';
  return withNotes(
    content,
    renderGrid(headingsOf(content), textsOf(content), (column) => content.columns[column].isText),
  );
}

/** Fits a table into one grid. It leaves out columns from the right, and then wraps the text that names the rows. */
export function singleGridTable(content: Table): string {
  if (content.rows.length === 0) return '';
  const cells = [headingsOf(content), ...textsOf(content)].map((row) => row.map(printable));
  const columns = measured(cells, (column) => content.columns[column].isText);
  const keys = columns.filter(({ isText }) => isText);
  const numbers = (): GridColumn[] => columns.filter(({ isText }) => !isText);
  const keyRoom = (): number => TERMINAL_COLUMNS - widthOf(numbers()) - GAP;
  const isLastSpare = (): boolean => numbers().length > 1 && !content.columns[columns.length - 1].isEssential;
  while (keyRoom() < Math.min(widthOf(keys), MOST_UNWRAPPED_KEY_WIDTH) && isLastSpare()) columns.pop();
  narrowTo(Math.max(keyRoom(), LEAST_TEXT_WIDTH), keys);
  return withNotes(content, renderSection(cells, columns));
}
