import type { Results } from '../study/results.js';
import { printable } from './format.js';
import { renderGrid } from './grid.js';
import { outlineOf } from './outline.js';
import type { Section } from './sections.js';
import { oracleNote } from './study-sections.js';

function renderSection({ title, notes: [first, ...later], columns, rows }: Section): string {
  const line = (text: string): string => `${printable(text)}\n`;
  const grid = renderGrid(
    columns,
    rows.map(({ cells }) => cells),
  );
  return [line(`${title}: ${first}`), grid, ...later.map(line)].join('');
}

/** The conclusions come last, where they stay on the screen. One workload's table is its own ranking. */
export function renderTerminal(results: Results): string {
  const { title, setting, workloads, ranking, findings } = outlineOf(results);
  const conclusion = results.workloads.length > 1 ? renderSection(ranking) : `${printable(oracleNote(results))}\n`;
  const blocks = [...workloads.map(renderSection), conclusion, ...findings.toReversed().map(renderSection)];
  return [`${printable(`${title}. ${setting}`)}\n`, ...blocks].join('\n');
}
