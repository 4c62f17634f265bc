/** The energy of waking cores. It rests on an assumption, so it is shown apart. */

import { greatest } from 'd3-array';
import { listed, percent, plural, withUnit } from '../../base/format.js';
import type { RunSummary, RunView } from '../../results/format.js';

/** From this share of a run's energy on, waking takes more than the work and the idling together. */
const DOMINANT_SHARE = 0.5;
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
  const dominated = runs.filter(({ summary }) => wakeShareOf(summary) >= DOMINANT_SHARE);
  const worst = greatest(dominated, ({ summary }) => wakeShareOf(summary));
  if (!worst) return [];
  const { summary, policy, workload } = worst;
  const others = [...new Set(dominated.map((run) => run.policy))].filter((other) => other !== policy);
  const named = others.length > MOST_NAMED_POLICIES ? `${plural(others.length, 'other')}` : listed(others);
  const energies = `${withUnit(summary.device?.wakeEnergyJ ?? 0, 'J')} of ${withUnit(summary.energyJ, 'J')}`;
  return [
    [
      `Waking cores dominates the energy: it takes ${energies} (${percent(wakeShareOf(summary), 0)}) under ${policy} on ${workload}${others.length > 0 ? `, and over half under ${named} too` : ''}.`,
      "That cost is assumed, not measured: each wake-up is charged its idle state's worst-case exit latency at full active power.",
      'So these energies follow the core that is woken more than the work, and more work may cost less. Measure on the device before you act on them.',
    ].join(' '),
  ];
}
