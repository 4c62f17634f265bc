/** Finds a workload's work from its runs, for results that have no record of it. Without frames, only totals are found. */

import { greatest, least, sum } from 'd3-array';
import { fastestCluster } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import { clockOf, isDevice } from '../../machine/target.js';
import { BASELINE_POLICY } from '../../policy/traits.js';
import { isReplay, targetOf } from '../config/replay.js';
import type { FrameResult, ResultsView, RunView, WorkloadResult } from '../format.js';
import { recordOf } from './record.js';
import type { Work } from './schema.js';

export interface RecoveredWork extends Work {
  /** How far the totals may be off, as a fraction. */
  readonly error?: number;
}

/** An amount that a frame and a summary both give. */
type Reading = readonly [
  name: string,
  read: (of: Pick<FrameResult, 'cycles' | 'timeS' | 'stallS' | 'energyJ'>) => number,
];

/** Readings that are known to within `error` for the run as a whole are not known for its frames. */
function readFrom(run: RunView, workload: WorkloadResult, readings: readonly Reading[], error = 0): RecoveredWork {
  const { summary } = run;
  const frames = Math.min(summary.frames, workload.sourceFrames ?? summary.frames);
  if (error === 0 && run.frames.length === summary.frames) {
    const kept = run.frames.slice(0, frames);
    const types = kept.map(({ type }) => type);
    return recordOf(
      readings.map(([name, read]) => [name, Float64Array.from(kept, read)]),
      types,
    );
  }
  return {
    frames,
    series: readings.map(([name, read]) => ({ name, total: (read(summary) * frames) / summary.frames, levels: '' })),
    // A last repeat that is cut short need not be typical of the whole.
    error: error + (summary.frames % frames) / summary.frames,
  };
}

/** The share of a run's clock cycles that it had on each cluster. */
function sharesOf({ summary }: RunView): [cluster: string, share: number][] {
  const cycles = Object.entries(summary.device?.timeAtClockS ?? {}).map(([cluster, byMhz]): [string, number] => [
    cluster,
    sum(Object.entries(byMhz), ([mhz, timeS]) => Number(mhz) * timeS),
  ]);
  return cycles.filter(([, own]) => own > 0).map(([cluster, own]) => [cluster, own / sum(cycles, ([, one]) => one)]);
}

const greatestShareOf = (run: RunView): number => Math.max(...sharesOf(run).map(([, share]) => share));

/** A log's cycles on the fastest cluster follow from those on any other, by their capacities. */
function ofLogOnDevice(device: Device, workload: WorkloadResult, runs: readonly RunView[]): RecoveredWork | undefined {
  const run = greatest(runs, greatestShareOf) as RunView;
  if (sharesOf(run).length === 0) return undefined;
  const capacityOf = (cluster: string): number => device.clusters.find(({ name }) => name === cluster)?.capacity ?? 1;
  const scales = sharesOf(run).map(([cluster]) => capacityOf(cluster) / capacityOf(fastestCluster(device).name));
  const scale = sum(sharesOf(run), ([, share], at) => share * scales[at]);
  // The shares count stalls as well as cycles, and all of those may have been on one cluster.
  const { stallS = 0, timeS } = run.summary;
  const doubt = Math.min(stallS / timeS, 1 - greatestShareOf(run));
  const error = (doubt * (Math.max(...scales) - Math.min(...scales))) / scale;
  return readFrom(run, workload, [['cycles', ({ cycles }) => cycles * scale]], error);
}

/** The runs are those of the workload. */
export function recoveredWork(
  config: ResultsView['config'],
  workload: WorkloadResult,
  runs: readonly RunView[],
): RecoveredWork | undefined {
  const whole = runs.filter(({ summary }) => config.deadline.late !== 'drop' || summary.misses === 0);
  const target = targetOf(config);
  if (whole.length === 0) return undefined;
  if (isReplay(config)) {
    if (isDevice(target)) return ofLogOnDevice(target, workload, whole);
    const { maxHz } = clockOf(target);
    const time: Reading = ['timeS', ({ cycles, stallS = 0 }) => cycles / maxHz + stallS];
    const cycles: Reading = ['cycles', (of) => of.cycles];
    // Changes of clock count as stalls too, so the run with the least is nearest to the log.
    const run = least(whole, ({ summary }: RunView) => summary.stallS ?? 0) as RunView;
    return readFrom(run, workload, workload.reading?.includes('its memory stall is') ? [time, cycles] : [cycles]);
  }
  if (isDevice(target)) {
    const run = whole.find((one) => sharesOf(one).length === 1);
    return run && readFrom(run, workload, [[`cycles on ${sharesOf(run)[0][0]}`, ({ cycles }) => cycles]]);
  }
  const run = whole.find(({ policy }) => policy === BASELINE_POLICY);
  const readings = (['timeS', 'energyJ'] as const).map((key): Reading => [key, (of) => of[key]]);
  return run && readFrom(run, workload, readings);
}
