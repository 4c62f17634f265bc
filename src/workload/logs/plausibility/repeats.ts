/** Rows that repeat a frame's identifier, as when a join gives a row for each layer, or two dumps overlap. */

import { numberIn } from '../../../base/csv/cell.js';
import { isNamed, squashed } from '../../../base/csv/headings.js';
import type { Sheet } from '../../../base/csv/sheet.js';
import { plural } from '../../../base/format.js';
import { type Column, columnsOf, distinctIn, type Sample, stepsOf } from '../columns.js';
import type { Finding } from './finding.js';

export interface Identifier extends Column {
  /** A counter may start again in each run. A coarse timestamp may be the same for several frames. */
  readonly kind: 'token' | 'counter' | 'timestamp';
}

const TOKEN = /^(?!display).*(frametoken|vsyncid)$|^(token|vsync|presentid)$/;
const COUNTER = /^(frame|picture|pic|packet|buffer)(no|nr|num|number|id|idx|index|count|counter|seq)?$/;
const VAGUE_COUNTER = /^(index|idx|n|i|id|seq|sequence|seqno|seqnum)$/;
const TIMESTAMP = /^(ts|pts|t|time|timestamp|timeinseconds|(cpu|frame)?(start|begin)(time|ts|qpc)?)$/;
const MOST_STREAMS = 16;
const MOST_MAP_ENTRIES = 2 ** 24 - 1;
/** With this share of the repeats equal in work, they are copies, and not other work on the same frame. */
const COPIES_SHARE = 0.9;

export function isFrameNumber(name: string): boolean {
  return COUNTER.test(squashed(name)) || VAGUE_COUNTER.test(squashed(name));
}

/** An identifier as a number, also from `frame_012` and `0x1f`. It is NaN where the row has none. */
export function identifierIn(text = ''): number {
  const value = text === '' ? Number.NaN : Number(text);
  return Number.isNaN(value) ? numberIn(text.replace(/^[\p{L}#_ -]+/u, '')) : value;
}

/** The column that best tells one frame from another. */
export function identifierOf(
  sheet: Sheet,
  frames: Sample,
  isFree: (column: Column) => boolean,
): Identifier | undefined {
  const idsOf = ({ index }: Column): number[] =>
    frames.map((fields) => identifierIn(fields[index])).filter((id) => id >= 0);
  const varies = (column: Column): boolean => new Set(idsOf(column)).size >= Math.max(2, frames.length / MOST_STREAMS);
  // A column called n may as well count triangles.
  const counts = (column: Column): boolean =>
    stepsOf(idsOf(column)).filter((step) => step === 0 || step === 1).length >= 0.7 * (frames.length - 1);
  const kinds: [Identifier['kind'], (column: Column) => boolean][] = [
    ['token', ({ name }) => TOKEN.test(squashed(name))],
    ['counter', ({ name }) => COUNTER.test(squashed(name))],
    ['counter', (column) => VAGUE_COUNTER.test(squashed(column.name)) && counts(column)],
    ['timestamp', ({ name }) => isNamed(name, TIMESTAMP, 'time')],
  ];
  for (const [kind, matches] of kinds) {
    const column = columnsOf(sheet).find((one) => isFree(one) && matches(one) && varies(one));
    if (column) return { ...column, kind };
  }
  return undefined;
}

/** A column that tells apart the rows which share an identifier and differ in work, if `streams` do not. */
export function tellingColumn(
  sheet: Sheet,
  frames: Sample,
  { id, work, streams }: { id?: Identifier; work: Column; streams: readonly Column[] },
  isFree: (column: Column) => boolean,
): Column | undefined {
  if (!id || id.kind === 'timestamp') return undefined;
  const labelled = frames.filter((fields) => identifierIn(fields[id.index]) >= 0);
  const distinct = distinctIn(labelled, id, ...streams);
  const unlike = distinctIn(labelled, id, work, ...streams) - distinct;
  if (unlike <= (1 - COPIES_SHARE) * (labelled.length - distinct)) return undefined;
  const mostValues = Math.min(MOST_STREAMS, Math.ceil(labelled.length / 2));
  return columnsOf(sheet).find(
    (column) =>
      isFree(column) &&
      distinctIn(labelled, column) <= mostValues &&
      distinctIn(labelled, id, column, ...streams) === labelled.length,
  );
}

/** Pairs of a row and the first row with its identifier, in the order of the rows. */
function repeatedRows(ids: readonly number[]): [row: number, first: number][] {
  if (ids.every((id, row) => row === 0 || id > ids[row - 1])) return [];
  const firsts = new Map<number, number>();
  const repeats: [number, number][] = [];
  for (const [row, id] of ids.entries()) {
    const first = firsts.get(id);
    if (first !== undefined) repeats.push([row, first]);
    else if (id >= 0 && firsts.size < MOST_MAP_ENTRIES) firsts.set(id, row);
  }
  return repeats;
}

/** `frames` are the first rows' fields, and `lines` every row's line. */
export function repeatsIn(
  work: Float64Array,
  ids: readonly number[],
  id: Identifier,
  { sheet, frames, lines }: { sheet: Sheet; frames: Sample; lines: readonly number[] },
): Finding | undefined {
  const repeats = repeatedRows(ids);
  if (repeats.length === 0) return undefined;
  const copies = repeats.filter(([row, first]) => work[row] === work[first]);
  const areCopies = copies.length >= COPIES_SHARE * repeats.length;
  const [row, first] = (areCopies ? copies : repeats)[0];
  const again = `${id.name} is the same as on line ${lines[first]}`;
  const startsAgain = id.kind === 'counter' && first === 0 && row > 1;
  if (id.kind === 'timestamp' && !(areCopies && work.some((value) => value !== work[0]))) return undefined;
  if (startsAgain) {
    const fault = `${again}, so ${plural(repeats.length, 'frame')} may be counted twice. Further runs are replayed one after another; remove the rows from here on if they are a copy`;
    return { row, fault };
  }
  if (!areCopies) {
    const fault = `${again}, and ${plural(repeats.length, 'such row')} count as frames of their own; add up each frame's rows, or keep one of them`;
    return { row, fault };
  }
  const other = columnsOf(sheet).findLast(({ index }) => frames[row] && frames[row][index] !== frames[first][index]);
  return {
    row,
    fault: `${again}, with the same work${other ? ` and another ${other.name}` : ''}. Each frame is counted once, so ${plural(copies.length, 'row')} like this ${copies.length === 1 ? 'was' : 'were'} left out`,
    leftOut: { rows: copies.map(([copy]) => copy), reason: `that repeat a frame's ${id.name}` },
  };
}
