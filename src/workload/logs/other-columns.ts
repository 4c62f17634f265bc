/** The columns beside the work that change the answer. */

import { findColumn, isNamed, squashed, unitIn } from '../../base/csv/headings.js';
import { type Dimension, parseQuantity } from '../../base/settings/quantity.js';
import { type Column, columnsOf, type Sample, valuesIn, writtenColumn } from './columns.js';
import type { ToolLog } from './log-format.js';
import { isRising, type WorkColumn } from './work-column.js';

export type Role = 'type' | 'bytes' | 'bits' | 'hint' | 'stall' | 'clock' | 'deadline' | 'period';

export interface OtherColumns {
  readonly columns: Partial<Record<Role, Column>>;
  /** What is said of columns that look as if they had a role, and are left out. */
  readonly warnings: readonly string[];
}

const LEAST_CLOCK_HZ = 1e6;
const TYPE = /^(frame|pict|picture|slice)?type$/;
const BYTES = /^(size|framesize|pktsize|packetsize|compressedsize)?(in)?bytes$|^pktsize$/;
const STALL = /^(memory|mem)?stall(s|ed)?(time)?$|^(memory|mem)time$/;

interface Quantity {
  readonly stem: RegExp;
  /** Other names that suggest it. */
  readonly lookalike: RegExp;
  readonly dimension: Dimension;
  readonly example: string;
}

const QUANTITIES: Readonly<Record<'clock' | 'deadline' | 'period', Quantity>> = {
  clock: {
    stem: /^(cpu|core)?(scaling)?(cur|current)?(freq|frequency|clock|clk)$|^(cpu|core|f)?$/,
    lookalike: /^(?!.*(gpu|mem|ddr|sample)).*(freq|[mg]hz)/,
    dimension: 'frequency',
    example: 'clock_mhz',
  },
  deadline: {
    stem: /^(frame|time)?(deadline|budget)$/,
    lookalike: /deadline(?!miss)|budget/,
    dimension: 'time',
    example: 'deadline_ms',
  },
  period: { stem: /^(frame)?period$/, lookalike: /^$/, dimension: 'time', example: 'period_ms' },
};

/** A column serves if it has a unit and a positive value in every row. */
function quantityIn(
  log: ToolLog,
  role: keyof typeof QUANTITIES,
  free: readonly Column[],
  sample: Sample,
): Column | string | undefined {
  const { stem, lookalike, dimension, example } = QUANTITIES[role];
  // A frame rate is a frequency too, but no clock is so slow.
  const isPlausible = ({ name, index }: Column): boolean => {
    const text = sample[0]?.[index] ?? '';
    const unit = unitIn(name, dimension) ?? /\p{L}*$/u.exec(text)?.[0];
    const scale = parseQuantity(`1${unit}`, dimension === 'time' ? 's' : 'Hz');
    return (
      scale !== undefined &&
      (role !== 'clock' || scale * Math.max(...valuesIn(sample, { name, index })) >= LEAST_CLOCK_HZ)
    );
  };
  const named = free.filter((column) => isNamed(column.name, stem, dimension) && isPlausible(column));
  const own = log[role];
  if (own && role === 'clock') return free.some(({ index }) => index === own.index) ? own : undefined;
  const column = own ? free.find(({ index }) => index === own.index) && own : named.length === 1 ? named[0] : undefined;
  if (column) {
    const values = valuesIn(sample, column);
    if (role !== 'clock' && values.length > 5 && isRising(values))
      return `${column.name} was left out, since it only rises; a ${role} counts from its frame's arrival.`;
    if (values.filter((value) => value > 0).length === sample.length) return column;
    return own ? undefined : `${column.name} was left out, since some frames have no value in it.`;
  }
  const stray = own
    ? undefined
    : (named[0] ??
      free.find((one) => lookalike.test(squashed(one.name)) && valuesIn(sample, one).some((value) => value > 1)));
  return stray && `${stray.name} was left out. If it is each frame's ${role}, call it ${example} or the like.`;
}

/** `sample` has the rows that are frames. Only a plain table has memory stalls: other tools mean other things by the word. */
export function otherColumnsOf(
  log: ToolLog,
  work: WorkColumn,
  sample: Sample,
  { hint, ignored, isPlain }: { hint?: string; ignored: ReadonlySet<number>; isPlain: boolean },
): OtherColumns {
  const { sheet } = log;
  const free = columnsOf(sheet).filter(({ index }) => !ignored.has(index) && index !== work.index);
  const only = (matches: (name: string) => boolean): Column | undefined => {
    const names = free.map(({ name }) => name);
    return free[findColumn({ ...sheet, names }, matches, 'leave one out with --ignore') ?? -1];
  };
  const columns: OtherColumns['columns'] = { type: only((name) => isNamed(name, TYPE)) };
  const hinted = hint === undefined ? undefined : writtenColumn(sheet, hint);
  if (hinted && valuesIn(sample, hinted).length === 0) columns.type = hinted;
  if (hinted && columns.type !== hinted) columns.hint = hinted;
  else if (log.bits) columns.bits = free.find(({ index }) => index === log.bits?.index);
  else columns.bytes = only((name) => isNamed(name, BYTES));

  const warnings: string[] = [];
  if (isPlain) {
    columns.stall = only((name) => isNamed(name, STALL, 'time'));
    for (const { name } of free.filter((one) => one !== columns.stall && /(?<!in)stall/.test(squashed(one.name))))
      warnings.push(
        `${name} was left out. If it is time spent waiting for memory, give it as a time and call it stall_us or the like.`,
      );
  }
  for (const role of work.unit === 'cycles'
    ? (['deadline', 'period'] as const)
    : (['clock', 'deadline', 'period'] as const)) {
    const found = quantityIn(log, role, free, sample);
    if (typeof found === 'string') warnings.push(found);
    else columns[role] = found;
  }
  return { columns, warnings };
}
