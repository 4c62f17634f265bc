import { getBorderCharacters, table } from 'table';
import type { Results } from '../study/results.js';
import { printable } from './format.js';
import { outlineOf, type Section } from './outline.js';

function renderSection({ title, notes, columns, rows }: Section): string {
  const cells = [columns, ...rows.map((row) => row.cells)].map((row) => row.map(printable));
  const grid = table(cells, {
    border: { ...getBorderCharacters('void'), joinBody: '─' },
    columnDefault: { alignment: 'right', paddingLeft: 2, paddingRight: 0 },
    columns: { 0: { alignment: 'left', paddingLeft: 0 } },
    drawHorizontalLine: (line) => line === 1,
  });
  return `${printable(`${title}: ${notes[0]}`)}\n${grid.replace(/ +$/gm, '')}${notes
    .slice(1)
    .map((note) => `${printable(note)}\n`)
    .join('')}`;
}

/** The ranking comes last, where it stays on the screen. */
export function renderTerminal(results: Results): string {
  const { title, setting, workloads, ranking } = outlineOf(results);
  const sections =
    workloads.length > 1
      ? [...workloads, ranking]
      : [{ ...workloads[0], notes: [...workloads[0].notes, ...ranking.notes.slice(1)] }];
  return [`${printable(`${title}. ${setting}`)}\n`, ...sections.map(renderSection)].join('\n');
}
