/** The columns beside the work that change the answer. */

import { headerError, isNamed, squashed, unitIn } from '../../base/csv/headings.js';
import { likelyUnit, PLAUSIBLE } from '../../base/plausible.js';
import { type Dimension, parseQuantity } from '../../base/settings/quantity.js';
import {
  type Column,
  columnsOf,
  distinctIn,
  flagText,
  isRising,
  medianOf,
  referenceTo,
  type Sample,
  valuesIn,
  writtenColumn,
} from './columns.js';
import type { ToolLog } from './log-format.js';
import type { WorkColumn } from './work-column.js';

export type Role = 'type' | 'bytes' | 'bits' | 'hint' | 'stall' | 'clock' | 'deadline' | 'period' | 'ranOn';

export interface OtherColumns {
  readonly columns: Partial<Record<Role, Column>>;
  /** What is said of columns that look as if they had a role, and are left out. */
  readonly warnings: readonly string[];
}

const LEAST_CLOCK_HZ = 1e6;
const TYPE = /^(frame|pict|picture|slice)?type$/;
const BYTES = /^(size|framesize|pktsize|packetsize|compressedsize)?(in)?bytes$|^pktsize$/;
const RAN_ON = /^(on|last|ran|ranon)?(u?cpu|core|cluster|processor|psr)(id|no|nr|num|number|index|idx|name|type)?$/;
const MOST_CPUS = 1024;
const MOST_PLACES = 32;
const STALL = /^(memory|mem)?stall(s|ed)?(time)?$|^(memory|mem)time$/;

interface Quantity {
  readonly stem: RegExp;
  /** Other names that suggest it. */
  readonly lookalike?: RegExp;
  readonly dimension: Dimension;
}

const QUANTITIES: Readonly<Record<'clock' | 'deadline' | 'period', Quantity>> = {
  clock: {
    stem: /^(cpu|core)?(scaling)?(cur|current)?(freq|frequency|clock|clk)$|^(cpu|core|f)?$/,
    lookalike: /^(?!.*(gpu|mem|ddr|sample)).*(freq|[mg]hz|cl(oc)?k.*hz)/,
    dimension: 'frequency',
  },
  deadline: {
    stem: /^(frame|time)?(deadline|budget)$/,
    lookalike: /deadline(?!miss)|budget/,
    dimension: 'time',
  },
  period: { stem: /^(frame)?period$/, dimension: 'time' },
};

/** A column serves if it has a unit and a positive value in every row. */
function quantityIn(
  log: ToolLog,
  role: keyof typeof QUANTITIES,
  free: readonly Column[],
  sample: Sample,
): Column | string | undefined {
  const { stem, lookalike, dimension } = QUANTITIES[role];
  // Rates of frames and of samples are frequencies too, but no clock is so slow.
  const isPlausible = ({ name, index }: Column): boolean => {
    const text = sample[0]?.[index] ?? '';
    const unit = unitIn(name, dimension) ?? /\p{L}*$/u.exec(text)?.[0];
    const scale = parseQuantity(`1${unit}`, dimension === 'time' ? 's' : 'Hz');
    return (
      scale !== undefined &&
      (role !== 'clock' ||
        (scale > 1 && /cpu|core|cl(oc)?k/i.test(name)) ||
        scale * Math.max(...valuesIn(sample, { name, index })) >= LEAST_CLOCK_HZ)
    );
  };
  const named = free.filter((column) => isNamed(column.name, stem, dimension) && isPlausible(column));
  const own = log[role];
  if (own === null) return undefined;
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
      free.find((one) => lookalike?.test(squashed(one.name)) && valuesIn(sample, one).some((value) => value > 1)));
  // A format may have said already why it does not use the column.
  if (!stray || log.notes?.join().includes(stray.name)) return undefined;
  const [range, usual] = role === 'clock' ? [PLAUSIBLE.clock, 'MHz'] : [PLAUSIBLE.framePeriod, 'ms'];
  const unit = likelyUnit(medianOf(valuesIn(sample, stray)), range) ?? usual;
  return `${stray.name} was left out. If it is each frame's ${role}, call it ${role}_${unit.toLowerCase()}.`;
}

/** A column called cpu may as well be a load, which has fractions or many values, or a model, which is the same in all rows. */
function ranOnIn({ ranOn }: ToolLog, free: readonly Column[], sample: Sample): Column | undefined {
  if (ranOn) return free.find(({ index }) => index === ranOn.index);
  const isPlace = (text = ''): boolean => !/[.,]0*[1-9]|%/.test(text) && !(Number(text) >= MOST_CPUS);
  const columns = free.filter(
    (column) =>
      RAN_ON.test(squashed(column.name)) &&
      distinctIn(sample, column) <= MOST_PLACES &&
      sample.every((fields) => isPlace(fields[column.index])),
  );
  return columns.find((column) => distinctIn(sample, column) > 1) ?? columns[0];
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
    const [first, second] = free.filter(({ name }) => matches(name));
    if (!second) return first;
    const flags = [second, first].map((column) => flagText('--ignore', referenceTo(sheet, column)));
    throw headerError(
      sheet,
      `both "${first.name}" and "${second.name}" could be meant; leave one out, as in ${flags.join(' or ')}`,
    );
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
  columns.ranOn = ranOnIn(log, free, sample);
  return { columns, warnings };
}
