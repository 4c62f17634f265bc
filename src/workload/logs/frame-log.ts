import { createHash } from 'node:crypto';
import { sampleOf, withoutSummary } from '../../base/csv/cells.js';
import { headerError } from '../../base/csv/headings.js';
import { readTextFile } from '../../base/csv/text-file.js';
import { InputError } from '../../base/errors.js';
import { counted } from '../../base/format.js';
import { type Column, flagText, namedColumn, referenceTo } from './columns.js';
import { arrivalStepS, risingDoubt, sparseDoubt, timeDoubts } from './doubts.js';
import * as formats from './formats/formats.js';
import type { ToolLog } from './log-format.js';
import type { LogOptions } from './log-options.js';
import { describeOther, type OtherFile } from './not-frames/kinds.js';
import { contentOf, otherTableOf } from './not-frames/tables.js';
import { otherToolOf, whyNoTable } from './not-frames/tools.js';
import type { Role } from './other-columns.js';
import { plainTable } from './plain-table.js';
import { checkValues, measuredClock, screenRows } from './plausibility/check.js';
import { clockWarnings, onMeasuredCluster, placementOf } from './ran-on.js';
import { type OpenLog, type ReadRows, readRows } from './read-rows.js';
import { joinedParts, type LogValues, requireComplete, valuesOf } from './values.js';
import { workColumnOf } from './work-column.js';

/** Measured frames, with how they were read and the doubts about that. */
export interface FrameLog extends LogValues {
  readonly reading?: string;
  readonly warnings: readonly string[];
  /** Whether the rows say on which of the device's clusters they ran. */
  readonly saysWhereItRan?: boolean;
  /** The time between rows, if timestamps show it. It only serves to suggest a deadline. */
  readonly stepS?: number;
}

const ROLE_WORDS: Readonly<Partial<Record<Role, string>>> = {
  type: 'type',
  bytes: 'size',
  bits: 'size',
  hint: 'hint',
  stall: 'memory stall',
  clock: 'clock',
  deadline: 'deadline',
  period: 'period',
};

/** A file of something else is refused, unless --column names its work. It is then given as `other`. */
function opened(path: string, options: LogOptions): { log: ToolLog; tool?: string; other?: OtherFile } {
  for (const format of Object.values(formats)) {
    const log = format.stream?.(path, options);
    if (log) return { log, tool: format.name };
  }
  const file = readTextFile(path, options.frames);
  for (const format of Object.values(formats)) {
    const log = format.open?.(file, options);
    if (log) return { log, tool: format.name };
  }
  const other = otherToolOf(file);
  const fault = other ? options.column === undefined && describeOther(other) : whyNoTable(file);
  if (fault) throw new InputError(`${path}:1: ${fault}`);
  return { log: plainTable(file, options), other };
}

/** The rows that are frames. A log with rows that the check leaves out is read again without them. */
function screened(open: OpenLog, options: LogOptions): { read: ReadRows; warnings: string[] } {
  const { frames: wanted = Number.POSITIVE_INFINITY } = options;
  for (let frames = wanted; ; frames *= 2) {
    const read = readRows(open, { ...options, frames });
    const { leftOut, warnings } = screenRows(read, options);
    if (leftOut.size === 0 && frames === wanted) return { read, warnings };
    const { kept } = read.rows;
    if (kept < frames || kept - leftOut.size >= wanted) return { read: readRows(open, options, leftOut), warnings };
  }
}

/** The clock at which each row's time was measured, or all were. Cycles need none. */
function clocksOf(read: ReadRows, options: LogOptions): { clocksHz?: Float64Array | number; warning?: string } {
  const { log, work, others, numbers } = read;
  const { measuredAt } = options;
  const { clock } = others.columns;
  if (work.unit === 'cycles')
    return { warning: measuredAt && `--measured-at was not needed, since ${work.name} is a count of cycles.` };
  if (clock) {
    const ignoring = flagText('--ignore', referenceTo(log.sheet, clock));
    const warning = `--measured-at was not used, since ${clock.name} gives the clock at each frame; to use it, add ${ignoring}.`;
    return { clocksHz: numbers.clock, warning: measuredAt && warning };
  }
  if (measuredAt === undefined) {
    const what = log.sheet.isHeaderless ? `column ${work.name} is read as a time` : `"${work.name}" is a time`;
    const otherwise =
      log.sheet.isHeaderless && options.unit === undefined ? ' (or give the unit cycles, if it counts those)' : '';
    throw headerError(
      log.sheet,
      `${what}; give the clock that it was measured at, as in --measured-at 1.8GHz${otherwise}`,
    );
  }
  const { clockHz, warning } = measuredClock(measuredAt, options);
  return { clocksHz: clockHz, warning };
}

