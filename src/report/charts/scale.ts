import { max, min, nice, range, ticks } from 'd3-array';
import { percent, prefixOf, withUnit } from '../../base/format.js';
import { roundedTo } from '../../base/numbers.js';
import type { Axis } from './chart.js';
import { fitted, widthOf } from './text.js';

export interface Scale {
  /** The axis's title, with the unit of the ticks. */
  readonly title: string;
  readonly ticks: readonly { readonly value: number; readonly text: string }[];
  at(value: number): number;
}

/** The pixels of the least and the greatest value. */
type Span = readonly [number, number];

const MOST_CATEGORY_PX = 110;
/** The room for a label beside a vertical axis. */
const SIDE_LABEL_PX = 44;
/** An axis of values that are all zero still needs a length. */
const EMPTY_EXTENT: Readonly<Record<string, number>> = { '%': 0.05 };

export function describe({ unit, labels }: Axis, value: number): string {
  if (labels) return labels[value];
  if (unit === '%') return percent(value);
  return unit ? withUnit(value, unit) : String(Number.isInteger(value) ? value : roundedTo(value, 3));
}

function categoryScale(title: string, labels: readonly string[], [from, to]: Span): Scale {
  const stepPx = (to - from) / labels.length;
  const at = (value: number): number => from + (value + 0.5) * stepPx;
  if (from > to)
    return { title, ticks: labels.map((label, value) => ({ value, text: fitted(label, SIDE_LABEL_PX) })), at };
  const every = Math.ceil(Math.min((max(labels, widthOf) ?? 0) + 10, MOST_CATEGORY_PX) / stepPx);
  return {
    title,
    ticks: range(0, labels.length, every).map((value) => ({
      value,
      text: fitted(labels[value], Math.min(every * stepPx - 6, 2 * MOST_CATEGORY_PX)),
    })),
    at,
  };
}

function extentOf({ floats, unit = '' }: Axis, values: readonly number[]): Span {
  const all = floats ? values : [0, ...values];
  const [least, most] = [min(all) ?? 0, max(all) ?? 0];
  if (most - least > 1e-9 * Math.abs(most)) return [least, most];
  return most === 0 ? [0, EMPTY_EXTENT[unit] ?? 1] : [least - Math.abs(least) / 100, most + Math.abs(most) / 100];
}

export function scaleOf(axis: Axis, values: readonly number[], [from, to]: Span, tickSpacingPx: number): Scale {
  const { title, unit, labels } = axis;
  if (labels) return categoryScale(title, labels, [from, to]);
  const count = Math.max(2, Math.round(Math.abs(to - from) / tickSpacingPx));
  // A vertical axis ends on a grid line. A horizontal one ends sooner, to waste less room.
  const [least, most] = nice(...extentOf(axis, values), from > to ? count : 2 * count);
  const [factor, prefix] = unit === '%' ? [0.01, ''] : unit ? prefixOf(Math.max(-least, most)) : [1, ''];
  const candidates = ticks(least, most, count);
  const wholes = candidates.filter(Number.isInteger);
  return {
    title: unit ? `${title} (${prefix}${unit})` : title,
    ticks: (unit || wholes.length < 2 ? candidates : wholes).map((value) => ({
      value,
      text: String(roundedTo(value / factor, 10)),
    })),
    at: (value) => from + ((value - least) / (most - least)) * (to - from),
  };
}
