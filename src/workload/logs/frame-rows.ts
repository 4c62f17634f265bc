/** Which rows of a log are the frames of one stream. */

import { least } from 'd3-array';
import { sampleOf } from '../../base/csv/cells.js';
import { headerError } from '../../base/csv/headings.js';
import type { Header } from '../../base/csv/sheet.js';
import { InputError } from '../../base/errors.js';
import { listed, plural } from '../../base/format.js';
import { type Column, flagText, namedColumn, referenceTo } from './columns.js';
import type { StreamColumn, ToolLog } from './log-format.js';

const MOST_LISTED_STREAMS = 6;

interface Stream {
  readonly values: readonly string[];
  readonly firstLine: number;
  readonly isBackground: boolean;
  rows: number;
}

interface Condition {
  readonly column: Column;
  readonly value: string;
  readonly reason: string;
  readonly patternOf?: StreamColumn['patternOf'];
}

interface RowChoice {
  readonly streams?: readonly StreamColumn[];
  readonly mostFrames?: number;
  /** Rows that are no frames, by their number among those that would be taken, with the reason. */
  readonly leftOut?: ReadonlyMap<number, string>;
}

/** A value that ends in `*` stands for all that start so. */
export function matches(text: string, value: string): boolean {
  return text === value || (value.endsWith('*') && text.startsWith(value.slice(0, -1)));
}

export function writtenConditions(header: Header, where: readonly string[]): Condition[] {
  return where.map((condition) => {
    const [, name, value] = /^(.+?)=(.*)$/.exec(condition) ?? [];
    if (name === undefined)
      throw new InputError(`--where is "${condition}"; write COLUMN=VALUE, as in Application=game.exe`);
    return { column: namedColumn(header, name), value: value.trim(), reason: 'that --where excludes' };
  });
}

/** The pattern of a stream keeps that stream alone, though other names may start in the same way. */
function withPattern(condition: Condition, { sheet, streams }: ToolLog): Condition {
  const { column, value } = condition;
  const patternOf = streams?.find(({ index }) => index === column.index)?.patternOf;
  const isPattern =
    patternOf &&
    value.endsWith('*') &&
    sampleOf(sheet).some((fields) => patternOf(fields[column.index] ?? '') === value);
  return isPattern ? { ...condition, patternOf } : condition;
}

function meets(fields: readonly string[], { column, value, patternOf }: Condition): boolean {
  const text = fields[column.index] ?? '';
  return patternOf ? patternOf(text) === value : matches(text, value);
}

function conditionsOf(log: ToolLog, where: readonly string[]): Condition[] {
  const { sheet, preferred } = log;
  const written = writtenConditions(sheet, where).map((condition) => withPattern(condition, log));
  if (!preferred || written.some(({ column }) => column.index === preferred.column.index)) return written;
  return [
    ...written,
    { ...preferred, reason: `whose ${preferred.column.name} is not ${preferred.value} (--where chooses another)` },
  ];
}

/** Takes a log's rows in turn, and keeps count of those that it leaves out. */
export class FrameRows {
  /** The frames so far. Rows that are parts of one count once. */
  kept = 0;
  private candidates = 0;
  private lastFrame: string | undefined;
  private readonly streamColumns: readonly StreamColumn[];
  private readonly conditions: readonly Condition[];
  private readonly leftOut = new Map<string, number>();
  private readonly streams = new Map<string, Stream>();

  constructor(
    private readonly log: ToolLog,
    private readonly work: Column,
    private readonly where: readonly string[],
    private readonly choice: RowChoice,
  ) {
    this.conditions = conditionsOf(log, where);
    this.streamColumns = choice.streams ?? [];
  }

  /** Returns whether the row is a frame. */
  take(fields: readonly string[], line: number): boolean {
    const { mostFrames = Number.POSITIVE_INFINITY, leftOut } = this.choice;
    const frame = this.log.partOf && fields[this.log.partOf.index];
    const isNew = frame === undefined || frame !== this.lastFrame;
    const reason =
      this.conditions.find((condition) => !meets(fields, condition))?.reason ??
      this.log.whyLeftOut?.(fields, this.work) ??
      leftOut?.get(this.candidates++) ??
      (isNew && this.kept >= mostFrames ? 'beyond --frames' : undefined);
    if (reason !== undefined) {
      this.leaveOut(reason, 1);
      return false;
    }
    this.kept += Number(isNew);
    this.lastFrame = frame;
    if (this.streamColumns.length > 0) this.noteStream(fields, line);
    return true;
  }

