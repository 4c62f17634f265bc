/** What follows from a device's description. */

import { greatest, range } from 'd3-array';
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

/** Hands out the CPU numbers that are not taken, from the lowest. */
export function freeCpus(taken: ReadonlySet<number>): () => number {
  let next = 0;
  return () => {
    while (taken.has(next)) next++;
    return next++;
  };
}

/** Linux's numbers for a cluster's cores, rising. Clusters that state none take the lowest free numbers, in order. */
export function cpusOf({ clusters }: Device, { name }: Pick<Cluster, 'name'>): number[] {
  const takeFree = freeCpus(new Set(clusters.flatMap(({ cpus = [] }) => cpus)));
  const all = clusters.map(({ cpus, count = 1 }) => cpus ?? Array.from({ length: count }, takeFree));
  return all[clusters.findIndex((cluster) => cluster.name === name)].toSorted((a, b) => a - b);
}

/** A cluster whose cores have several clocks is listed once for each, with that domain's count of cores. */
export function clockDomainsOf({ clusters }: Device): { cluster: Cluster; clusterIndex: number }[] {
  return clusters.flatMap((cluster, clusterIndex) => {
    const { count = 1, coresPerClock = count } = cluster;
    return range(0, count, coresPerClock).map((first) => ({
      cluster: { ...cluster, count: Math.min(coresPerClock, count - first) },
      clusterIndex,
    }));
  });
}

/** What the kernel's energy model gives a busy core: the power of its slowest state that is at least so fast. */
export function modelPowerOf({ points, energyModel = points }: Cluster, frequencyMhz: number): number {
  const states = energyModel.toSorted((a, b) => a.frequencyMhz - b.frequencyMhz);
  return (states.find((state) => state.frequencyMhz >= frequencyMhz) ?? states[states.length - 1]).activeW;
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

/** Two powers that agree this well are one, rounded in two ways. */
const SAME_POWER = 0.01;

/** Whether the kernel's energy model is the cluster's own table of power. */
export function isOwnEnergyModel({ points, energyModel = points }: Cluster): boolean {
  return points.every(({ frequencyMhz, activeW }) =>
    energyModel.some((row) => row.frequencyMhz === frequencyMhz && Math.abs(row.activeW / activeW - 1) <= SAME_POWER),
  );
}

/** The device under one of its other tables of power. */
export function withTable(device: Device, table: NonNullable<Device['otherTables']>[number]): Device {
  const pointsOf = ({ name, points }: Cluster): Cluster['points'] =>
    Object.hasOwn(table.clusters, name) ? table.clusters[name] : points;
  return { ...device, clusters: device.clusters.map((cluster) => ({ ...cluster, points: pointsOf(cluster) })) };
}
