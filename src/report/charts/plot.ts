import { max } from 'd3-array';
import { type Content, markup } from '../markup.js';
import type { Plot, Series } from './chart.js';
import { type Drawing, header, horizontalAxis, rule } from './frame.js';
import { box, type Point, pathThrough, stroke, symbols } from './marks.js';
import { describe, type Scale, scaleOf } from './scale.js';
import { fitted, LINE_PX, label, widthOf } from './text.js';

/** The left margin is the same in every plot, so that plots of the same frames line up. */
const LEFT_PX = 46;
/** The inset keeps marks at the ends of an axis clear of its labels. */
const INSET_PX = 8;
const MOST_LABEL_SHARE = 0.42;
/** Beyond this many points, marks are small and have no tooltip. */
const MOST_ROOMY_POINTS = 150;

function drawSeries(series: Series, plot: Plot, [x, y]: readonly [Scale, Scale], isCrowded: boolean): Content {
  const points = series.y.map((value, index): Point => [x.at(series.x[index]), y.at(value)]);
  const nextX = (index: number): number => x.at(series.x[index + 1] ?? series.x[index]);
  const hint = (index: number): string =>
    `${series.labels?.[index] ?? series.name}\n${plot.x.title}: ${describe(plot.x, series.x[index])}\n${plot.y.title}: ${describe(plot.y, series.y[index])}`;
  if (series.mark === 'steps') {
    return stroke(pathThrough(points.flatMap((point, index): Point[] => [point, [nextX(index), point[1]]])), series);
  }
  if (series.mark === 'columns') {
    return points.map(([left, top], index) =>
      box(series.tone, [left + 0.5, top], [nextX(index) - 0.5, y.at(0)], hint(index)),
    );
  }
  return [
    series.mark === 'curve' && stroke(pathThrough(points), series),
    isCrowded ? symbols(series, points, 2) : points.map((point, index) => symbols(series, [point], 4, hint(index))),
  ];
}

/** Moves sorted positions the least that leaves a line of text between them, within the span. */
export function spreadApart(positions: readonly number[], [top, bottom]: readonly [number, number]): number[] {
  const spread: number[] = [];
  for (const wanted of positions) spread.push(Math.max(wanted, (spread.at(-1) ?? top - LINE_PX) + LINE_PX));
  return spread.map((position, index) => Math.min(position, bottom - (spread.length - 1 - index) * LINE_PX));
}

export function drawPlot(plot: Plot, widthPx: number): Drawing {
  const series = plot.series.filter(({ y }) => y.length > 0);
  const named = series.flatMap(({ labels = [], x, y }) =>
    labels.map((text, index) => ({ text, x: x[index], y: y[index] })),
  );
  const labelsPx = Math.min(max(named, ({ text }) => widthOf(text) + 3 * INSET_PX) ?? 0, MOST_LABEL_SHARE * widthPx);
  const top = header(plot.title, series.length > 1 && !plot.y.labels ? series : [], widthPx);
  const topPx = top.bottomPx + LINE_PX + INSET_PX;
  const bottomPx = topPx + Math.max(plot.isLow ? 100 : 220, named.length * (LINE_PX + 4));
  const rightPx = widthPx - labelsPx;
  const x = scaleOf(
    plot.x,
    series.flatMap((one) => one.x),
    [LEFT_PX + INSET_PX, rightPx - INSET_PX],
    80,
  );
  const y = scaleOf(
    plot.y,
    series.flatMap((one) => one.y),
    [bottomPx, topPx],
    40,
  );

  const grid = y.ticks.map(({ value, text }) => [
    rule([LEFT_PX, y.at(value)], [rightPx, y.at(value)], value === 0 && !plot.y.labels),
    label(text, [LEFT_PX - 5, y.at(value)], 'end', 'quiet'),
  ]);
  // Labels stand in a column of their own, each on a line from its point, so that none hides another.
  named.sort((a, b) => b.y - a.y);
  const labels = spreadApart(
    named.map((point) => y.at(point.y)),
    [topPx, bottomPx],
  ).map((labelY, index) => {
    const point = named[index];
    const path = pathThrough([
      [x.at(point.x), y.at(point.y)],
      [rightPx, y.at(point.y)],
      [rightPx + 2 * INSET_PX, labelY],
    ]);
    return [
      markup`<path class="zero" d="${path}" fill="none" stroke-dasharray="1 3"/>`,
      label(fitted(point.text, labelsPx - 2.5 * INSET_PX), [rightPx + 2.5 * INSET_PX, labelY]),
    ];
  });
  const isCrowded =
    series.filter(({ mark }) => mark !== 'steps').flatMap((one) => one.y).length >
    MOST_ROOMY_POINTS * Math.max(1, widthPx / 400);
  const marks = series.map((one) => drawSeries(one, plot, [x, y], isCrowded));
  const axis = horizontalAxis(x, bottomPx, widthPx);
  const yTitle = label(fitted(y.title, widthPx), [0, top.bottomPx + 4], 'start', 'quiet');
  return { content: markup`${top.content}${yTitle}${grid}${labels}${marks}${axis.content}`, bottomPx: axis.bottomPx };
}