function readingOf({ log: { sheet }, tool, work, others: { columns } }: ReadRows): string {
  const nameOf = ({ name }: Column): string => (sheet.isHeaderless ? `column ${name}` : name);
  const others = Object.entries(ROLE_WORDS).flatMap(([role, words]) => {
    const column = columns[role as Role];
    return column ? [`its ${words} is ${nameOf(column)}`] : [];
  });
  const size = Number(`1e${work.powerOfTen}`);
  const scale = size === 1 ? '' : `units of ${size > 1 ? counted(size) : size} `;
  const isCount = work.unit === 'cycles' && scale === '';
  const unit = isCount ? 'a count of cycles' : `in ${scale}${work.unit?.toLowerCase() ?? 'the units of its cells'}`;
  const clauses = [`A frame's work is the column ${work.name}, ${unit}`, ...others];
  return `${tool ? `This is a log of ${tool}. ` : ''}${clauses.join('; ')}.`;
}

export function readFrameLog(path: string, options: LogOptions = {}): FrameLog {
  const { log: whole, tool, other } = opened(path, options);
  const { sheet, lines: summaryLines } = withoutSummary(whole.sheet);
  const log = { ...whole, sheet };
  const ignored = new Set(options.ignore?.map((name) => namedColumn(sheet, name).index));
  const firstRows = sampleOf(sheet);
  const work = workColumnOf(log, firstRows, options, ignored);

  const { read, warnings: ofRows } = screened({ log, tool, work, ignored }, options);
  const { rows, sample, others, numbers, cellsAt } = read;
  rows.leaveOut('of a summary at the end', summaryLines);
  requireComplete(read);
  const ofValues = checkValues(read, options);

  const { clocksHz, warning: ofClock } = clocksOf(read, options);
  const { ranOn } = others.columns;
  const placement = placementOf(ranOn && cellsAt(ranOn.index), options);
  const ofEachRow = valuesOf(read, clocksHz);
  const values = { ...ofEachRow, cycles: onMeasuredCluster(ofEachRow.cycles, placement, options) };

  const isPlain = tool === undefined;
  const isMisnamed = isPlain && options.column !== undefined && contentOf(work.name) !== undefined;
  const kind = other ?? (isMisnamed ? otherTableOf(sheet, firstRows, undefined) : undefined);
  const stepS = arrivalStepS(sheet, sample, log.unit);
  const { periodS, deadlineS } = options.givenTimes ?? {};
  const warnings = [
    kind && `The column that you named was read, but ${describeOther(kind)}.`,
    ...ofRows,
    ...ofValues,
    ...(log.doubts?.(work, sample) ?? []),
    risingDoubt(work, sample),
    ...(isPlain && clocksHz ? timeDoubts(sheet, work, sample, [...numbers.work.subarray(0, sample.length)]) : []),
    isPlain && !numbers.period && sparseDoubt(stepS, periodS ?? deadlineS),
    ...others.warnings,
    ofClock,
    placement.warning,
    ...(clocksHz ? clockWarnings(clocksHz, placement, options) : []),
  ];
  return {
    ...(log.partOf ? joinedParts(values, cellsAt(log.partOf.index).texts) : values),
    reading: [readingOf(read), placement.note, ...(log.notes ?? []), rows.account].filter(Boolean).join(' '),
    warnings: warnings.filter((warning) => typeof warning === 'string'),
    saysWhereItRan: placement.clusters && true,
    stepS,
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
