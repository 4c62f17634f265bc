/** The columns that every table of policies has. */

import { mean, min } from 'd3-array';
import { percent, signedPercent } from '../../base/format.js';
import { isPartitioned } from '../../machine/partitions.js';
import { isDevice, isSimulated } from '../../machine/target.js';
import { targetOf } from '../../results/config/replay.js';
import { MEASURES } from '../../results/figures.js';
import type { ResultsView, RunView } from '../../results/format.js';
import { basePolicyOf, type Standing } from '../../results/standings.js';
import { type Column, numberColumn, reworded, textColumn } from '../table.js';

/** Speed matters only on a machine that can go faster than its base. */
export function showsSpeed({ config }: ResultsView): boolean {
  const machine = targetOf(config);
  return isSimulated(machine) && Boolean(machine.levels ?? machine.clock?.boost);
}

/** Whether tables show speed. They also do for clusters and clock domains, which trade speed for energy. */
function comparesSpeed(results: ResultsView): boolean {
  const machine = targetOf(results.config);
  return showsSpeed(results) || (isSimulated(machine) && isPartitioned(machine));
}

export const policyColumn: Column<Standing> = textColumn('Policy', ({ policy }) => policy);

/** The columns that compare a policy with base. There are none if `pool` has no base run. */
export function comparisonColumns(results: ResultsView, pool: readonly RunView[] = results.runs): Column<Standing>[] {
  const base = basePolicyOf(pool);
  if (!base) return [];
  const saving = numberColumn<Standing>(
    ['Saving', `Energy saved against ${base}, the whole machine at its top frequency.`],
    ({ relativeEnergy }) => 1 - relativeEnergy,
    percent,
  );
  if (!comparesSpeed(results)) return [saving];
  return [
    saving,
    numberColumn(
      ['Speed-up', "Base's busy time over the policy's, less one. Means are geometric."],
      ({ pairs }) => MEASURES.speedup(pairs),
      signedPercent,
    ),
    numberColumn(
      ['1/EDP', 'The gain over base in the inverse of busy energy times busy time.'],
      ({ pairs }) => MEASURES.edpGain(pairs),
      signedPercent,
    ),
  ];
}

/** With no base to save against, a table that has no joules still has to show the energy. */
export function energyColumns(results: ResultsView, pool: readonly RunView[] = results.runs): Column<Standing>[] {
  if (basePolicyOf(pool)) return comparisonColumns(results, pool);
  const term = ['Energy share', "Energy as a share of each workload's costliest policy."] as const;
  return [numberColumn(term, ({ relativeEnergy }) => relativeEnergy, percent)];
}

export function milliwatts(powerW: number): string {
  return `${(1000 * powerW).toFixed(powerW < 0.01 ? 2 : Number(powerW < 1))} mW`;
}

/** The device's mean power, which only runs on a device have. */
export function meanPowerOf({ runs }: Standing): number | undefined {
  return mean(runs, ({ summary }) => summary.device?.meanPowerW);
}

export const powerColumn: Column<Standing> = numberColumn(
  [
    'Power',
    "What all of the device's cores draw, over the length of the clip. A policy that is late takes longer, and gets no credit for that.",
  ],
  meanPowerOf,
  milliwatts,
);

export const missedColumn: Column<Standing> = {
  ...numberColumn<Standing>(['Missed', 'Frames that were not done by their deadline.'], ({ misses }) => misses, String),
  isEssential: true,
};

function lowRateColumn(share: string, key: 'percent' | 'permille', isEssential: boolean): Column<Standing> {
  const meaning = `Frames a second over the slowest ${share} of the frames. A frame counts as at least its period, and a dropped one as two.`;
  const column = numberColumn<Standing>(
    [`${share} low`, meaning],
    ({ runs }) => min(runs, ({ summary }) => summary.lowFrameRatesHz?.[key]),
    (rateHz) => rateHz.toFixed(1),
  );
  return { ...column, isEssential };
}

/**
 * Only a replay has these. Over several workloads, each is that of the workload where it is lowest. A device's table has
 * its power and longer names too, so a narrow grid may leave them out.
 */
export function lowRateColumns({ config }: ResultsView): Column<Standing>[] {
  const isEssential = !isDevice(targetOf(config));
  return [lowRateColumn('1%', 'percent', isEssential), lowRateColumn('0.1%', 'permille', isEssential)];
}

export const missedOfAllColumn: Column<Standing> = reworded(
  missedColumn,
  ({ misses, frames }) => `${misses} of ${frames}`,
);

export const gapColumn: Column<Standing> = numberColumn(
  [
    'Oracle gap',
    'Energy above that of the best oracle, which knows each frame in advance. Missing deadlines can put a policy below it.',
  ],
  ({ oracleGap }) => oracleGap,
  signedPercent,
);
