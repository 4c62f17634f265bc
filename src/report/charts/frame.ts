/** What surrounds every chart: its title and legend above, and the horizontal axis below. */

import { type Markup, markup } from '../markup.js';
import type { Series } from './chart.js';
import { box, type Point, pathThrough, stroke, symbols } from './marks.js';
import type { Scale } from './scale.js';
import { fitted, LINE_PX, label, widthOf } from './text.js';

export interface Drawing {
  readonly content: Markup;
  readonly bottomPx: number;
}

type Key = Pick<Series, 'name' | 'mark' | 'tone' | 'isDashed'>;

const SWATCH_PX = 18;
/** The title's larger letters take this much more room. */
const TITLE_SCALE = 1.15;

function swatch(key: Key, [x, y]: Point): Markup {
  if (key.mark === 'columns') return box(key.tone, [x + 3, y - 6], [x + SWATCH_PX - 3, y + 6]);
  const isLine = key.mark === 'steps' || key.mark === 'curve';
  const line =
    isLine &&
    stroke(
      pathThrough([
        [x, y],
        [x + SWATCH_PX, y],
      ]),
      key,
    );
  return markup`${line}${key.mark !== 'steps' && symbols(key, [[x + SWATCH_PX / 2, y]], 3.5)}`;
}

export function header(title: string, keys: readonly Key[], widthPx: number): Drawing {
  let [x, y] = [widthPx, 12];
  const entries = keys.map((key) => {
    const name = fitted(key.name, widthPx - SWATCH_PX - 4);
    const entryPx = SWATCH_PX + 4 + widthOf(name);
    if (x + entryPx > widthPx) [x, y] = [0, y + LINE_PX + 3];
    const entry = markup`${swatch(key, [x, y])}${label(name, [x + SWATCH_PX + 4, y])}`;
    x += entryPx + 10;
    return entry;
  });
  return {
    content: markup`${label(fitted(title, widthPx / TITLE_SCALE), [0, 10], 'start', 'title')}${entries}`,
    bottomPx: y + LINE_PX,
  };
}

export function rule(from: Point, to: Point, isZero = false): Markup {
  return markup`<path class="${isZero ? 'zero' : 'rule'}" d="${pathThrough([from, to])}" fill="none"/>`;
}

export function horizontalAxis(scale: Scale, topPx: number, widthPx: number): Drawing {
  const ticks = scale.ticks.map(({ value, text }) => {
    const x = scale.at(value);
    const halfPx = widthOf(text) / 2 + 3;
    const middle = Math.min(Math.max(x, halfPx), widthPx - halfPx);
    return markup`${rule([x, topPx], [x, topPx + 4], true)}${label(text, [middle, topPx + 13], 'middle', 'quiet')}`;
  });
  const title = label(fitted(scale.title, widthPx), [widthPx / 2, topPx + 31], 'middle', 'quiet');
  return { content: markup`${ticks}${title}`, bottomPx: topPx + 42 };
}
