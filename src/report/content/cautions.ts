import { listed, percent, plural } from '../../base/format.js';
import { isSimulated, type Target } from '../../machine/target.js';
import { targetOf } from '../../results/config/replay.js';
import type { ResultsView } from '../../results/format.js';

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

/** Reasons not to trust the figures. */
export function cautionsOf({ workloads, config }: ResultsView): string[] {
  const short = workloads
    .map(({ name, frames, sourceFrames = frames }) => ({ name, frames: Math.min(frames, sourceFrames) }))
    .filter(({ frames }) => frames < LEAST_FRAMES);
  const warnings = [...workloads.flatMap((workload) => workload.warnings ?? []), ...machineCautions(targetOf(config))];
  if (short.length === 0) return warnings;
  const names = listed(short.map(({ name, frames }) => `${name} (${plural(frames, 'frame')})`));
  const reason = `With fewer than ${LEAST_FRAMES} frames one miss is over ${percent(TOLERATED_MISS_RATE, 0)}, and cold caches and untrained predictions weigh heavily.`;
  return [...warnings, `Too short to mean much: ${names}. ${reason} Run more frames.`];
}
