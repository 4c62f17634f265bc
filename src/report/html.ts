import { readFileSync } from 'node:fs';
import { digestOf } from '../base/files/digest.js';
import { roundedTo } from '../base/numbers.js';
import { packagePath } from '../base/package-path.js';
import { chartElement } from './charts/draw.js';
import { CHART_DEFINITIONS, CHART_STYLE } from './charts/theme.js';
import type { Block, Choice, Document, Figure } from './document.js';
import { type Content, Markup, markup } from './markup.js';
import { PAGE_STYLE } from './page/style.js';
import { type Cell, type Heading, type Table, type Term, termsOf } from './table.js';

/** This many digits are more than a screen can show. */
const CHART_DIGITS = 7;

function definitions(terms: readonly Term[]): Markup {
  return markup`<dl>${terms.map(([term, meaning]) => markup`<div><dt>${term}:</dt> <dd>${meaning}</dd></div>`)}</dl>`;
}

function folded(title: string, content: Markup): Markup {
  return markup`<details><summary>${title}</summary>${content}</details>`;
}

function renderCell({ text, value }: Cell, { isText }: Heading, isFirst: boolean): Markup {
  const attributes = markup`${isText && markup` class="text"`}${value !== undefined && markup` data-value="${value}"`}`;
  return isFirst ? markup`<th scope="row"${attributes}>${text}</th>` : markup`<td${attributes}>${text}</td>`;
}

function renderFigure({ chart, caption }: Figure, isDrawn: boolean): Markup {
  const data = JSON.stringify(chart, (_, value) =>
    typeof value === 'number' ? roundedTo(value, CHART_DIGITS) : value,
  );
  const script = markup`<script type="application/json">${new Markup(data.replaceAll('<', '\\u003c'))}</script>`;
  return markup`<figure><div class="canvas">${isDrawn && chartElement(chart)}</div>${script}<figcaption>${caption}</figcaption></figure>`;
}

class PageWriter {
  private readonly explained = new Set<string>();

  /** What is not `isShown` waits in a template, and the script draws its charts when it is chosen. */
  blocks(blocks: readonly Block[], isShown = true): Content {
    return blocks.map((block) => markup`${this.block(block, isShown)}\n`);
  }

  private block(block: Block, isShown: boolean): Markup {
    switch (block.kind) {
      case 'answer':
        return markup`<div class="answer"><h2>${block.headline}</h2><ul>${block.reasons.map((reason) => markup`<li>${reason}</li>`)}</ul></div>`;
      case 'paragraph':
        return markup`<p>${block.text}</p>`;
      case 'caution':
        return markup`<p class="caution" role="note">${block.text}</p>`;
      case 'heading':
        return markup`<h3>${block.text}</h3>`;
      case 'terms':
        return folded(block.title, definitions(block.terms));
      case 'code': {
        const code = markup`<pre><code>${block.text}</code></pre>`;
        return block.title ? folded(block.title, code) : code;
      }
      case 'table':
        return this.table(block);
      case 'figure':
        return renderFigure(block, isShown);
      case 'choice':
        return this.choice(block);
    }
  }

  /** Terms stand open under the first table that has them, and folded under the others. */
  private table(table: Table): Markup {
    const { title, notes, columns, rows } = table;
    const terms = termsOf(table);
    const isNew = terms.some(([term]) => !this.explained.has(term));
    for (const [term] of terms) this.explained.add(term);
    const headings = columns.map(
      ({ heading, meaning, isText }) =>
        markup`<th scope="col"${isText && markup` class="text"`}${meaning && markup` title="${meaning}"`}><button type="button">${heading}</button></th>`,
    );
    const body = rows.map(
      (cells) => markup`<tr>${cells.map((cell, index) => renderCell(cell, columns[index], index === 0))}</tr>\n`,
    );
    return markup`<h3>${title}</h3><p class="note">${notes.join(' ')}</p>
<div class="scroll" tabindex="0"><table aria-label="${title}"><thead><tr>${headings}</tr></thead><tbody>
${body}</tbody></table></div>${terms.length > 0 && (isNew ? definitions(terms) : folded('What the columns mean', definitions(terms)))}`;
  }

  private choice({ menus, panels }: Choice): Markup {
    const [first] = panels;
    const shown = markup`${this.blocks(first.blocks)}`;
    if (panels.length === 1) return shown;
    const selects = menus.map(({ label, options }, menu) => {
      const items = options.map(
        (option, index) => markup`<option${index === first.picks[menu] && ' selected'}>${option}</option>`,
      );
      return markup`<label>${label} <select aria-label="${label}" autocomplete="off">${items}</select></label>`;
    });
    const templates = panels.map(
      ({ picks, blocks }) =>
        markup`<template data-picks="${picks.join('-')}">${this.blocks(blocks, false)}</template>\n`,
    );
    return markup`<div class="choice"><div class="menus" hidden>${selects}</div><div class="panel">${shown}</div>\n${templates}</div>`;
  }
}

/** One file that needs nothing else. Its security policy lets it load nothing, and run only its own script. */
export function htmlOf({ title, opening, sections }: Document): string {
  const script = readFileSync(packagePath('dist/report/page/bundle.js'));
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${digestOf(script).toString('base64')}'`;
  const writer = new PageWriter();
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(CHART_STYLE + PAGE_STYLE)}</style>
</head>
<body>
<svg class="definitions" width="0" height="0" aria-hidden="true">${CHART_DEFINITIONS}</svg>
<main>
<h1>${title}</h1>
${writer.blocks(opening)}<nav aria-label="Sections">${sections.map((section, index) => markup`<a href="#section-${index}">${section.title}</a>`)}</nav>
${sections.map((section, index) => markup`<section id="section-${index}"><h2>${section.title}</h2>\n${writer.blocks(section.blocks)}</section>\n`)}</main>
<script type="module">${new Markup(script.toString())}</script>
</body>
</html>
`.text;
}
