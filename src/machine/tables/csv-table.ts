/** A table with a row for each operating point, such as freqbench's results.csv. */

import { groups, median } from 'd3-array';
import { type Cells, readColumns } from '../../base/csv/cells.js';
import { findColumn, headerError, isNamed, squashed, unitIn } from '../../base/csv/headings.js';
import { type NumberColumn, readNumbers } from '../../base/csv/numbers.js';
import { findSheet, noHeaderError, type Sheet } from '../../base/csv/sheet.js';
import type { TextFile } from '../../base/csv/text-file.js';
import { InputError } from '../../base/errors.js';
import { plural } from '../../base/format.js';
import { type Dimension, unitOf } from '../../base/settings/quantity.js';
import type { TablePoint } from '../opp-table.js';
import {
  batteryVoltsFor,
  cpusIn,
  type PlacedPoint,
  type PowerTable,
  type ReadCluster,
  type TableOptions,
} from './table-format.js';

const CLUSTER = /^(cpus?|cluster|core|policy|domain|pd)(id|name|type|index)?$/;
const CAPACITY = /^(capacity|(coremarks?|dmips)(per)?mhz|capacitydmipsmhz)$/;

const COLUMNS: Readonly<Record<keyof TablePoint, readonly [stem: RegExp, dimension: Dimension, wanted: string]>> = {
  frequencyMhz: [/^(cpu|core|clock)?(frequency|freq|clock|clk|opp|f)$|^$/, 'frequency', 'MHz'],
  powerW: [/^(active|busy|cpu|core|run)?(power|p|current)(active|busy)?$|^(active|busy)$/, 'power', 'W'],
  idleW: [/^(power|current)?idle(power|current)?$/, 'power', 'W'],
  switchUs: [
    /^(switch|switching|transition|clock)?latency$|^(switch|switching|transition)(time|delay)?$/,
    'time',
    'us',
  ],
};
const KEYS = Object.keys(COLUMNS) as (keyof TablePoint)[];

function isColumn(key: keyof TablePoint, name: string): boolean {
  return squashed(name) !== '' && isNamed(name, COLUMNS[key][0], isCurrent(key, name) ? 'current' : COLUMNS[key][1]);
}

function isCurrent(key: keyof TablePoint, name: string): boolean {
  return COLUMNS[key][1] === 'power' && unitIn(name, 'current') !== undefined;
}

