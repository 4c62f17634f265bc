import { type Markup, markup } from '../markup.js';
import { type Point, px } from './marks.js';

export const LINE_PX = 17;
/** Text cannot be measured outside a browser, so this errs on the wide side. */
const CHARACTER_PX = 7;

export function widthOf(text: string): number {
  return text.length * CHARACTER_PX;
}

/** Cuts out the middle, since policies differ at both ends. */
export function fitted(text: string, widthPx: number): string {
  const characters = [...text];
  const room = Math.max(Math.round(widthPx / CHARACTER_PX), 3);
  if (characters.length <= room) return text;
  return [...characters.slice(0, room >> 1), '…', ...characters.slice(-((room - 1) >> 1))].join('');
}

export function label(text: string, [x, y]: Point, anchor: 'start' | 'middle' | 'end' = 'start', style = ''): Markup {
  return markup`<text x="${px(x)}" y="${px(y)}" dy=".35em" text-anchor="${anchor}"${style && markup` class="${style}"`}>${text}</text>`;
}
