import { basename, parse, resolve } from 'node:path';
import { findColumn, headerError, isNamed, squashed, unitIn } from '../../base/csv/headings.js';
import { type DecimalMark, type NumberColumn, readNumbers } from '../../base/csv/numbers.js';
import { type Cells, readColumns, readSheet, type Sheet } from '../../base/csv/sheet.js';
import { InputError } from '../../base/errors.js';
import { isFolder } from '../../base/files/readable-file.js';
import { type Dimension, parseQuantity, unitOf } from '../../base/settings/quantity.js';
import { hertzOf } from '../frequencies.js';
import type { OppTable, TablePoint } from '../opp-table.js';
import { type PlacedPoint, readEnergyModel } from './energy-model.js';

export interface TableOptions {
  /** The idle power and the switch latency are written with their units, and replace the table's values. */
  readonly idlePower?: string;
  readonly switchLatency?: string;
  readonly decimal?: DecimalMark;
}

const MAX_POINTS = 1000;
const FREQUENCY_MHZ = { least: 0.001, most: 20_000 };

const COLUMNS: Readonly<Record<keyof TablePoint, readonly [stem: RegExp, dimension: Dimension, wanted: string]>> = {
  frequencyMhz: [/^(cpu|core|clock)?(frequency|freq|clock|clk|opp|f)$|^$/, 'frequency', 'MHz'],
  powerW: [/^(active|busy|cpu|core|run)?(power|p)(active|busy)?$|^(active|busy)$/, 'power', 'W'],
  idleW: [/^(power)?idle(power)?$/, 'power', 'W'],
  switchUs: [
    /^(switch|switching|transition|clock)?latency$|^(switch|switching|transition)(time|delay)?$/,
    'time',
    'us',
  ],
};
const KEYS = Object.keys(COLUMNS) as (keyof TablePoint)[];

function isColumn(key: keyof TablePoint, name: string): boolean {
  return name !== '' && squashed(name) !== '' && isNamed(name, COLUMNS[key][0], COLUMNS[key][1]);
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
    const index = findColumn(sheet, (name) => isColumn(key, name));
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

function readTable(path: string, decimal: DecimalMark | undefined): PlacedPoint[] {
  const sheet = readSheet(
    path,
    (name) => isColumn('frequencyMhz', name),
    'a frequency and a power with their units, such as frequency_mhz and power_mw',
  );
  const found = columnsOf(sheet);
  const cells = readColumns(
    sheet,
    found.map(([, index]) => index),
  );
  const columns = found.map(([key, index]): NumberColumn => {
    const [, dimension, wanted] = COLUMNS[key];
    const unit = unitIn(sheet.names[index], dimension);
    const own = cells.get(index) as Cells;
    return {
      cells: own,
      units: { dimension, unit, wanted },
      likely: likelyDigits(own, unit),
      mayBeBlank: key === 'idleW' || key === 'switchUs',
    };
  });
  const values = readNumbers(columns, decimal).map((numbers, at) => withoutBlanks(numbers, columns[at].cells));
  const { lines } = columns[0].cells;
  if (lines.length === 0) throw headerError(sheet, 'no operating points follow the header; add a row for each');
  return lines.map((line, row) => ({
    place: `${path}:${line}`,
    point: {
      frequencyMhz: 0,
      powerW: 0,
      idleW: 0,
      switchUs: 0,
      ...Object.fromEntries(found.map(([key], at) => [key, values[at][row]])),
    },
  }));
}

/** No processor runs at thousands of gigahertz or draws thousands of watts, and few run at 1.2 MHz beside 600. */
function likelyDigits({ texts }: Cells, unit = ''): NumberColumn['likely'] {
  const { dimension, powerOfTen } = unitOf(unit) ?? {};
  if (powerOfTen === 9 || (dimension === 'power' && powerOfTen === 0)) return 'decimals';
  const hasPlainCell = texts.some((text) => /^\d{3}$/.test(text));
  return dimension === 'frequency' && hasPlainCell ? 'thousands' : undefined;
}

function flagValue(flag: string, text: string, wanted: string, example: string): number {
  const value = Number(text) === 0 ? 0 : parseQuantity(text, wanted);
  if (value !== undefined && value >= 0 && Number.isFinite(value)) return value;
  throw new InputError(`${flag} is "${text}" but must be zero or more, with its unit, such as ${example}`);
}

function pointFault({ frequencyMhz, powerW, idleW }: TablePoint): string | undefined {
  if (frequencyMhz < FREQUENCY_MHZ.least || frequencyMhz > FREQUENCY_MHZ.most) {
    return `${frequencyMhz} MHz is not between 1 kHz and 20 GHz; check it and its unit`;
  }
  if (powerW === 0) return 'the power is zero; give what the processor draws while busy';
  return idleW > powerW
    ? `the idle power (${idleW} W) is above the busy power (${powerW} W); check both and their units`
    : undefined;
}

/** Reads a CSV file, or from a copy of Linux's energy_model folder. */
export function readOppTable(
  path: string,
  { idlePower, switchLatency, decimal }: TableOptions = {},
): { table: OppTable; warnings: string[] } {
  const isEnergyModel = isFolder(path);
  const { rows, warnings } = isEnergyModel
    ? readEnergyModel(path)
    : { rows: readTable(path, decimal), warnings: [] as string[] };
  if (rows.length > MAX_POINTS)
    throw new InputError(`${path} has ${rows.length} operating points; give at most ${MAX_POINTS}`);
  const replaced = {
    ...(idlePower !== undefined && { idleW: flagValue('--idle-power', idlePower, 'W', '25mW') }),
    ...(switchLatency !== undefined && { switchUs: flagValue('--switch-latency', switchLatency, 'us', '50us') }),
  };
  const byHz = new Map<number, PlacedPoint>();
  for (const { place, point: written } of rows) {
    const point = { ...written, ...replaced };
    const earlier = byHz.get(hertzOf(point));
    const isClash = earlier && KEYS.some((key) => earlier.point[key] !== point[key]);
    const fault =
      pointFault(point) ??
      (isClash ? `${point.frequencyMhz} MHz has other values at ${earlier.place}; keep one` : undefined);
    if (fault) throw new InputError(`${place}: ${fault}`);
    byHz.set(hertzOf(point), { place, point });
  }
  const points = [...byHz.values()].map(({ point }) => point).sort((a, b) => a.frequencyMhz - b.frequencyMhz);
  const dip = points.findIndex(({ powerW }, at) => at > 0 && powerW < points[at - 1].powerW);
  if (dip > 0)
    warnings.push(
      `The power at ${points[dip].frequencyMhz} MHz, ${points[dip].powerW} W, is below that of a slower point. Check that it was read as meant.`,
    );
  return {
    table: {
      name: isEnergyModel ? basename(resolve(path)) : parse(path).name,
      clock: { scaling: 'discrete', points },
    },
    warnings,
  };
}