function columnsOf(sheet: Sheet): [keyof TablePoint, number][] {
  const stray = sheet.names.find(
    (name) => /idle|latency|switch/.test(squashed(name)) && !KEYS.some((key) => isColumn(key, name)),
  );
  if (stray)
    throw headerError(
      sheet,
      `"${stray}" is not understood; call it idle_power_mw or switch_latency_us if it is either, or else rename it`,
    );
  const found = KEYS.flatMap((key): [keyof TablePoint, number][] => {
    const index =
      findColumn(sheet, (name) => isColumn(key, name) && !isCurrent(key, name)) ??
      findColumn(sheet, (name) => isColumn(key, name));
    return index === undefined ? [] : [[key, index]];
  });
  if (!found.some(([key]) => key === 'powerW'))
    throw headerError(sheet, 'there is no column of power; add one, such as power_mw');
  return found;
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

/** No processor runs at thousands of gigahertz or draws thousands of watts, and few run at 1.2 MHz beside 600. */
function likelyDigits({ texts }: Cells, unit = ''): NumberColumn['likely'] {
  const { dimension, powerOfTen } = unitOf(unit) ?? {};
  if (powerOfTen === 9 || (dimension === 'power' && powerOfTen === 0)) return 'decimals';
  const hasPlainCell = texts.some((text) => /^\d{3}$/.test(text));
  return dimension === 'frequency' && hasPlainCell ? 'thousands' : undefined;
}

/** Clusters that are named by a processor's number hold those up to the next. The first starts at 0. */
function clustersOf(
  rows: readonly PlacedPoint[],
  labels: readonly string[] | undefined,
  capacities?: Float64Array,
): ReadCluster[] {
  // A merged cell is saved in its first row only.
  let label = '';
  const labelled = groups(rows.keys(), (row) => {
    label = labels?.[row] || label;
    return label;
  });
  const firstCpuOf = (text: string): number => Number(/^(?:cpu|policy)? ?(\d+)/i.exec(text)?.[1]);
  const areNumbered = labelled.every(([text]) => firstCpuOf(text) >= 0);
  if (areNumbered) labelled.sort(([a], [b]) => firstCpuOf(a) - firstCpuOf(b));
  const lists = labelled.map(([text]) => cpusIn(text.replace(/cpus?|policy/gi, '')));
  const areLists = lists.every((list) => list) && lists.some((list = []) => list.length > 1);
  return labelled.map(([text, own], at) => {
    const count = firstCpuOf(labelled[at + 1]?.[0] ?? '') - (at === 0 ? 0 : firstCpuOf(text));
    return {
      name: areNumbered ? undefined : text,
      count: count > 1 && count <= 64 ? count : undefined,
      cpus: areLists ? lists[at] : undefined,
      capacity: capacities && median(own, (row) => capacities[row]),
      rows: own.map((row) => rows[row]),
    };
  });
}

/**
 * Tables of several clusters are often pasted one under another. That shows as runs of rising points, which together
 * would have power fall as the clock rises. Returns each row's run, if so.
 */
function pastedRunsOf(rows: readonly PlacedPoint[]): string[] | undefined {
  const points = rows.map(({ point }) => point);
  const risesAt = (own: readonly TablePoint[], at: number, key: keyof TablePoint): boolean =>
    at === 0 || own[at][key] > own[at - 1][key];
  let run = 0;
  const runs = points.map((_, at) => (risesAt(points, at, 'frequencyMhz') ? run : ++run));
  const areClean = runs.every((own, at) =>
    runs[at - 1] === own ? risesAt(points, at, 'powerW') : runs[at + 1] === own,
  );
  const merged = points.toSorted((a, b) => a.frequencyMhz - b.frequencyMhz || b.powerW - a.powerW);
  return run > 0 && areClean && merged.some(({ powerW }, at) => at > 0 && powerW < merged[at - 1].powerW)
    ? runs.map(String)
    : undefined;
}

export function csvTable(file: TextFile, options: TableOptions): PowerTable {
  const { path } = file;
  const sheet = findSheet(file, (names) => names.some((name) => isColumn('frequencyMhz', name)));
  if (!sheet) throw noHeaderError(file, 'a frequency and a power with their units, such as frequency_mhz and power_mw');
  const found = columnsOf(sheet);
  const [cluster, capacity] = [CLUSTER, CAPACITY].map((pattern) =>
    sheet.names.findIndex((name) => pattern.test(squashed(name))),
  );
  const isFreqbench = sheet.names.includes('CoreMarks/MHz');
  const [, power] = found.find(([key]) => key === 'powerW') as [string, number];

  // freqbench takes an idle phone's power off each reading, and noise can leave nothing.
  let unmeasured = 0;
  const cells = readColumns(
    sheet,
    [...found.map(([, index]) => index), cluster, capacity].filter((index) => index >= 0),
    (fields) => {
      const isMeasured = !isFreqbench || !/^(-|[0.,]+$)/.test(fields[power]);
      unmeasured += Number(!isMeasured);
      return isMeasured;
    },
  );
  const columns = found.map(([key, index]): NumberColumn => {
    const [, dimension, wanted]: (typeof COLUMNS)[typeof key] = isCurrent(key, sheet.names[index])
      ? [/./, 'current', 'A']
      : COLUMNS[key];
    const unit = unitIn(sheet.names[index], dimension);
    const own = cells.get(index) as Cells;
    return {
      cells: own,
      units: { dimension, unit, wanted },
      likely: likelyDigits(own, unit),
      mayBeBlank: key === 'idleW' || key === 'switchUs',
    };
  });
  const capacities =
    capacity < 0 ? [] : [{ cells: cells.get(capacity) as Cells, likely: 'decimals' as const, mayBeBlank: true }];
  const numbers = readNumbers([...columns, ...capacities], options.decimal);
  const values = columns.map(({ cells: own, units }, at) => {
    const scale = units?.dimension === 'current' ? batteryVoltsFor(`${path}:${sheet.line}`, options) : 1;
    return withoutBlanks(numbers[at], own).map((value) => value * scale);
  });
  const { lines } = columns[0].cells;
  if (lines.length === 0)
    throw headerError(
      sheet,
      unmeasured > 0
        ? 'freqbench measured no power in any row; run it again on the battery'
        : 'no operating points follow the header; add a row for each',
    );
  const rows = lines.map((line, row) => ({
    place: `${path}:${line}`,
    point: {
      frequencyMhz: 0,
      powerW: 0,
      idleW: 0,
      switchUs: 0,
      ...Object.fromEntries(found.map(([key], at) => [key, values[at][row]])),
    },
  }));
  const runs = cluster < 0 ? pastedRunsOf(rows) : undefined;
  return {
    clusters: clustersOf(rows, cells.get(cluster)?.texts ?? runs, numbers[columns.length]),
    powerSource: isFreqbench
      ? { name: "freqbench's readings at the battery, less an idle device's", isMeasured: true }
      : undefined,
    warnings: [
      runs !== undefined &&
        "The table's frequencies start again lower down, and its powers do not fit one core, so each run of rows is taken as a cluster. If they are of one core, sort them.",
      unmeasured > 0 && `Left out of the table: ${plural(unmeasured, 'operating point')} whose power is zero or less.`,
    ],
  };
}
