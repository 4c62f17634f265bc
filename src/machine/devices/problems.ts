import { plural } from '../../base/format.js';
import type { Problem } from '../../base/settings/problem.js';
import { unknownName } from '../../base/settings/suggest.js';
import { hertzOf } from '../frequencies.js';
import { DEVICE_FILE, pointDoubt, pointFaults, switchDoubt } from './plausibility.js';
import type { Cluster, Device, PowerPoint } from './schema.js';

function* pointProblems(points: readonly PowerPoint[], path: Problem['path']): Generator<Problem> {
  for (const [index, point] of points.entries()) {
    const { frequencyMhz, activeW, idleW = 0 } = point;
    if (points.findIndex((other) => hertzOf(other) === hertzOf(point)) < index)
      yield { path: [...path, index], message: `repeats ${frequencyMhz} MHz; give each frequency once` };
    if (idleW > activeW) {
      const message = `is ${idleW} W, more than activeW (${activeW} W); check both, and write milliwatts as 25mW`;
      yield { path: [...path, index, 'idleW'], message };
    }
  }
  for (const { index, text } of pointFaults(points, DEVICE_FILE, true))
    yield { path: [...path, index], message: text.replace(/^this point /, '') };
}

function* idleProblems({ idleStates = [] }: Cluster, path: Problem['path']): Generator<Problem> {
  for (const [index, { name, residencyUs = 0, powerW = 0 }] of idleStates.entries()) {
    const shallower = idleStates[index - 1];
    if (name === 'awake' || idleStates.findIndex((other) => other.name === name) < index)
      yield { path: [...path, index, 'name'], message: `is "${name}", which is taken; choose another` };
    if (shallower && (residencyUs < (shallower.residencyUs ?? 0) || powerW > (shallower.powerW ?? 0)))
      yield {
        path: [...path, index],
        message: `has less residency or more power than ${shallower.name}; list the states from the shallowest`,
      };
  }
}

function* cpuProblems(clusters: readonly Cluster[]): Generator<Problem> {
  const owners = new Map<number, string>();
  for (const [index, { name, cpus, count = 1 }] of clusters.entries()) {
    const path = ['clusters', index, 'cpus'];
    if (cpus && cpus.length !== count)
      yield {
        path,
        message: `lists ${plural(cpus.length, 'CPU')}, but count is ${count}; set count to ${cpus.length}, or list every core`,
      };
    for (const [at, cpu] of (cpus ?? []).entries()) {
      if (owners.has(cpu))
        yield { path: [...path, at], message: `is ${cpu}, which ${owners.get(cpu)} has already; list each CPU once` };
      owners.set(cpu, name);
    }
  }
}

/** `bounds` has a lower bound and then an upper one. */
function* orderProblems(bounds: Record<string, number | undefined>, path: Problem['path']): Generator<Problem> {
  const [[lower, least = 0], [upper, most = Number.POSITIVE_INFINITY]] = Object.entries(bounds);
  if (least > most) yield { path, message: `has ${lower} ${least} above ${upper} ${most}; make ${lower} the smaller` };
}

function* clusterProblems({ clusters }: Device): Generator<Problem> {
  for (const [index, cluster] of clusters.entries()) {
    const path = ['clusters', index];
    if (clusters.findIndex(({ name }) => name === cluster.name) < index)
      yield { path: [...path, 'name'], message: `is "${cluster.name}" again; give each cluster its own` };
    if (cluster.schedulerCapacity === undefined && clusters.some((other) => other.schedulerCapacity !== undefined))
      yield { path, message: 'has no schedulerCapacity, and others have; give it for all clusters or for none' };
    yield* pointProblems(cluster.points, [...path, 'points']);
    yield* pointProblems(cluster.energyModel ?? [], [...path, 'energyModel']);
    yield* idleProblems(cluster, [...path, 'idleStates']);
  }
}

/** What makes a device impossible although each of its values is in range. */
export function* deviceProblems(device: Device): Generator<Problem> {
  yield* clusterProblems(device);
  yield* cpuProblems(device.clusters);
  const names = device.clusters.map(({ name }) => name);
  const unknown = (name: string, path: Problem['path']): Problem[] =>
    names.includes(name) ? [] : [{ path, message: `is not valid: ${unknownName('cluster', name, names)}` }];
  if (device.startCluster !== undefined) yield* unknown(device.startCluster, ['startCluster']);
  for (const [trip, { clusters = [], coolingStates = {}, powerBudget }] of (device.thermal?.trips ?? []).entries()) {
    const path = ['thermal', 'trips', trip];
    yield* clusters.flatMap((name, index) => unknown(name, [...path, 'clusters', index]));
    for (const [name, { min, max }] of Object.entries(coolingStates)) {
      yield* unknown(name, [...path, 'coolingStates', name]);
      yield* orderProblems({ min, max }, [...path, 'coolingStates', name]);
    }
    yield* orderProblems({ minW: powerBudget?.minW, maxW: powerBudget?.maxW }, [...path, 'powerBudget']);
  }
  for (const [table, { clusters }] of (device.otherTables ?? []).entries()) {
    for (const [name, points] of Object.entries(clusters)) {
      yield* unknown(name, ['otherTables', table, 'clusters', name]);
      yield* pointProblems(points, ['otherTables', table, 'clusters', name]);
    }
  }
}

/** Cores of one device that differ by more than this in a cycle's work have their capacities on two scales. */
const MOST_CAPACITY_RATIO = 30;

/** What looks like a slip in a device that is possible. The message is a clause, which follows the place. */
export function* deviceDoubts({ clusters, otherTables = [] }: Device): Generator<Problem> {
  const tables = [
    ...clusters.map(({ points }, index) => ({ points, path: ['clusters', index, 'points'] })),
    ...otherTables.flatMap((table, index) =>
      Object.entries(table.clusters).map(([name, points]) => ({
        points,
        path: ['otherTables', index, 'clusters', name],
      })),
    ),
  ];
  for (const { points, path } of tables) {
    const doubt = pointDoubt(points, DEVICE_FILE);
    if (doubt) yield { path: [...path, doubt.index], message: doubt.text };
  }
  for (const [index, cluster] of clusters.entries()) {
    const message = switchDoubt(cluster.switchUs);
    if (message) yield { path: ['clusters', index, 'switchUs'], message };
    for (const key of ['capacity', 'schedulerCapacity'] as const) {
      const own = cluster[key] ?? 0;
      if (clusters.some((other) => own > MOST_CAPACITY_RATIO * (other[key] ?? own)))
        yield {
          path: ['clusters', index, key],
          message: `this ${key} is over ${MOST_CAPACITY_RATIO} times another cluster's; give them all on one scale`,
        };
    }
  }
}
