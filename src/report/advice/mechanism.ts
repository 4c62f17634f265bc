/** How the recommended policy ran: where on a device, and with how much less of a machine. */

import { greatest } from 'd3-array';
import { listed, percent, withUnit } from '../../base/format.js';
import type { RunSummary } from '../../results/format.js';
import { meanClockHz, meanOver, type Standing } from '../../results/standings.js';
import { meanPowerOf, milliwatts } from '../content/columns.js';
import { clusterShareOf } from '../content/device-tables.js';

/** A resource counts as a cause of the saving when this much less of it was used. */
const LEAST_NOTABLE_CUT = 0.03;
const MOST_BRIEF_PLACEMENTS = 2;

const CAUSES: readonly [
  measure: (summary: RunSummary) => number | undefined,
  say: (ours: number, other: number) => string,
][] = [
  [meanClockHz, (ours, other) => `a clock of ${withUnit(ours, 'Hz')} (not ${withUnit(other, 'Hz')})`],
  [({ meanWindow }) => meanWindow, (ours, other) => `${ours.toFixed(0)} of ${other.toFixed(0)} window entries`],
  [({ meanAlus }) => meanAlus, (ours, other) => `${ours.toFixed(1)} of ${other.toFixed(0)} integer units`],
  [({ meanFpus }) => meanFpus, (ours, other) => `${ours.toFixed(1)} of ${other.toFixed(0)} floating-point units`],
];

function causes({ pairs, relativeEnergy }: Standing): string | false {
  const found = CAUSES.flatMap(([measure, say]) => {
    const [ours, other] = [meanOver(pairs, measure), meanOver(pairs, (_, reference) => measure(reference))];
    return ours < other * (1 - LEAST_NOTABLE_CUT) ? [say(ours, other)] : [];
  });
  return relativeEnergy < 1 && found.length > 0 && `Why: on average it runs with ${listed(found)}.`;
}

/** On a device, the power and each stream's main cluster and clock. */
function placement(best: Standing): string | undefined {
  const powerW = meanPowerOf(best);
  if (powerW === undefined) return undefined;
  const places = best.runs.flatMap(({ workload, summary }) => {
    const { device } = summary;
    if (!device) return [];
    const cluster = greatest(
      Object.keys(device.timeOnClusterS),
      (name: string) => device.timeOnClusterS[name],
    ) as string;
    return `${workload} runs ${percent(clusterShareOf(device, cluster), 0)} of its time on ${cluster}, at a mean of ${withUnit(meanClockHz(summary), 'Hz')}`;
  });
  return `The cores draw ${milliwatts(powerW)}: ${places.join('; ')}.`;
}

/** A brief note leaves out where each of many workloads ran. */
export function mechanismNote(best: Standing, isBrief: boolean): string | false {
  return isBrief && best.runs.length > MOST_BRIEF_PLACEMENTS ? causes(best) : (placement(best) ?? causes(best));
}
