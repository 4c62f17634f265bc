/** Reads any table of power, checks it, and gives it as one core's operating points or as a device. */

import { existsSync } from 'node:fs';
import { basename, parse, resolve } from 'node:path';
import { readTextFile } from '../../base/csv/text-file.js';
import { InputError } from '../../base/errors.js';
import { isFolder } from '../../base/files/readable-file.js';
import { parseQuantity } from '../../base/settings/quantity.js';
import { cpusOf } from '../devices/device.js';
import type { Cluster, Device } from '../devices/schema.js';
import { hertzOf } from '../frequencies.js';
import type { OppTable, TablePoint } from '../opp-table.js';
import { csvTable } from './csv-table.js';
import { deviceTree } from './device-tree.js';
import { copiedEnergyModel, pastedEnergyModel } from './energy-model.js';
import { powerProfile } from './power-profile.js';
import type { PlacedPoint, PowerTable, ReadCluster, TableFormat, TableOptions } from './table-format.js';

const MAX_POINTS = 1000;
const FREQUENCY_MHZ = { least: 0.001, most: 20_000 };
const FORMATS: readonly TableFormat[] = [powerProfile, pastedEnergyModel, deviceTree];
const SPLIT_ADVICE = 'or add a column called cluster if the rows are of several';

export interface ReadTable {
  /** A table with several clusters has none. */
  readonly table?: OppTable;
  readonly device: Device;
  readonly warnings: string[];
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

function tableIn(path: string, options: TableOptions): PowerTable {
  if (isFolder(path)) return copiedEnergyModel(path);
  const file = readTextFile(path);
  for (const format of FORMATS) {
    const table = format(file, options);
    if (table) return table;
  }
  return csvTable(file, options);
}

function pointsOf(rows: readonly PlacedPoint[], { idlePower, switchLatency }: TableOptions): TablePoint[] {
  if (rows.length > MAX_POINTS)
    throw new InputError(
      `${rows[MAX_POINTS].place}: there are ${rows.length} operating points; give at most ${MAX_POINTS}`,
    );
  const replaced = {
    ...(idlePower !== undefined && { idleW: flagValue('--idle-power', idlePower, 'W', '25mW') }),
    ...(switchLatency !== undefined && { switchUs: flagValue('--switch-latency', switchLatency, 'us', '50us') }),
  };
  const byHz = new Map<number, PlacedPoint>();
  for (const { place, point: written } of rows) {
    const point = { ...written, ...replaced };
    const earlier = byHz.get(hertzOf(point));
    const isClash =
      earlier && (['powerW', 'idleW', 'switchUs'] as const).some((key) => earlier.point[key] !== point[key]);
    const fault =
      pointFault(point) ??
      (isClash
        ? `${point.frequencyMhz} MHz has other values at ${earlier.place}; keep one, ${SPLIT_ADVICE}`
        : undefined);
    if (fault) throw new InputError(`${place}: ${fault}`);
    byHz.set(hertzOf(point), { place, point });
  }
  return [...byHz.values()].map(({ point }) => point).sort((a, b) => a.frequencyMhz - b.frequencyMhz);
}

const rounded = (value: number): number => Number(value.toPrecision(6));

/** A table's own names are kept if they can be written in a policy. Otherwise clusters are named by their speed. */
function namesOf(clusters: readonly ReadCluster[], points: readonly TablePoint[][]): string[] {
  const own = clusters.map(({ name = '' }) => name.trim().replace(/[^\w-]+/g, '-'));
  if (own.every((name) => /^[A-Za-z].{0,39}$/.test(name)) && new Set(own).size === own.length) return own;
  if (clusters.length === 1) return ['cpu'];
  const speeds = clusters.map(({ capacity = 1 }, at) => capacity * (points[at].at(-1) as TablePoint).frequencyMhz);
  // Without capacities a little core can have the faster clock, and Linux numbers the little ones first.
  const order = [...clusters.keys()].sort((a, b) => (clusters[0].capacity === undefined ? 0 : speeds[a] - speeds[b]));
  const nameAt = (rank: number): string =>
    rank === order.length - 1 ? 'big' : (['little', 'mid'][rank] ?? `mid${rank}`);
  return clusters.map((_, at) => nameAt(order.indexOf(at)));
}

function clusterOf(read: ReadCluster, name: string, points: readonly TablePoint[], capacity: number): Cluster {
  return {
    name,
    core: read.core,
    capacity: rounded(capacity),
    count: read.cpus?.length ?? read.count,
    cpus: read.cpus,
    points: points.map(({ frequencyMhz, powerW, idleW }) => ({
      frequencyMhz,
      activeW: rounded(powerW),
      idleW: rounded(idleW) || undefined,
    })),
    switchUs: Math.max(...points.map(({ switchUs }) => switchUs)) || undefined,
    idleStates: read.idleStates,
  };
}

function dipWarning(points: readonly TablePoint[], cluster: string | undefined): string | false {
  const dip = points.find(({ powerW }, at) => at > 0 && powerW < points[at - 1].powerW);
  const advice = `Check that it was read as meant${cluster ? '' : `, ${SPLIT_ADVICE}`}.`;
  return (
    dip !== undefined &&
    `The power ${cluster ? `of ${cluster} ` : ''}at ${dip.frequencyMhz} MHz, ${rounded(dip.powerW)} W, is below that of a slower point. ${advice}`
  );
}

/** Tells a table from a device file, which has clusters or extends one that has. */
export function isPowerTable(path: string): boolean {
  if (/\.(jsonc?|ya?ml)$/i.test(path) || !existsSync(path)) return false;
  return isFolder(path) || !/\b(clusters|extends)["']?\s*:/.test(readTextFile(path).text);
}

export function readOppTable(path: string, options: TableOptions = {}): ReadTable {
  const { clusters, powerSource, warnings } = tableIn(path, options);
  const name = isFolder(path) ? basename(resolve(path)) : parse(path).name;
  const points = clusters.map(({ rows }) => pointsOf(rows, options));
  const names = namesOf(clusters, points);
  const isOne = clusters.length === 1;
  const capacities = clusters.map(({ capacity = 0 }) => capacity);
  const hasCapacities = capacities.every((capacity) => capacity > 0);
  const device = {
    name,
    powerSource,
    clusters: clusters.map((read, at) =>
      clusterOf(read, names[at], points[at], hasCapacities ? capacities[at] / Math.max(...capacities) : 1),
    ),
  };
  // Numbers that follow the clusters' order are left out, so that a file which extends the table may change a count.
  const numbers = device.clusters.flatMap((cluster) => cpusOf(device, cluster));
  if (numbers.every((cpu, at) => cpu === at)) for (const cluster of device.clusters) cluster.cpus = undefined;
  return {
    table: isOne ? { name, clock: { scaling: 'discrete', points: points[0] } } : undefined,
    // What a table leaves out must not stand in the device as an undefined value.
    device: JSON.parse(JSON.stringify(device)),
    warnings: [
      ...warnings,
      ...points.map((own, at) => dipWarning(own, isOne ? undefined : names[at])),
      !isOne &&
        !hasCapacities &&
        'The table does not say how much work each cluster does in a cycle, so all are taken as equal, which flatters the little cores. Save it with framewatt list devices --from, and set each capacity.',
    ].filter((warning) => typeof warning === 'string'),
  };
}
