import { type Markup, markup } from '../markup.js';
import type { Tone } from './chart.js';

/** Okabe and Ito's palette for colour blindness. On white its yellow is darkened; on black its blue is lightened. */
const LIGHT = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#77701a'];
const DARK = ['#3d8fe0', '#e69f00', '#14b789', '#dd8fba', '#9bd6f7', '#e8702a', '#f0e442'];

const toneRules = (colours: readonly string[]): string =>
  colours.map((colour, index) => `.tone-${index}{color:${colour}}`).join('');

export const CHART_STYLE = `
:root{--paper:#fff;--ink:#1b1f24;--muted:#59636e;--rule:#d9dee4}${toneRules(LIGHT)}
@media(prefers-color-scheme:dark){:root{--paper:#12161c;--ink:#e8edf2;--muted:#a3adb8;--rule:#343c46}${toneRules(DARK)}}
.chart{font:12px system-ui,sans-serif}
.chart text{fill:var(--ink)}
.chart .quiet{fill:var(--muted)}
.chart .title{font-size:14px;font-weight:600}
.chart .rule{stroke:var(--rule)}
.chart .zero{stroke:var(--muted)}
.chart .paper{fill:var(--paper)}
.tone-ink{color:var(--ink)}.tone-muted{color:var(--muted)}
#hatch path{stroke:var(--paper);stroke-width:1.6}
`;

export const CHART_DEFINITIONS: Markup = markup`<defs><pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M1 0v5"/></pattern></defs>`;

export function toneClass(tone: Tone): string {
  return `tone-${typeof tone === 'number' ? tone % LIGHT.length : tone}`;
}

/** Neighbours in a stack differ in pattern. The palette is odd in length, so its second round differs too. */
export function isHatched(tone: Tone): boolean {
  return typeof tone === 'number' && tone % 2 === 1;
}
