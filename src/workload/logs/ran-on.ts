/** Which of a device's clusters each row ran on, and whether that cluster has the clock that the row was measured at. */

import { greatest, least, max, rollups } from 'd3-array';
import type { Cells } from '../../base/csv/cells.js';
import { squashed } from '../../base/csv/headings.js';
import { listed, plural, withUnit } from '../../base/format.js';
import { cpusOf, fastestCluster, topMhzOf } from '../../machine/devices/device.js';
import type { Cluster, Device } from '../../machine/devices/schema.js';
import { isDevice } from '../../machine/target.js';
import { flagText, referenceTo } from './columns.js';
import { type LogOptions, topHzOf } from './log-options.js';

const NUMBERED = /^\[?(?:cpu|core|cluster|policy)?[ _#]?(\d+)(?:[.,]0+)?\]?$/i;
const EFFICIENT = /^(little|small|silver|efficien(cy|t)|e|atom|cpuatom)(core)?$/;
const FAST = /^(big|prime|perf(ormance)?|p|cpucore)(core)?$/;
const MOST_LISTED = 8;
/** A clock that was rounded, or measured, is this near the operating point. */
const CLOCK_TOLERANCE = 0.02;

export interface Placement {
  /** Each row's cluster, if the log's column is used. */
  readonly clusters?: readonly Cluster[];
  /** A sentence on how the log was read. */
  readonly note?: string;
  readonly warning?: string;
}

export function deviceIn({ target }: LogOptions): Device | undefined {
  return target && isDevice(target) ? target : undefined;
}

/** The cluster whose cycles a log's values are. */
export function measuredCluster(device: Device, measuredOn: string | undefined): Cluster {
  return device.clusters.find(({ name }) => name === measuredOn) ?? fastestCluster(device);
}

/** A cluster is numbered by its place or, as in cpufreq, by its first CPU. */
function clusterFinder(
  device: Device,
  column: string,
  places: readonly string[],
): (place: string) => Cluster | undefined {
  const { clusters } = device;
  const numberOf = (place: string): number => Number(NUMBERED.exec(place)?.[1]);
  const countsClusters =
    /cluster/i.test(`${column} ${places[0]}`) && places.every((place) => numberOf(place) < clusters.length);
  const only = (found: readonly Cluster[]): Cluster | undefined =>
    found.every(({ capacity }) => capacity === found[0].capacity) ? greatest(found, topMhzOf) : undefined;
  const coreOf = ({ core }: Cluster): string => squashed((typeof core === 'string' ? core : core?.name) ?? '');
  return (place) => {
    const [text, number] = [squashed(place), numberOf(place)];
    const named = clusters.find(({ name }) => squashed(name) === text);
    if (named || text === '') return named;
    if (number >= 0)
      return countsClusters ? clusters[number] : clusters.find((one) => cpusOf(device, one).includes(number));
    if (EFFICIENT.test(text)) return least(clusters, (one: Cluster) => (one.capacity ?? 1) * topMhzOf(one));
    if (FAST.test(text)) return fastestCluster(device);
    // Linux calls a core's counters armv8_cortex_a55, and people call it A55.
    const core = text.replace(/^armv\d|(cpu)?cycles\w?$/g, '');
    return only(clusters.filter((one) => core.length > 1 && coreOf(one).endsWith(core)));
  };
}

const some = (places: readonly string[]): string =>
  listed(places.length > MOST_LISTED ? [...places.slice(0, MOST_LISTED), 'others'] : places);

export function placementOf(cells: Cells | undefined, options: LogOptions): Placement {
  if (!cells) return {};
  const { header, name, texts, lines } = cells;
  const places = [...new Set(texts)];
  const device = deviceIn(options);
  if (!device || device.clusters.length === 1) {
    const warning = `The frames ran on ${name} ${some(places)}, and are replayed as if those were alike. If they are different kinds of core, replay them on a device that has those.`;
    return { warning: places.length > 1 ? warning : undefined };
  }
  const find = clusterFinder(device, name, places);
  const byPlace = new Map(places.map((place) => [place, find(place)]));
  const unknown = places.find((place) => !byPlace.get(place));
  if (unknown !== undefined) {
    const known = device.clusters.map((one) => `${one.name} (CPU ${cpusOf(device, one).join(', ')})`);
    const warning = `Line ${lines[texts.indexOf(unknown)]}: ${name} is "${unknown}", and ${device.name} has ${listed(known)}, so all frames are taken to be from one cluster. Correct the column if the log is from this device.`;
    return { warning: places.length > 1 ? warning : undefined };
  }
  const clusters = texts.map((text) => byPlace.get(text) as Cluster);
  const counts = rollups(
    clusters,
    ({ length }) => length,
    (cluster) => cluster.name,
  );
  const { measuredOn } = options;
  if (measuredOn !== undefined && counts.length === 1) {
    const warning = `By ${name} the frames ran on ${counts[0][0]}, but they are taken as measured on ${measuredOn}; leave that flag out if the log is from this device.`;
    return { warning: counts[0][0] === measuredOn ? undefined : warning };
  }
  const ignoring = flagText('--ignore', referenceTo(header, { name, index: header.names.indexOf(name) }));
  return {
    clusters,
    note: `By ${name}, ${listed(counts.map(([cluster, rows]) => `${plural(rows, 'row')} ran on ${cluster}`))}; each has the cycles of its own cluster.`,
    warning:
      measuredOn && `--measured-on was not used, since ${name} says where each frame ran; to use it, add ${ignoring}.`,
  };
}

/** Each row's cycles as those of the measured cluster. A cluster of half the capacity takes twice the cycles. */
export function onMeasuredCluster(cycles: Float64Array, { clusters }: Placement, options: LogOptions): Float64Array {
  const device = deviceIn(options);
  if (!clusters || !device) return cycles;
  const { capacity: measured = 1 } = measuredCluster(device, options.measuredOn);
  return cycles.map((count, row) => count * ((clusters[row].capacity ?? 1) / measured));
}

/** `clocksHz` is each row's clock, or that of all. */
export function clockWarnings(clocksHz: Float64Array | number, { clusters }: Placement, options: LogOptions): string[] {
  const { target, measuredOn } = options;
  if (!target) return [];
  const device = deviceIn(options);
  const ran = clusters ? [...new Set(clusters)] : [device && measuredCluster(device, measuredOn)];
  const above = ran.flatMap((cluster) => {
    const topHz = cluster ? 1e6 * topMhzOf(cluster) : topHzOf(options);
    const clockHz =
      typeof clocksHz === 'number'
        ? clocksHz
        : (max(clocksHz, (one, row) => (!clusters || clusters[row] === cluster ? one : 0)) as number);
    if (clockHz <= topHz * (1 + CLOCK_TOLERANCE)) return [];
    const what = cluster && device?.clusters.length !== 1 ? `${target.name}'s cluster ${cluster.name}` : target.name;
    return `The log was recorded at ${withUnit(clockHz, 'Hz')}, above the top clock of ${what}, ${withUnit(topHz, 'Hz')}. Its cycles are kept, so frames take longer than they did; check the clock, and that the log is from this processor.`;
  });
  const shared = `The frames ran on ${listed(ran.map((cluster) => cluster?.name ?? ''))}, and one clock is taken for all; add a column clock_mhz if each had its own.`;
  return typeof clocksHz === 'number' && ran.length > 1 ? [shared, ...above] : above;
}
