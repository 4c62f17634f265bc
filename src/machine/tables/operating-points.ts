/** Reads any table of power, checks it, and gives it as one core's operating points or as a device. */

import { existsSync } from 'node:fs';
import { basename, parse, resolve } from 'node:path';
import { greatest, max } from 'd3-array';
import { readTextFile } from '../../base/csv/text-file.js';
import { InputError } from '../../base/errors.js';
import { isFolder } from '../../base/files/readable-file.js';
import { listed } from '../../base/format.js';
import { roundedTo } from '../../base/numbers.js';
import { cpusOf } from '../devices/device.js';
import type { Cluster, Device } from '../devices/schema.js';
import type { OppTable } from '../opp-table.js';
import { checkedRows } from './checked-rows.js';
import { csvTable } from './csv-table.js';
import { deviceTree } from './device-tree.js';
import { copiedEnergyModel, pastedEnergyModel } from './energy-model.js';
import { powerProfile } from './power-profile.js';
import { TABLE_FLAGS } from './table-flags.js';
import type { PlacedPoint, PowerTable, ReadCluster, TableFormat, TableOptions } from './table-format.js';

const FORMATS: readonly TableFormat[] = [powerProfile, pastedEnergyModel, deviceTree];
const SAVE_ADVICE = 'Save it with framewatt list devices --from, and set';
const NEEDED_BY = {
  powerCoefficient: 'a table with voltages and no powers',
  frequencies: 'a power profile with arrays cpu.scaling_step_power',
} as const;

