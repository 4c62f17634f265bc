import type { Results } from '../study/results.js';
import { percent } from './format.js';
import { outlineOf } from './outline.js';
import type { Row, Section } from './sections.js';

const STYLE = `
:root { color-scheme: light dark; --rule: #8884; --bar: #4c8bd9; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin: 2rem 0 0; }
p { margin: .25rem 0 .75rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .6rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
tr > :first-child { text-align: left; }
tbody th { font-weight: normal; }
.bar { width: 30%; min-width: 6rem; text-align: left; }
.bar div { height: .8rem; background: var(--bar); }
dt { font-weight: 600; }
pre { overflow-x: auto; }
`;

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function renderRow({ cells: [name, ...numbers], bar }: Row): string {
  const cells = numbers.map((cell) => `<td>${escaped(cell)}</td>`).join('');
  const chart =
    bar === undefined
      ? ''
      : `<td class="bar"><div role="img" aria-label="${percent(bar)} of the highest" style="width:${percent(bar)}"></div></td>`;
  return `<tr><th scope="row">${escaped(name)}</th>${cells}${chart}</tr>`;
}

function renderSection({ title, notes, columns, rows }: Section): string {
  const headings = columns.map((column) => `<th scope="col">${escaped(column)}</th>`).join('');
  const barHeading = rows[0].bar === undefined ? '' : '<th scope="col" class="bar">Relative energy</th>';
  return `<h2>${escaped(title)}</h2>
<p>${escaped(notes.join(' '))}</p>
<div class="scroll"><table>
<thead><tr>${headings}${barHeading}</tr></thead>
<tbody>
${rows.map(renderRow).join('\n')}
</tbody>
</table></div>`;
}

/** One file that needs nothing else to display. */
export function renderHtml(results: Results): string {
  const { title, setting, ranking, findings, workloads, terms } = outlineOf(results);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${escaped(title)}</h1>
<p>${escaped(setting)}</p>
${[ranking, ...findings, ...workloads].map(renderSection).join('\n')}
<h2>Terms</h2>
<dl>
${terms.map(([term, meaning]) => `<dt>${term}</dt><dd>${escaped(meaning)}</dd>`).join('\n')}
</dl>
<details><summary>Resolved configuration</summary><pre>${escaped(JSON.stringify(results.config, null, 2))}</pre></details>
</body>
</html>
`;
}
