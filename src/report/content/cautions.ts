import { max } from 'd3-array';
import { listed, percent, plural } from '../../base/format.js';
import { isSimulated, type Target } from '../../machine/target.js';
import { targetOf } from '../../results/config/replay.js';
import type { ResultsView } from '../../results/format.js';
import { wakingCautions } from './waking.js';

/** Sasanka's thesis takes a policy as sound when it misses no more of its deadlines than this. */
export const TOLERATED_MISS_RATE = 0.05;
/** With fewer frames than this, a single miss is already more than is tolerated. */
const LEAST_FRAMES = 1 / TOLERATED_MISS_RATE;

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

/** Reasons not to trust the figures. */
export function cautionsOf(results: ResultsView, { isBrief = false } = {}): string[] {
  const { workloads, config } = results;
  const short = workloads
    .map(({ name, frames, sourceFrames = frames }) => ({ name, frames: Math.min(frames, sourceFrames) }))
    .filter(({ frames }) => frames < LEAST_FRAMES);
  const warnings = [
    ...(isBrief ? briefEstimateCautions(results) : estimateCautions(results)),
    // Each workload of a replay carries the warnings about the table that they share.
    ...new Set(workloads.flatMap((workload) => workload.warnings ?? [])),
    ...machineCautions(targetOf(config)),
    ...wakingCautions(results.runs),
  ];
  if (short.length === 0) return warnings;
  const names = listed(short.map(({ name, frames }) => `${name} (${plural(frames, 'frame')})`));
  const reason = `With fewer than ${LEAST_FRAMES} frames one miss is over ${percent(TOLERATED_MISS_RATE, 0)}, and cold caches and untrained predictions weigh heavily.`;
  return [...warnings, `Too short to mean much: ${names}. ${reason} Run more frames.`];
}
