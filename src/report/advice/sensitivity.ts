/** Whether a device's winner still wins under its other table of power, and with more or less work. */

import { listed, percent, signedPercent } from '../../base/format.js';
import type { RunView } from '../../results/format.js';
import { isSound, recommended } from '../content/recommendation.js';
import { type Standing, standingsOf } from '../content/standings.js';
import { numberColumn, reworded, type Table, tabulate, textColumn } from '../table.js';

interface Trial {
  readonly name: string;
  readonly winner: Standing;
  /** How the main runs' winner fares here. */
  readonly ours: Standing;
}

function runsUnder(runs: readonly RunView[], name: string): RunView[] {
  return runs.flatMap((run) => {
    const variant = run.variants?.find((one) => one.name === name);
    if (!variant) return [];
    const { energyJ, misses } = variant;
    return [{ ...run, summary: { ...run.summary, energyJ, misses, missRate: misses / run.summary.frames } }];
  });
}

function trialsOf(runs: readonly RunView[]): Trial[] {
  const best = recommended(runs);
  return (best?.runs[0].variants ?? []).map(({ name }) => {
    const varied = runsUnder(runs, name);
    const ours = standingsOf(varied).find(({ policy }) => policy === best?.policy) as Standing;
    return { name, winner: recommended(varied) as Standing, ours };
  });
}

const excessOf = ({ ours, winner }: Trial): number => ours.relativeEnergy / winner.relativeEnergy - 1;
/** Policies that make the same choices tie, and either may come first. */
const holds = (trial: Trial): boolean => trial.ours.misses === trial.winner.misses && Math.abs(excessOf(trial)) < 1e-9;

export function sensitivityNote(runs: readonly RunView[]): string | undefined {
  const trials = trialsOf(runs);
  if (trials.length === 0) return undefined;
  const [held, lost] = [trials.filter(holds), trials.filter((trial) => !holds(trial))];
  const losses = lost.map((trial) => {
    const { name, ours, winner } = trial;
    const why = isSound(ours)
      ? `spends ${percent(excessOf(trial))} more than`
      : `misses ${percent(ours.worstMissRate)} of the deadlines, and loses to`;
    return `Under ${name} it ${why} ${winner.policy}.`;
  });
  const holding = `${trials[0].ours.policy} ${held.length > 0 ? `also wins under ${listed(held.map(({ name }) => name))}` : 'wins under no other assumption'}.`;
  return [holding, ...losses].join(' ');
}

/** Returns one table if the runs have variants, and otherwise none. */
export function sensitivityTables(runs: readonly RunView[]): Table[] {
  const trials = trialsOf(runs);
  if (trials.length === 0) return [];
  const { policy } = trials[0].ours;
  const missed = numberColumn<Trial>(['Missed', `What ${policy} misses there.`], ({ ours }) => ours.misses, String);
  return [
    tabulate(
      'How sure the answer is',
      [`Every policy that can be built ran again, under the same deadlines. The figures are of ${policy}.`],
      trials,
      [
        textColumn('Under', ({ name }) => name),
        textColumn('Winner', (trial) => (holds(trial) ? trial.ours : trial.winner).policy),
        numberColumn(['Energy', `What ${policy} spends above that winner.`], excessOf, signedPercent),
        reworded(missed, ({ ours }) => `${ours.misses} of ${ours.frames}`),
      ],
    ),
  ];
}
