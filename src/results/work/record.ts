/** Records each frame's work, as it is under any policy. */

import { fastestCluster, topMhzOf } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import { type Demands, timeAt } from '../../workload/demands.js';
import type { FrameResult } from '../format.js';
import { levelOf, packLevels } from './levels.js';
import type { Work } from './schema.js';

/** This keeps a series under about 150 kB, however long the stream. */
const MOST_LEVELS = 50_000;
/** A column with more values than this is no frame type, and a table of them would tell nothing. */
export const MOST_TYPES = 32;

type Series = readonly [name: string, amounts: Float64Array];

const greatestOf = (amounts: Float64Array): number => amounts.reduce((most, one) => Math.max(most, one), 0);

function sumsByType(amounts: Float64Array, types: readonly string[] | undefined): Work['byType'] {
  const totals = new Map<string, { type: string; frames: number; total: number }>();
  for (let frame = 0; types && frame < amounts.length && totals.size <= MOST_TYPES; frame++) {
    const own = totals.get(types[frame]);
    if (own) {
      own.frames++;
      own.total += amounts[frame];
    } else totals.set(types[frame], { type: types[frame], frames: 1, total: amounts[frame] });
  }
  return totals.size > 1 && totals.size <= MOST_TYPES ? [...totals.values()] : undefined;
}

/** The level of the greatest amount in each group of `span` frames. */
function levelsOf(amounts: Float64Array, span: number): Float64Array {
  const greatest = new Float64Array(Math.ceil(amounts.length / span));
  for (let frame = 0; frame < amounts.length; frame++) {
    const at = Math.floor(frame / span);
    greatest[at] = Math.max(greatest[at], amounts[frame]);
  }
  return greatest.map(levelOf);
}

export function recordOf(series: readonly Series[], types: readonly string[] | undefined, slowestS?: number): Work {
  const [[, first]] = series;
  const span = Math.ceil(first.length / MOST_LEVELS);
  return {
    frames: first.length,
    framesPerLevel: span > 1 ? span : undefined,
    slowestS,
    series: series.map(([name, amounts]) => ({
      name,
      total: amounts.reduce((total, one) => total + one, 0),
      levels: packLevels(levelsOf(amounts, span)),
    })),
    byType: sumsByType(first, types),
  };
}

/** On a simulated machine, a frame's work is its time and its energy under the policy that saves nothing. */
export function workOfBaseRun(frames: readonly Pick<FrameResult, 'type' | 'timeS' | 'energyJ'>[]): Work {
  const series = (['timeS', 'energyJ'] as const).map(
    (key): Series => [key, Float64Array.from(frames, (one) => one[key])],
  );
  const types = frames.map(({ type }) => type);
  return recordOf(series, types, greatestOf(series[0][1]));
}

/** The frames from `start` up to `end`. */
export interface FrameRange {
  readonly start?: number;
  readonly end?: number;
}

const timesOf = (demands: Demands, topHz: number, { start, end }: FrameRange): Float64Array =>
  demands.cycles.subarray(start, end).map((_, at) => timeAt(demands, (start ?? 0) + at, topHz));

/** A frame that has no more cycles, and takes no longer at the top clock, takes no longer at any clock. */
export function workOfLog(demands: Demands, topHz: number, range: FrameRange = {}): Work {
  const timesS = timesOf(demands, topHz, range);
  const cycles: Series = ['cycles', demands.cycles.subarray(range.start, range.end)];
  const series: Series[] = demands.memoryS?.some((timeS) => timeS > 0) ? [['timeS', timesS], cycles] : [cycles];
  return recordOf(series, demands.types?.slice(range.start, range.end), greatestOf(timesS));
}

/** On a device's simulated cores, a frame's work is its time on each cluster. The fastest cluster comes first. */
export function workOnClusters(device: Device, demands: readonly Demands[], range: FrameRange): Work {
  const fastest = fastestCluster(device);
  const series = [fastest, ...device.clusters.filter((cluster) => cluster !== fastest)].map((cluster): Series => {
    const own = demands[device.clusters.indexOf(cluster)];
    return [`timeS on ${cluster.name}`, timesOf(own, 1e6 * topMhzOf(cluster), range)];
  });
  return recordOf(series, demands[0].types?.slice(range.start, range.end), greatestOf(series[0][1]));
}

/** A log's demands of the other clusters follow from those of the fastest. */
export function workOfLogOn(device: Device, demands: readonly Demands[], range?: FrameRange): Work {
  const fastest = fastestCluster(device);
  return workOfLog(demands[device.clusters.indexOf(fastest)], 1e6 * topMhzOf(fastest), range);
}