  leaveOut(reason: string, rows: number): void {
    if (rows > 0) this.leftOut.set(reason, (this.leftOut.get(reason) ?? 0) + rows);
  }

  /** Says how many rows were left out, and why. */
  get account(): string {
    const counts = [...this.leftOut].map(([reason, rows]) => `${plural(rows, 'row')} ${reason}`);
    return counts.length > 0 ? `Left out: ${listed(counts)}.` : 'No row was left out.';
  }

  requireOneStream(): void {
    const { sheet } = this.log;
    if (this.kept === 0) {
      const isFiltered = this.leftOut.has('that --where excludes') && this.leftOut.size === 1;
      if (isFiltered) throw headerError(sheet, `no row has ${this.where.join(' and ')}; ${this.whereFix()}`);
      throw headerError(
        sheet,
        this.leftOut.size > 0
          ? `no row is a frame. ${this.account} Log some frames`
          : 'no frames follow the header; add a row for each',
      );
    }
    if (this.streams.size < 2) return;
    const streams = [...this.streams.values()];
    const varying = [...this.streamColumns.keys()].filter((at) =>
      streams.some(({ values }) => values[at] !== streams[0].values[at]),
    );
    const best = least(
      streams,
      (a: Stream, b: Stream) => Number(a.isBackground) - Number(b.isBackground) || b.rows - a.rows,
    ) as Stream;
    const largest = streams.toSorted((a, b) => b.rows - a.rows).slice(0, MOST_LISTED_STREAMS);
    const items = largest.map(
      ({ values, rows }) => `${varying.map((at) => values[at]).join(' ')} (${plural(rows, 'row')})`,
    );
    if (streams.length > largest.length) items.push(`${streams.length - largest.length} more`);
    const names = listed(varying.map((at) => this.streamColumns[at].name));
    throw new InputError(
      `${sheet.path}:${streams[1].firstLine}: the rows are of ${streams.length} streams, by ${names}: ${listed(items)}; keep one, as in ${this.flagsFor(best, varying)}`,
    );
  }

  private whereFix(): string {
    const { sheet } = this.log;
    const sample = sampleOf(sheet);
    const unmet = this.conditions.find((condition) => !sample.some((fields) => meets(fields, condition)));
    if (!unmet) return 'each holds for some row, so leave one out';
    const { column, value } = unmet;
    const values = [...new Set(sample.map((fields) => fields[column.index] ?? ''))];
    const near = values.filter((text) => text.toLowerCase().includes(value.replace(/\*$/, '').toLowerCase()));
    const fix =
      near.length === 1
        ? `; in its place, write ${flagText('--where', `${referenceTo(sheet, column)}=${near[0]}`)}`
        : '';
    const shown = values.slice(0, MOST_LISTED_STREAMS).map((text) => `"${text}"`);
    return `${column.name} has ${listed(values.length > shown.length ? [...shown, 'others'] : shown)}${fix}`;
  }

  private noteStream(fields: readonly string[], firstLine: number): void {
    const values = this.streamColumns.map(
      ({ index, patternOf }) => patternOf?.(fields[index] ?? '') ?? fields[index] ?? '',
    );
    const key = values.join('\n');
    const stream = this.streams.get(key);
    if (stream) stream.rows++;
    else this.streams.set(key, { values, firstLine, isBackground: this.log.isBackground?.(fields) ?? false, rows: 1 });
  }

  /** The conditions that leave this stream alone. One that excludes nothing more is not given. */
  private flagsFor(stream: Stream, varying: readonly number[]): string {
    let left = [...this.streams.values()];
    const flags = varying.flatMap((at) => {
      const { length } = left;
      left = left.filter(({ values }) => values[at] === stream.values[at]);
      const condition = `${referenceTo(this.log.sheet, this.streamColumns[at])}=${stream.values[at]}`;
      return left.length < length ? [flagText('--where', condition)] : [];
    });
    return flags.join(' ');
  }
}
