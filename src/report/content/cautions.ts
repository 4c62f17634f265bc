import { max } from 'd3-array';
import { exactPercent, listed, percent, plural } from '../../base/format.js';
import { isSimulated, type Target } from '../../machine/target.js';
import { maxMissRateOf } from '../../results/config/miss-bound.js';
import { targetOf } from '../../results/config/replay.js';
import type { ResultsView } from '../../results/format.js';
import { placementCautions } from './placement-notes.js';
import { wakingCautions } from './waking.js';

/** In a shorter run, the first frames decide the figures. */
const LEAST_FRAMES = 20;

function machineCautions(machine: Target): string[] {
  if (!isSimulated(machine) || !machine.power?.isUncalibrated) return [];
  return [
    `The joules of ${machine.name} mean nothing: they are those of Wattch's circuits at 0.18 µm, and so are the savings and the ranking that follow from them. Its cycles, times and misses do not depend on them. For measured power, use --device.`,
  ];
}

function estimateCautions({ runs }: ResultsView): string[] {
  const estimates = new Map(
    runs.flatMap(({ workload, estimate }) => (estimate ? [[workload, estimate] as const] : [])),
  );
  return [...estimates].map(
    ([workload, { learntFrames, checkedFrames, simulatedShare, totalError, medianFrameError, meetsTarget }]) => {
      const method = `The figures of ${workload} are estimates: its frames were priced from their counts of blocks, at costs learnt from ${plural(learntFrames, 'frame')}, and ${percent(simulatedShare)} of its operations were simulated.`;
      const error = `On ${plural(checkedFrames, 'other simulated frame')}, the cycles were off by ${percent(totalError)} in all and ${percent(medianFrameError)} in the median frame.`;
      return `${method} ${error} ${meetsTarget ? '' : 'That is over the target of 3% and 4%. '}--fidelity exact simulates everything.`;
    },
  );
}

/** One caution for all the sampled workloads, with the worst of their errors. */
function briefEstimateCautions({ runs, workloads }: ResultsView): string[] {
  const sampled = runs.flatMap(({ workload, estimate }) => (estimate ? { workload, ...estimate } : []));
  if (sampled.length === 0) return [];
  const namesOf = (some: typeof sampled): string[] => [...new Set(some.map(({ workload }) => workload))];
  const [names, overTarget] = [namesOf(sampled), namesOf(sampled.filter(({ meetsTarget }) => !meetsTarget))];
  const subject = names.length > 1 && names.length === workloads.length ? 'all workloads' : listed(names);
  const worst = (key: 'totalError' | 'medianFrameError'): string =>
    `${names.length > 1 ? 'up to ' : ''}${percent(max(sampled, (one) => one[key]) ?? 0)}`;
  const over = overTarget.length > 0 ? `On ${listed(overTarget)} that is over the target of 3% and 4%. ` : '';
  return [
    `The figures of ${subject} are estimates, from a sample of the frames. On other frames the cycles were off by ${worst('totalError')} in all and ${worst('medianFrameError')} in the median frame. ${over}--fidelity exact simulates everything.`,
  ];
}

function shortnessCautions({ workloads, config }: ResultsView): string[] {
  const maxMissRate = maxMissRateOf(config);
  const short = workloads
    .map(({ name, frames, sourceFrames = frames }) => ({ name, frames: Math.min(frames, sourceFrames) }))
    .filter(({ frames }) => frames < LEAST_FRAMES);
  if (short.length === 0) return [];
  const names = listed(short.map(({ name, frames }) => `${name} (${plural(frames, 'frame')})`));
  const miss = maxMissRate * LEAST_FRAMES <= 1 ? `one miss is over ${exactPercent(maxMissRate)}, and ` : '';
  return [
    `Too short to mean much: ${names}. With fewer than ${LEAST_FRAMES} frames ${miss}cold caches and untrained predictions weigh heavily. Run more frames.`,
  ];
}

/** Reasons not to trust the figures. */
export function cautionsOf(results: ResultsView, { isBrief = false } = {}): string[] {
  const { workloads, runs, config } = results;
  return [
    ...(isBrief ? briefEstimateCautions(results) : estimateCautions(results)),
    // Each workload of a replay carries the warnings about the table that they share, and each run those about a part.
    ...new Set([...workloads, ...runs].flatMap(({ warnings = [] }) => warnings)),
    ...machineCautions(targetOf(config)),
    ...placementCautions(results),
    ...wakingCautions(runs),
    ...shortnessCautions(results),
  ];
}
