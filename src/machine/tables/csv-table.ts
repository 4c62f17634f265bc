/** A table with a row for each operating point, such as freqbench's results.csv. */

import { type Cells, readColumns } from '../../base/csv/cells.js';
import { findColumn, headerError, isNamed, squashed, unitIn } from '../../base/csv/headings.js';
import { countColumn, type NumberColumn, quantityColumn, readNumbers } from '../../base/csv/numbers.js';
import { scaleIn } from '../../base/csv/scale-words.js';
import { findSheet, noHeaderError, type Sheet } from '../../base/csv/sheet.js';
import type { TextFile } from '../../base/csv/text-file.js';
import { InputError } from '../../base/errors.js';
import { plural } from '../../base/format.js';
import type { Dimension } from '../../base/settings/quantity.js';
import { type Notation, statisticAtEnd } from '../devices/plausibility.js';
import { doubtAt } from './checked-rows.js';
import { clustersOf, type LabelledPoint, pastedRunsOf } from './csv-clusters.js';
import { batteryVoltsFor, byFormula, coefficientsFor, dynamicPowerW } from './table-flags.js';
import type { PowerTable, ReadCluster, TableOptions } from './table-format.js';

const CLUSTER = /^(cpus?|cluster|core|policy|domain|pd)(id|name|type|index)?$/;

interface Column {
  readonly stem: RegExp;
  /** The dimension of a column that has a unit, and the unit that it is read into. */
  readonly quantity?: readonly [Dimension, wanted: string];
}

const POWER = ['power', 'W'] as const;
const COLUMNS = {
  frequencyMhz: { stem: /^(cpu|core|clock)?(frequency|freq|clock|clk|opp|f)$|^$/, quantity: ['frequency', 'MHz'] },
  activeW: { stem: /^(active|busy|cpu|core|run)?(power|p|current)(active|busy)?$|^(active|busy)$/, quantity: POWER },
  idleW: { stem: /^(power|current)?idle(power|current)?$/, quantity: POWER },
  sharedW: { stem: /^(shared|cluster)(power|current)$|^shared$/, quantity: POWER },
  switchUs: {
    stem: /^(switch|switching|transition|clock)?latency$|^(switch|switching|transition)(time|delay)?$/,
    quantity: ['time', 'us'],
  },
  volts: { stem: /^(cpu|core)?(voltage|volts?|vdd|vcore|v)$|^$/, quantity: ['voltage', 'V'] },
  capacity: { stem: /^(capacity|(coremarks?|dmips)(per)?mhz|capacitydmipsmhz)$/ },
  count: { stem: /^(cores|count|(cpu|core)count|n(um|r)(cpus|cores))$/ },
} as const satisfies Record<string, Column>;

type Key = keyof typeof COLUMNS;
type Found = ReadonlyMap<Key, number>;
const KEYS = Object.keys(COLUMNS) as Key[];
const quantityOf = (key: Key): Column['quantity'] => (COLUMNS[key] as Column).quantity;

function isCurrent(key: Key, name: string): boolean {
  return quantityOf(key) === POWER && unitIn(name, 'current') !== undefined;
}

function isColumn(key: Key, name: string): boolean {
  return (
    squashed(name) !== '' && isNamed(name, COLUMNS[key].stem, isCurrent(key, name) ? 'current' : quantityOf(key)?.[0])
  );
}

/** The voltage is read only where there is no power, which then has to come from it. */
function columnsOf(sheet: Sheet, { powerCoefficient }: TableOptions): Found {
  const stray = sheet.names.find(
    (name) => /idle|latency|switch/.test(squashed(name)) && !KEYS.some((key) => isColumn(key, name)),
  );
  if (stray)
    throw headerError(
      sheet,
      `"${stray}" is not understood; call it idle_power_mw or switch_latency_us if it is either, or else rename it`,
    );
  const found = new Map<Key, number>();
  for (const key of KEYS) {
    if (key === 'volts' && found.has('activeW')) continue;
    const index =
      findColumn(sheet, (name) => isColumn(key, name) && !isCurrent(key, name)) ??
      findColumn(sheet, (name) => isColumn(key, name));
    if (index !== undefined) found.set(key, index);
  }
  if (found.has('activeW') || (found.has('volts') && powerCoefficient !== undefined)) return found;
  const other = sheet.names.find((name, at) => unitIn(name, 'power') && ![...found.values()].includes(at));
  const fix = other
    ? `call "${other}" power_${unitIn(other, 'power')} if it is what one busy core draws`
    : `add one, such as power_mw${found.has('volts') ? ', or estimate it from the voltage as C·V²·f, with C in µW for each MHz and square volt, as in --power-coefficient 300' : ''}`;
  throw headerError(sheet, `there is no column of power; ${fix}`);
}

/** A value given once, or the same wherever it is given, holds for every row. */
function withoutBlanks(values: Float64Array, { header, name, lines }: Cells): Float64Array {
  const blank = values.findIndex(Number.isNaN);
  const given = new Set(values.filter((value) => !Number.isNaN(value)));
  if (blank < 0) return values;
  if (given.size > 1)
    throw new InputError(
      `${header.path}:${lines[blank]}: ${name} is empty, and differs between the other rows; fill it in`,
    );
  return values.fill([...given][0] ?? 0);
}

