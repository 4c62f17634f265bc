/** The energy of waking cores. It rests on an assumption, so it is shown apart. */

import { greatest } from 'd3-array';
import { listed, percent, plural, withUnit } from '../../base/format.js';
import type { RunSummary, RunView } from '../../results/format.js';

/** From this share of a run's energy on, waking takes more than the work and the idling together. */
const DOMINANT_SHARE = 0.5;
/** From this share on, an assumed cost is larger than most differences between policies. */
const NOTABLE_SHARE = 1 / 3;
const MOST_NAMED_POLICIES = 3;

export function wakeShareOf({ device, energyJ }: RunSummary): number {
  return device?.wakeEnergyJ ? device.wakeEnergyJ / energyJ : 0;
}

/** A run's energy by unit, with waking taken out of the active energy. */
export function withWakingApartJ({ device, energyByUnitJ }: RunSummary): Readonly<Record<string, number>> {
  if (!device?.wakeEnergyJ) return energyByUnitJ;
  const { active, ...others } = energyByUnitJ;
  return { active: active - device.wakeEnergyJ, waking: device.wakeEnergyJ, ...others };
}

export function wakingCautions(runs: readonly RunView[]): string[] {
  const dominated = runs.filter(({ summary }) => wakeShareOf(summary) >= NOTABLE_SHARE);
  const worst = greatest(dominated, ({ summary }) => wakeShareOf(summary));
  if (!worst) return [];
  const { summary, policy, workload } = worst;
  const others = [...new Set(dominated.map((run) => run.policy))].filter((other) => other !== policy);
  const named = others.length > MOST_NAMED_POLICIES ? `${plural(others.length, 'other')}` : listed(others);
  const energies = `${withUnit(summary.device?.wakeEnergyJ ?? 0, 'J')} of ${withUnit(summary.energyJ, 'J')}`;
  const weight = wakeShareOf(summary) >= DOMINANT_SHARE ? 'dominates' : 'is much of';
  return [
    [
      `Waking cores ${weight} the energy: it takes ${energies} (${percent(wakeShareOf(summary), 0)}) under ${policy} on ${workload}${others.length > 0 ? `, and over a third under ${named} too` : ''}.`,
      "That cost is assumed, not measured: each wake-up is charged its idle state's worst-case exit latency at full active power.",
      'So these energies depend on which core is woken as well as on the work, and more work may cost less. Measure on the device before you act on them.',
    ].join(' '),
  ];
}
