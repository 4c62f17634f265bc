import { getBorderCharacters, table } from 'table';
import { printable } from './format.js';

/** A table for the terminal: text in the first column, and numbers in the others. */
export function renderGrid(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const grid = table(
    [headings, ...rows].map((row) => row.map(printable)),
    {
      border: { ...getBorderCharacters('void'), joinBody: '─' },
      columnDefault: { alignment: 'right', paddingLeft: 2, paddingRight: 0 },
      columns: { 0: { alignment: 'left', paddingLeft: 0 } },
      drawHorizontalLine: (line) => line === 1,
    },
  );
  return grid.replace(/ +$/gm, '');
}
