/** What a tuning came to, in sentences that the terminal and the reports share. */

import { counted, exactPercent, listed, percent, withUnit } from '../../base/format.js';
import { targetOf } from '../../results/config/replay.js';
import { energyWithDroppedWorkJ } from '../../results/dropped-work.js';
import type { Score, Tuning } from '../../study/tune/format.js';
import { gainOf, meetsBound } from '../../study/tune/score.js';

export function titleOf({ config }: Tuning): string {
  return `tuning ${listed(config.policies)} on ${targetOf(config).name}`;
}

function marginOf({ best, moreWork }: Tuning): string {
  if (!best.margin) return '';
  const most = Math.max(...(moreWork ?? [0]));
  const more =
    most > 0 ? ` with ${moreWork?.some((share) => share < most) ? 'up to ' : ''}${exactPercent(most)} more work` : '';
  return ` For a margin, a setting had to meet the bound with 90% confidence${moreWork ? `, and in a stress run of those frames${more}` : ''}.`;
}

export function methodOf(tuning: Tuning): string {
  const { workloads, best, maxMissRate, seed, policies } = tuning;
  const trials = policies.reduce((total, { trialCount }) => total + trialCount, 0);
  const how = policies.every(({ isExhaustive }) => isExhaustive) ? 'every combination' : `seed ${seed}`;
  const bound = `at most ${exactPercent(maxMissRate)} of ${workloads.length > 1 ? "each workload's" : 'the'} frames missed`;
  const frames = `${counted(best.searched.frames)} frames of ${listed(workloads.map(({ name }) => name))}`;
  const split = best.heldOut
    ? `${frames}, and ${counted(best.heldOut.frames)} later ones were held out`
    : `all ${frames}`;
  return `${counted(trials)} ${trials === 1 ? 'trial' : 'trials'} (${how}) sought the least energy with ${bound}. The search saw ${split}.${marginOf(tuning)}`;
}

function missesIn({ misses, frames, missRate, worstMissRate }: Score): string {
  const worst = worstMissRate > missRate ? `, and ${percent(worstMissRate, 2)} in the worst workload` : '';
  return `${counted(misses)} of ${counted(frames)} frames (${percent(missRate, 2)}${worst})`;
}

function against(best: Score, defaults: Score): string {
  const change = -gainOf(best, defaults);
  return `${percent(Math.abs(change))} ${change > 0 ? 'more' : 'less'} energy than the defaults`;
}

export function answerOf(tuning: Tuning): { headline: string; reasons: string[] } {
  const { verdict, best, defaults, maxMissRate } = tuning;
  const bound = exactPercent(maxMissRate);
  const isDefault = best.policy === defaults.policy;
  const account = (frames: string, own: Score | undefined, usual: Score | undefined): string[] => {
    if (!own || !usual) return [];
    const energy = `On the ${frames} frames it takes ${withUnit(energyWithDroppedWorkJ(own), 'J')}`;
    if (verdict === 'bound-not-met') return [`On the ${frames} frames the least late misses ${missesIn(own)}.`];
    if (isDefault) return [`${energy} and misses ${missesIn(own)}.`];
    const theirs = `The defaults miss ${counted(usual.misses)}${meetsBound(usual, maxMissRate) ? '' : ', which is over the bound'}.`;
    return [`${energy}, ${against(own, usual)}, and misses ${missesIn(own)}. ${theirs}`];
  };
  const figures = [
    ...account('searched', best.searched, defaults.searched),
    ...account('held-out', best.heldOut, defaults.heldOut),
  ];
  const answers = {
    holds: ['The setting holds on the held-out frames'],
    'defaults-are-best': [`No setting that was tried beats the defaults${best.margin ? ' and has the margin' : ''}`],
    'no-gain-held-out': [
      'The gain does not hold on the held-out frames',
      'Keep the defaults, or tune on more frames that are like those you expect.',
    ],
    'misses-held-out': [
      `The setting does not hold: it misses over ${bound} of the held-out frames`,
      'There is nothing to apply. Tune on more frames, with the heaviest scenes among the first, or name another policy.',
    ],
    'bound-not-met': [
      `No setting that was tried meets the bound of ${bound} misses`,
      'There is no best setting, and nothing to apply. Raise --max-miss-rate or the deadline, or name another policy.',
    ],
    unchecked: ['The setting is unchecked, as no frames were held out', 'Only a checked setting gets lines to apply.'],
  };
  const [headline, ...advice] = answers[verdict];
  return { headline, reasons: [...figures, ...advice] };
}

/** What the setting that came first is called. Where none meets the bound, none is the best. */
export function labelOf({ verdict }: Tuning): string {
  if (verdict === 'bound-not-met') return 'Least late';
  return verdict === 'misses-held-out' || verdict === 'no-gain-held-out' ? 'Tried on the held-out frames' : 'Best';
}

/** What the tables and the charts call it. */
export function shortLabelOf({ verdict }: Tuning): string {
  return verdict === 'bound-not-met' ? 'Least late' : 'Tuned';
}
