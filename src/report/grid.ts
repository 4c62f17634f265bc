import { getBorderCharacters, table } from 'table';
import { printable } from './format.js';
import type { Table } from './table.js';

/** A table for the terminal. Text goes to the left, and numbers to the right. */
export function renderGrid(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  isText: (column: number) => boolean | undefined = (column) => column === 0,
): string {
  const grid = table(
    [headings, ...rows].map((row) => row.map(printable)),
    {
      border: { ...getBorderCharacters('void'), joinBody: '─' },
      columns: headings.map((_, column) => ({
        alignment: isText(column) ? 'left' : 'right',
        paddingLeft: column === 0 ? 0 : 2,
        paddingRight: 0,
      })),
      drawHorizontalLine: (line) => line === 1,
    },
  );
  return grid.replace(/ +$/gm, '');
}

export function terminalLines(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** The first note goes with the title, and the others under the grid. */
export function terminalTable({ title, notes: [first, ...later], columns, rows }: Table): string {
  if (rows.length === 0) return '';
  const grid = renderGrid(
    columns.map(({ heading }) => heading),
    rows.map((cells) => cells.map(({ text }) => text)),
    (column) => columns[column].isText,
  );
  return terminalLines([`${title}: ${first}`]) + grid + terminalLines(later);
}
