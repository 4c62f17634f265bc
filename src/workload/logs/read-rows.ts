/** One pass over a log's rows: which are frames, what their columns hold, and their numbers. */

import { type Cells, readColumns, sampleOf } from '../../base/csv/cells.js';
import { type Column, columnsOf, distinctIn, type Sample } from './columns.js';
import { FrameRows } from './frame-rows.js';
import type { ToolLog } from './log-format.js';
import type { LogOptions } from './log-options.js';
import { type OtherColumns, otherColumnsOf } from './other-columns.js';
import { streamColumnsOf } from './plain-table.js';
import { type Identifier, identifierIn, identifierOf, tellingColumn } from './plausibility/repeats.js';
import { type LogNumbers, numbersIn } from './values.js';
import type { WorkColumn } from './work-column.js';

/** So many of the first frames decide what the columns hold. */
const SAMPLE_FRAMES = 1000;

export interface OpenLog {
  readonly log: ToolLog;
  /** A plain table has none. */
  readonly tool?: string;
  readonly work: WorkColumn;
  readonly ignored: ReadonlySet<number>;
}

export interface ReadRows extends OpenLog {
  readonly rows: FrameRows;
  readonly sample: Sample;
  readonly others: OtherColumns;
  readonly cellsAt: (index: number) => Cells;
  readonly lines: readonly number[];
  readonly numbers: LogNumbers;
  readonly id?: Identifier;
  /** Each row's identifier. If there is none it is 0, and it is NaN for a row that lacks the label that others have. */
  readonly labels: readonly number[];
}

/** `leftOut` has the reason for each row that an earlier pass found to be no frame. */
export function readRows(open: OpenLog, options: LogOptions, leftOut?: ReadonlyMap<number, string>): ReadRows {
  const { log, tool, work, ignored } = open;
  const { sheet } = log;
  const { where = [], hint, frames } = options;
  const trial = new FrameRows(log, work, where, { mostFrames: frames, leftOut });
  const sample = sampleOf(sheet, SAMPLE_FRAMES, (fields) => trial.take(fields, 0));
  const others = otherColumnsOf(log, work, sample, { hint, ignored, isPlain: tool === undefined });
  const used = [work, log.partOf, ...Object.values(others.columns)].flatMap((column) =>
    column ? [column.index, column.minus ?? column.index] : [],
  );
  const { ranOn, stall, bytes, hint: hinted } = others.columns;
  // Rows of one frame on several processors are streams all the same, unless the format adds them up.
  const isFree = ({ index }: Column): boolean =>
    !ignored.has(index) && (!used.includes(index) || (index === ranOn?.index && !log.partOf));
  const id = identifierOf(sheet, sample, ({ index }) => !ignored.has(index) && index !== work.index);
  // Perfetto puts frames that overlap on another track. With a token each, they are one stream all the same.
  const hasOneToken = id?.kind === 'token' && distinctIn(sample, id) === distinctIn(sample, id, work);
  const named = streamColumnsOf(tool === undefined ? undefined : (log.streams ?? []), sheet, sample).filter(
    (column) => isFree(column) && !(hasOneToken && /^track_?id$/i.test(column.name)),
  );
  const telling = log.partOf ? undefined : tellingColumn(sheet, sample, { id, work, streams: named }, isFree);
  const mayBeBlank = [work, stall, bytes, hinted].map((column) => column?.index);
  const label = columnsOf(sheet).find(({ index }) => !mayBeBlank.includes(index) && sample[1]?.[index]);

  const streams = telling ? [...named, telling] : named;
  const rows = new FrameRows(log, work, where, { streams, mostFrames: frames, leftOut });
  const labels: number[] = [];
  const cells = readColumns(sheet, [...new Set(used)], (fields, line) => {
    if (!rows.take(fields, line)) return false;
    labels.push(id ? identifierIn(fields[id.index]) : label && !fields[label.index] ? Number.NaN : 0);
    return true;
  });
  rows.requireOneStream();
  const cellsAt = (index: number): Cells => cells.get(index) as Cells;
  const numbers = numbersIn(log, work, others.columns, cellsAt, options);
  return { ...open, rows, sample, others, cellsAt, lines: cellsAt(work.index).lines, numbers, id, labels };
}