function numberColumn(key: Key, cells: Cells): NumberColumn {
  const [, wanted] = quantityOf(key) ?? [];
  if (key === 'count') return countColumn(cells, { mayBeBlank: true });
  if (wanted === undefined) return { cells, likely: 'decimals', mayBeBlank: true };
  const mayBeBlank = key === 'idleW' || key === 'sharedW' || key === 'switchUs';
  return quantityColumn(cells, isCurrent(key, cells.name) ? 'A' : wanted, { mayBeBlank });
}

/** The unit of a column's plain numbers. With a scale word beside it, no other unit alone would be the fix. */
function unitOfColumn({ names }: Sheet, found: Found, key: Key): string | undefined {
  const name = names[found.get(key) ?? -1] ?? '';
  const [dimension] = quantityOf(key) as [Dimension, string];
  return scaleIn(name).powerOfTen === 0 ? unitIn(name, dimension) : undefined;
}

function rowsOf(
  sheet: Sheet,
  found: Found,
  cells: ReadonlyMap<number, Cells>,
  labels: number,
  options: TableOptions,
): LabelledPoint[] {
  const columns = [...found].map(([key, index]) => numberColumn(key, cells.get(index) as Cells));
  const values = readNumbers(columns, options.decimal).map((own, at) => {
    const { cells: written, units } = columns[at];
    const scale = units?.dimension === 'current' ? batteryVoltsFor(`${sheet.path}:${sheet.line}`, options) : 1;
    return units ? withoutBlanks(own, written).map((value) => value * scale) : own;
  });
  return columns[0].cells.lines.map((line, row) => ({
    place: `${sheet.path}:${line}`,
    label: cells.get(labels)?.texts[row] ?? '',
    frequencyMhz: 0,
    activeW: 0,
    ...Object.fromEntries([...found.keys()].map((key, at) => [key, values[at][row]])),
  }));
}

function pricedByVoltage(
  clusters: readonly ReadCluster[],
  unit: string | undefined,
  options: TableOptions,
): ReadCluster[] {
  const coefficients = coefficientsFor(clusters.length, options) as number[];
  return clusters.map((cluster, at) => ({
    ...cluster,
    rows: cluster.rows.map((row) => ({
      ...row,
      activeW: dynamicPowerW(coefficients[at], { volts: 0, ...row }, unit, 'correct it, or the unit in the header'),
    })),
  }));
}

export function csvTable(file: TextFile, options: TableOptions): PowerTable {
  const sheet = findSheet(file, (names) => names.some((name) => isColumn('frequencyMhz', name)));
  if (!sheet) throw noHeaderError(file, 'a frequency and a power with their units, such as frequency_mhz and power_mw');
  const found = columnsOf(sheet, options);
  const labels = sheet.names.findIndex((name) => CLUSTER.test(squashed(name)));
  const isFreqbench = sheet.names.includes('CoreMarks/MHz');

  // freqbench takes an idle phone's power off each reading, and noise can leave nothing.
  let unmeasured = 0;
  const cells = readColumns(
    sheet,
    [...found.values(), labels].filter((index) => index >= 0),
    (fields) => {
      const isMeasured = !isFreqbench || !/^(-|[0.,]+$)/.test(fields[found.get('activeW') ?? -1] ?? '');
      unmeasured += Number(!isMeasured);
      return isMeasured;
    },
  );
  const rows = rowsOf(sheet, found, cells, labels, options);
  if (rows.length === 0)
    throw headerError(
      sheet,
      unmeasured > 0
        ? 'freqbench measured no power in any row; run it again on the battery'
        : 'no operating points follow the header; add a row for each',
    );
  // Two points add up to a third by chance too often for that one to be left out.
  const statistic = rows.length > 3 ? statisticAtEnd(rows) : undefined;
  const total = statistic && rows.pop();
  const runs = labels < 0 && found.has('activeW') ? pastedRunsOf(rows) : undefined;
  const clusters = clustersOf(
    runs ? rows.map((row, at) => ({ ...row, label: runs[at] })) : rows,
    /^(cpu|core)/.test(squashed(sheet.names[labels] ?? '')),
  );
  const notation: Notation = {
    clockUnit: unitOfColumn(sheet, found, 'frequencyMhz'),
    powerUnit: unitOfColumn(sheet, found, 'activeW'),
    fixUnit: (_, unit) => `check it and its unit, and if that is ${unit}, say so in the header`,
    splitAdvice: labels < 0 ? 'or add a column called cluster if the rows are of several' : undefined,
  };
  const lone = clusters.some((one) => one.rows.length > 1) ? clusters.find((one) => one.rows.length === 1) : undefined;
  const formula = found.has('volts') ? byFormula(true) : undefined;
  const freqbench = { name: "freqbench's readings at the battery, less an idle device's", isMeasured: true };
  return {
    clusters: formula ? pricedByVoltage(clusters, unitOfColumn(sheet, found, 'volts'), options) : clusters,
    notation,
    powerSource: formula?.powerSource ?? (isFreqbench ? freqbench : undefined),
    used: formula && 'powerCoefficient',
    warnings: [
      formula?.warning ?? false,
      total !== undefined && doubtAt(total.place, `this row is the ${statistic} of the others, so it is left out`),
      lone !== undefined &&
        doubtAt(lone.rows[0].place, "this row is a cluster of its own; correct its label if it is another's"),
      runs !== undefined &&
        "The table's frequencies start again lower down, and its powers do not fit one core, so each run of rows is taken as a cluster. If they are of one core, sort them.",
      unmeasured > 0 && `Left out of the table: ${plural(unmeasured, 'operating point')} whose power is zero or less.`,
    ],
  };
}