export interface ReadTable {
  /** A table with several clusters has none. */
  readonly table?: OppTable;
  readonly device: Device;
  readonly warnings: string[];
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

const rounded = (value: number): number => roundedTo(value, 6);
const topOf = ({ rows }: ReadCluster): PlacedPoint =>
  greatest(rows, (row: PlacedPoint) => row.frequencyMhz) as PlacedPoint;

/** A table's own names are kept if they can be written in a policy. Otherwise clusters are named by their speed. */
function namesOf(clusters: readonly ReadCluster[], hasCapacities: boolean): string[] {
  const own = clusters.map(({ name = '' }) => name.trim().replace(/[^\w-]+/g, '-'));
  if (own.every((name) => /^[A-Za-z].{0,39}$/.test(name)) && new Set(own).size === own.length) return own;
  if (clusters.length === 1) return ['cpu'];
  // Without capacities the clock is no guide, as a little core can have the faster one. The bigger core draws more.
  const sizes = clusters.map((cluster) =>
    hasCapacities
      ? (cluster.capacity as number) * topOf(cluster).frequencyMhz
      : (max(cluster.rows, ({ activeW }) => activeW) as number),
  );
  const order = [...clusters.keys()].sort((a, b) => sizes[a] - sizes[b]);
  const nameAt = (rank: number): string =>
    rank === order.length - 1 ? 'big' : (['little', 'mid'][rank] ?? `mid${rank}`);
  return clusters.map((_, at) => nameAt(order.indexOf(at)));
}

function clusterOf({ rows, ...read }: ReadCluster, name: string, capacity: number): Cluster {
  // A cluster draws its shared power until its cores sleep. A table's is for running, so they sleep at once, for free.
  const sleep = { name: 'idle', powerW: rounded(Math.min(...rows.map(({ idleW = 0 }) => idleW))) };
  return {
    name,
    core: read.core,
    capacity: rounded(capacity),
    count: read.cpus?.length ?? read.count,
    cpus: read.cpus,
    coresPerClock: read.coresPerClock,
    points: rows.map(({ frequencyMhz, activeW, idleW = 0, sharedW = 0 }) => ({
      frequencyMhz,
      activeW: rounded(activeW),
      idleW: rounded(idleW) || undefined,
      sharedW: rounded(sharedW) || undefined,
    })),
    energyModel: read.energyModel?.toSorted((a, b) => a.frequencyMhz - b.frequencyMhz),
    switchUs: max(rows, ({ switchUs }) => switchUs) || undefined,
    idleStates: read.idleStates ?? (rows.some(({ sharedW }) => sharedW) ? [sleep] : undefined),
  };
}

function deviceOf(name: string, clusters: readonly ReadCluster[], powerSource: Device['powerSource']): Device {
  const capacities = clusters.map(({ capacity = 0 }) => capacity);
  const hasCapacities = capacities.every((capacity) => capacity > 0);
  const hasModel = clusters.every(({ energyModel }) => energyModel);
  const names = namesOf(clusters, hasCapacities);
  const device = {
    name,
    powerSource,
    clusters: clusters.map((read, at) =>
      clusterOf(
        hasModel ? read : { ...read, energyModel: undefined },
        names[at],
        hasCapacities ? capacities[at] / Math.max(...capacities) : 1,
      ),
    ),
  };
  // Numbers that follow the clusters' order say nothing.
  const numbers = device.clusters.flatMap((cluster) => cpusOf(device, cluster));
  if (numbers.every((cpu, at) => cpu === at)) for (const cluster of device.clusters) cluster.cpus = undefined;
  // What a table leaves out must not stand in the device as an undefined value.
  return JSON.parse(JSON.stringify(device));
}

function oneClockOf(name: string, { rows }: ReadCluster): OppTable {
  const points = rows.map(({ frequencyMhz, activeW, sharedW = 0, idleW = 0, switchUs = 0 }) => ({
    frequencyMhz,
    powerW: activeW + sharedW,
    idleW,
    switchUs,
  }));
  return { name, clock: { scaling: 'discrete', points } };
}

/** What a device needs of its clusters, and the table does not say. */
function gapWarnings(read: readonly ReadCluster[], { clusters }: Device): (string | false)[] {
  const uncounted = clusters.filter(({ count }) => count === undefined).map(({ name }) => name);
  return [
    !read.every(({ capacity = 0 }) => capacity > 0) &&
      `The table does not say how much work each cluster does in a cycle, so all are taken as equal, which flatters the little cores. ${SAVE_ADVICE} each capacity.`,
    uncounted.length > 0 &&
      `The count of cores in ${listed(uncounted)} is unknown, and is taken as 1. That matters to idle power, to several streams and to the CPU numbers in lines to apply. ${SAVE_ADVICE} count.`,
  ];
}

/** Tells a table from a device file, which has clusters or extends one that has. */
export function isPowerTable(path: string): boolean {
  if (/\.(jsonc?|ya?ml)$/i.test(path) || !existsSync(path)) return false;
  return isFolder(path) || !/\b(clusters|extends)["']?\s*:/.test(readTextFile(path).text);
}

/** A table with several clusters can only be used as a device. `isDevice` says that one with a single cluster is too. */
export function readOppTable(path: string, options: TableOptions = {}, isDevice = false): ReadTable {
  const { clusters: written, notation, powerSource, used, warnings } = tableIn(path, options);
  for (const key of ['powerCoefficient', 'frequencies'] as const)
    if (options[key] !== undefined && used !== key)
      throw new InputError(`${TABLE_FLAGS[key]} is for ${NEEDED_BY[key]}, which ${path} is not; leave it out`);
  const isOne = written.length === 1;
  const checked = written.map(({ rows }) => checkedRows(rows, notation, options, isDevice || !isOne));
  const clusters = written.map((cluster, at) => ({ ...cluster, rows: checked[at].rows }));
  const name = isFolder(path) ? basename(resolve(path)) : parse(path).name;
  const device = deviceOf(name, clusters, powerSource);
  return {
    table: isOne ? oneClockOf(name, clusters[0]) : undefined,
    device,
    warnings: [
      ...warnings,
      ...new Set(checked.flatMap(({ doubts }) => doubts)),
      ...(isOne ? [] : gapWarnings(clusters, device)),
    ].filter((warning) => typeof warning === 'string'),
  };
}
