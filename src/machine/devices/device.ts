/** What follows from a device's description. */

import { greatest } from 'd3-array';
import type { OppTable } from '../opp-table.js';
import { MACHINE_PRESETS } from '../presets.js';
import type { Machine } from '../schema.js';
import type { Cluster, Device } from './schema.js';

export function coreOf({ core }: Cluster): Machine | undefined {
  return typeof core === 'string' ? MACHINE_PRESETS[core] : core;
}

export function topMhzOf({ points }: Cluster): number {
  return Math.max(...points.map(({ frequencyMhz }) => frequencyMhz));
}

export function fastestCluster({ clusters }: Device): Cluster {
  return greatest(clusters, (cluster: Cluster) => (cluster.capacity ?? 1) * topMhzOf(cluster)) as Cluster;
}

/** Linux's numbers for a cluster's cores, rising. Clusters that state none take the lowest free numbers, in order. */
export function cpusOf({ clusters }: Device, { name }: Pick<Cluster, 'name'>): number[] {
  const stated = new Set(clusters.flatMap(({ cpus = [] }) => cpus));
  let next = 0;
  const takeFree = (): number => {
    while (stated.has(next)) next++;
    return next++;
  };
  const all = clusters.map(({ cpus, count = 1 }) => cpus ?? Array.from({ length: count }, takeFree));
  return all[clusters.findIndex((cluster) => cluster.name === name)].toSorted((a, b) => a - b);
}

/** One core of a cluster, as parts that set a single clock see it. */
export function oppTableOf({ name, points, switchUs = 0 }: Cluster): OppTable {
  const rows = points.map(({ frequencyMhz, activeW, idleW = 0, sharedW = 0 }) => ({
    frequencyMhz,
    powerW: activeW + sharedW,
    idleW: idleW + sharedW,
    switchUs,
  }));
  return { name, clock: { scaling: 'discrete', points: rows } };
}

/** The device under one of its other tables of power. */
export function withTable(device: Device, table: NonNullable<Device['otherTables']>[number]): Device {
  const pointsOf = ({ name, points }: Cluster): Cluster['points'] =>
    Object.hasOwn(table.clusters, name) ? table.clusters[name] : points;
  return { ...device, clusters: device.clusters.map((cluster) => ({ ...cluster, points: pointsOf(cluster) })) };
}
