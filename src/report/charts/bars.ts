import { max, sum } from 'd3-array';
import { markup } from '../markup.js';
import type { Bars } from './chart.js';
import { type Drawing, header, horizontalAxis, rule } from './frame.js';
import { box } from './marks.js';
import { describe, scaleOf } from './scale.js';
import { fitted, LINE_PX, label, widthOf } from './text.js';

const BAR_PX = 16;
const TOTAL_PX = 56;
/** Names that would take more of the width than this go above their bars. */
const MOST_NAME_SHARE = 0.3;

export function drawBars({ title, axis, parts, rows }: Bars, widthPx: number): Drawing {
  const keys = parts.map((name, tone) => ({ name, tone, mark: 'columns' as const }));
  const top = header(title, keys.length > 1 ? keys : [], widthPx);
  const namePx = (max(rows, (row) => widthOf(row.label)) ?? 0) + 8;
  const isNarrow = namePx > MOST_NAME_SHARE * widthPx;
  const rowPx = BAR_PX + 8 + (isNarrow ? LINE_PX : 0);
  const totals = rows.map(({ values }) => sum(values));
  const scale = scaleOf(axis, totals, [isNarrow ? 1 : namePx, widthPx - TOTAL_PX], 70);
  const axisPx = top.bottomPx + rows.length * rowPx;

  const bars = rows.map(({ label: name, values }, row) => {
    const middle = top.bottomPx + (row + 1) * rowPx - 6 - BAR_PX / 2;
    const segments = values.map((value, part) => {
      const start = sum(values.slice(0, part));
      const hint = `${name}, ${parts[part]}: ${describe(axis, value)}`;
      return box(part, [scale.at(start), middle - BAR_PX / 2], [scale.at(start + value), middle + BAR_PX / 2], hint);
    });
    const caption = isNarrow
      ? label(fitted(name, widthPx), [3, middle - LINE_PX])
      : label(name, [namePx - 8, middle], 'end');
    return markup`${caption}${segments}${label(describe(axis, totals[row]), [scale.at(Math.max(totals[row], 0)) + 5, middle])}`;
  });
  const grid = scale.ticks.map(({ value }) =>
    rule([scale.at(value), top.bottomPx], [scale.at(value), axisPx], value === 0),
  );
  const bottom = horizontalAxis(scale, axisPx, widthPx);
  return { content: markup`${top.content}${grid}${bars}${bottom.content}`, bottomPx: bottom.bottomPx };
}
