import { type Markup, markup } from '../markup.js';
import type { Series, Tone } from './chart.js';
import { isHatched, toneClass } from './theme.js';

export type Point = readonly [x: number, y: number];

/** Outlines of unit radius: square, triangle, diamond, inverted triangle. Tone 0 is a circle. */
const CORNERS: readonly (readonly Point[])[] = [
  [],
  [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  [
    [0, -1.3],
    [1.2, 0.9],
    [-1.2, 0.9],
  ],
  [
    [0, -1.35],
    [1.2, 0],
    [0, 1.35],
    [-1.2, 0],
  ],
  [
    [0, 1.3],
    [1.2, -0.9],
    [-1.2, -0.9],
  ],
];

export function px(value: number): number {
  return Math.round(value * 10) / 10;
}

export function pathThrough(points: readonly Point[]): string {
  return `M${points.map(([x, y]) => `${px(x)} ${px(y)}`).join('L')}`;
}

function outline(tone: Tone, [x, y]: Point, radius: number): string {
  const corners = CORNERS[typeof tone === 'number' ? tone % CORNERS.length : 0];
  if (corners.length > 0) return `${pathThrough(corners.map(([dx, dy]) => [x + dx * radius, y + dy * radius]))}Z`;
  const half = `a${radius} ${radius} 0 1 0 `;
  return `M${px(x - radius)} ${px(y)}${half}${2 * radius} 0${half}${-2 * radius} 0`;
}

function tooltip(text: string | undefined): Markup | undefined {
  return text === undefined ? undefined : markup`<title>${text}</title>`;
}

export function stroke(path: string, { tone, isDashed }: Pick<Series, 'tone' | 'isDashed'>): Markup {
  return markup`<path class="${toneClass(tone)}" d="${path}" fill="none" stroke="currentColor" stroke-width="1.6"${isDashed && markup` stroke-dasharray="5 3"`}/>`;
}

export function symbols(
  { mark, tone }: Pick<Series, 'mark' | 'tone'>,
  points: readonly Point[],
  radius: number,
  hint?: string,
): Markup {
  if (mark !== 'crosses') {
    const path = points.map((point) => outline(tone, point, radius)).join('');
    return markup`<path class="${toneClass(tone)}" d="${path}" fill="currentColor">${tooltip(hint)}</path>`;
  }
  const arm = radius + 2;
  const cross = ([x, y]: Point): string =>
    `M${px(x - arm)} ${px(y - arm)}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`;
  return stroke(points.map(cross).join(''), { tone });
}

export function box(tone: Tone, [left, top]: Point, [right, bottom]: Point, hint?: string): Markup {
  const path = `M${px(left)} ${px(top)}H${px(right)}V${px(bottom)}H${px(left)}Z`;
  const hatch = isHatched(tone) && markup`<path d="${path}" fill="url(#hatch)"/>`;
  return markup`<g>${tooltip(hint)}<path class="${toneClass(tone)}" d="${path}" fill="currentColor"/>${hatch}</g>`;
}
