import { createHash } from 'node:crypto';
import { type Cells, readColumns, sampleOf, withoutSummary } from '../../base/csv/cells.js';
import type { DecimalMark } from '../../base/csv/numbers.js';
import { readTextFile } from '../../base/csv/text-file.js';
import { type Column, namedColumn } from './columns.js';
import { risingDoubt, timeDoubts } from './doubts.js';
import * as formats from './formats/formats.js';
import { FrameRows } from './frame-rows.js';
import type { ToolLog } from './log-format.js';
import { type OtherColumns, otherColumnsOf, type Role } from './other-columns.js';
import { plainTable, streamColumnsOf } from './plain-table.js';
import { type LogValues, valuesOf } from './values.js';
import { type ColumnChoice, type WorkColumn, workColumnOf } from './work-column.js';

export interface LogOptions extends ColumnChoice {
  /** Row filters. Each is `COLUMN=VALUE`, and keeps only the rows with that value. */
  readonly where?: readonly string[];
  /** The column by which policies may predict a frame's work. */
  readonly hint?: string;
  readonly ignore?: readonly string[];
  readonly decimal?: DecimalMark;
  readonly frames?: number;
}

/** Measured frames, with how they were read and the doubts about that. */
export interface FrameLog extends LogValues {
  readonly reading?: string;
  readonly warnings: readonly string[];
}

/** So many of the first frames decide what the columns hold. */
const SAMPLE_FRAMES = 1000;

const ROLE_WORDS: Readonly<Record<Role, string>> = {
  type: 'type',
  bytes: 'size',
  bits: 'size',
  hint: 'hint',
  stall: 'memory stall',
  clock: 'clock',
  deadline: 'deadline',
  period: 'period',
};

function opened(path: string, options: LogOptions): { log: ToolLog; tool?: string } {
  for (const format of Object.values(formats)) {
    const log = format.stream?.(path, options);
    if (log) return { log, tool: format.name };
  }
  const file = readTextFile(path, options.frames);
  for (const format of Object.values(formats)) {
    const log = format.open?.(file, options);
    if (log) return { log, tool: format.name };
  }
  return { log: plainTable(file, options, options.decimal === ',') };
}

function readingOf({ sheet }: ToolLog, tool: string | undefined, work: WorkColumn, { columns }: OtherColumns): string {
  const nameOf = ({ name }: Column): string => (sheet.isHeaderless ? `column ${name}` : name);
  const others = Object.entries(columns).flatMap(([role, column]) =>
    column ? [`its ${ROLE_WORDS[role as Role]} is ${nameOf(column)}`] : [],
  );
  const unit =
    work.unit === 'cycles' ? 'a count of cycles' : `in ${work.unit?.toLowerCase() ?? 'the units of its cells'}`;
  const clauses = [`A frame's work is the column ${work.name}, ${unit}`, ...others];
  return `${tool ? `This is a log of ${tool}. ` : ''}${clauses.join('; ')}.`;
}

export function readFrameLog(path: string, options: LogOptions = {}): FrameLog {
  const { where = [], ignore = [], hint, measuredAt, frames } = options;
  const { log: whole, tool } = opened(path, options);
  const { sheet, lines: summaryLines } = withoutSummary(whole.sheet);
  const log = { ...whole, sheet };
  const ignored = new Set(ignore.map((name) => namedColumn(sheet, name).index));
  const work = workColumnOf(log, sampleOf(sheet), options, ignored);

  const trial = new FrameRows(log, work, where, [], frames);
  const sample = sampleOf(sheet, SAMPLE_FRAMES, (fields) => trial.take(fields, 0));
  const others = otherColumnsOf(log, work, sample, { hint, ignored, isPlain: tool === undefined });
  const used = [work, ...Object.values(others.columns)].flatMap((column) =>
    column ? [column.index, column.minus ?? column.index] : [],
  );
  const isFree = ({ index }: Column): boolean => !ignored.has(index) && !used.includes(index);
  const streams = tool === undefined ? streamColumnsOf(sheet, sample, isFree) : log.streams?.filter(isFree);

  const rows = new FrameRows(log, work, where, streams, frames);
  const cells = readColumns(sheet, [...new Set(used)], (fields, line) => rows.take(fields, line));
  rows.leaveOut('of a summary at the end', summaryLines);
  rows.requireOneStream();
  const { values, timesS } = valuesOf(log, work, others.columns, (index) => cells.get(index) as Cells, options);

  const { clock } = others.columns;
  const warnings = [
    ...(log.doubts?.(work, sample) ?? []),
    risingDoubt(work, sample),
    ...(tool === undefined && timesS ? timeDoubts(sheet, work, sample, [...timesS.subarray(0, sample.length)]) : []),
    ...others.warnings,
    measuredAt !== undefined && !timesS && `--measured-at was not needed, since ${work.name} is a count of cycles.`,
    measuredAt !== undefined &&
      clock &&
      `--measured-at was not used, since ${clock.name} gives the clock at each frame; --ignore leaves a column out.`,
  ];
  return {
    ...values,
    reading: [readingOf(log, tool, work, others), ...(log.notes ?? []), rows.account].filter(Boolean).join(' '),
    warnings: warnings.filter((warning) => typeof warning === 'string'),
  };
}

/** A digest of the log's values, so the same frames have the same digest however they were saved. */
export function digestOfLog({ cycles, memoryS, bytes, types = [], deadlinesS, periodsS }: FrameLog): string {
  const hash = createHash('sha256').update(types.join('\n'));
  for (const column of [cycles, memoryS, bytes?.map((size) => (Number.isNaN(size) ? -1 : size))])
    hash.update(column ?? '-');
  if (deadlinesS || periodsS) hash.update(deadlinesS ?? '-').update(periodsS ?? '-');
  return hash.digest('hex');
}
