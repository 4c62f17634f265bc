import type { Results } from '../study/results.js';
import { printable } from './format.js';
import { renderGrid } from './grid.js';
import { outlineOf, type Section } from './outline.js';

function renderSection({ title, notes: [first, ...later], columns, rows }: Section): string {
  const line = (text: string): string => `${printable(text)}\n`;
  const grid = renderGrid(
    columns,
    rows.map(({ cells }) => cells),
  );
  return [line(`${title}: ${first}`), grid, ...later.map(line)].join('');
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
