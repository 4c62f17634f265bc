/** Which cluster each row of a CSV table is of. */

import { stripVTControlCharacters } from 'node:util';
import { groups, median } from 'd3-array';
import { countsBetween, cpusIn, type PlacedPoint, type ReadCluster } from './table-format.js';

export interface LabelledPoint extends PlacedPoint {
  readonly label: string;
  readonly capacity?: number;
  readonly count?: number;
}

/** More runs than a device has clusters are repeated sweeps of one. */
const MAX_RUNS = 8;

const firstCpuOf = (label: string): number => Number(/^(?:cpus?|policy)? ?(\d+)/i.exec(label)?.[1]);

/** Rows are of one cluster however its name was typed in each. */
const tidied = (label: string): string =>
  stripVTControlCharacters(label)
    .normalize('NFKD')
    .replace(/[\p{M}\p{Cc}]/gu, '')
    .replace(/[\s.:]+$/, '')
    .trim();

/** A table may repeat a cluster's points for each of its CPUs. */
function withTwinsJoined(clusters: readonly ReadCluster[], cpus: readonly number[]): ReadCluster[] {
  const tableOf = ({ rows, capacity }: ReadCluster): string =>
    JSON.stringify([capacity, rows.map(({ frequencyMhz, activeW }) => [frequencyMhz, activeW])]);
  return groups(clusters.keys(), (at) => tableOf(clusters[at])).map(([, twins]) => ({
    ...clusters[twins[0]],
    cpus: twins.map((at) => cpus[at]),
  }));
}

/** `namesCpus` says that the labels' column is one of CPUs, and not of clusters. */
export function clustersOf(rows: readonly LabelledPoint[], namesCpus: boolean): ReadCluster[] {
  // A merged cell is saved in its first row only.
  let label = '';
  const labelled = groups(rows, (row) => {
    label = tidied(row.label).toLowerCase() || label;
    return label;
  });
  const areNumbered = labelled.every(([text]) => firstCpuOf(text) >= 0);
  if (areNumbered) labelled.sort(([a], [b]) => firstCpuOf(a) - firstCpuOf(b));
  const firstCpus = labelled.map(([text]) => firstCpuOf(text));
  // The first cluster starts at CPU 0, though freqbench keeps that one for itself and measures the next.
  const counts = countsBetween(namesCpus && firstCpus[0] === 1 ? firstCpus.with(0, 0) : firstCpus);
  const lists = labelled.map(([text]) => cpusIn(text.replace(/cpus?|policy/gi, '')));
  const areLists = lists.every((list) => list) && lists.some((list = []) => list.length > 1);
  const clusters = labelled.map(([, own], at) => ({
    name: areNumbered ? undefined : tidied(own[0].label),
    count: own.find(({ count }) => count)?.count ?? counts[at],
    cpus: areLists ? lists[at] : undefined,
    capacity: median(own, ({ capacity }) => capacity),
    rows: own,
  }));
  if (!namesCpus || areLists || !firstCpus.every((cpu, at) => cpu === at)) return clusters;
  const joined = withTwinsJoined(clusters, firstCpus);
  return joined.length < clusters.length ? joined : clusters;
}

/**
 * Tables of several clusters are often pasted one under another. That shows as runs of rising points, which together
 * would have power fall as the clock rises. Returns each row's run, if so.
 */
export function pastedRunsOf(points: readonly PlacedPoint[]): string[] | undefined {
  const risesAt = (at: number, key: 'frequencyMhz' | 'activeW'): boolean =>
    at === 0 || points[at][key] > points[at - 1][key];
  let run = 0;
  const runs = points.map((_, at) => (risesAt(at, 'frequencyMhz') ? run : ++run));
  const areClean = runs.every((own, at) => (runs[at - 1] === own ? risesAt(at, 'activeW') : runs[at + 1] === own));
  const merged = points.toSorted((a, b) => a.frequencyMhz - b.frequencyMhz || b.activeW - a.activeW);
  return run > 0 &&
    run < MAX_RUNS &&
    areClean &&
    merged.some(({ activeW }, at) => at > 0 && activeW < merged[at - 1].activeW)
    ? runs.map(String)
    : undefined;
}
