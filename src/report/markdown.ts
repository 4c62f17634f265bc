import type { Results } from '../study/results.js';
import { printable } from './format.js';
import { outlineOf } from './outline.js';
import type { Section } from './sections.js';

/** Escapes whatever could start markup, a link, an entity or a new cell. */
function escaped(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~#$@]|:(?=\/\/)|(?<=www)\./g, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}

function renderSection({ title, notes, columns, rows }: Section): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const grid = [
    line(columns.map(escaped)),
    line(columns.map((_, index) => (index === 0 ? '---' : '---:'))),
    ...rows.map(({ cells }) => line(cells.map(escaped))),
  ];
  return [`## ${escaped(title)}`, escaped(notes.join(' ')), grid.join('\n')].join('\n\n');
}

export function renderMarkdown(results: Results): string {
  const { title, setting, ranking, findings, workloads, terms } = outlineOf(results);
  const blocks = [
    `# ${escaped(title)}`,
    escaped(setting),
    ...[ranking, ...findings, ...workloads].map(renderSection),
    '## Terms',
    terms.map(([term, meaning]) => `- **${term}**: ${meaning}`).join('\n'),
  ];
  return `${blocks.join('\n\n')}\n`;
}
