/** What a tuning came to, in sentences that the terminal and the reports share. */

import { counted, exactPercent, listed, percent, plural, withUnit } from '../../base/format.js';
import { targetOf } from '../../results/config/replay.js';
import type { PolicyTuning, Score, Tuning } from '../../study/tune/format.js';
import { meetsBound } from '../../study/tune/score.js';

export function titleOf({ config }: Tuning): string {
  return `tuning ${listed(config.policies)} on ${targetOf(config).name}`;
}

export function methodOf({ workloads, best, maxMissRate, seed, policies }: Tuning): string {
  const trials = policies.reduce((total, { trialCount }) => total + trialCount, 0);
  const how = policies.every(({ isExhaustive }) => isExhaustive) ? 'every combination' : `seed ${seed}`;
  const bound = `at most ${exactPercent(maxMissRate)} of ${workloads.length > 1 ? "each workload's" : 'the'} frames missed`;
  const frames = `${counted(best.searched.frames)} frames of ${listed(workloads.map(({ name }) => name))}`;
  const split = best.heldOut
    ? `${frames}, and ${counted(best.heldOut.frames)} later ones were held out`
    : `all ${frames}`;
  return `${counted(trials)} ${trials === 1 ? 'trial' : 'trials'} (${how}) sought the least energy with ${bound}. The search saw ${split}.`;
}

function missesIn({ misses, frames, missRate, worstMissRate }: Score): string {
  const worst = worstMissRate > missRate ? `, and ${percent(worstMissRate, 2)} in the worst workload` : '';
  return `${counted(misses)} of ${counted(frames)} frames (${percent(missRate, 2)}${worst})`;
}

function against(best: Score, defaults: Score): string {
  const change = best.energyJ / defaults.energyJ - 1;
  return `${percent(Math.abs(change))} ${change > 0 ? 'more' : 'less'} energy than the defaults`;
}

export function answerOf(tuning: Tuning): { headline: string; reasons: string[] } {
  const { verdict, best, defaults, maxMissRate } = tuning;
  const bound = exactPercent(maxMissRate);
  const isDefault = best.policy === defaults.policy;
  const account = (frames: string, own: Score | undefined, usual: Score | undefined): string[] => {
    if (!own || !usual) return [];
    const energy = `On the ${frames} frames it takes ${withUnit(own.energyJ, 'J')}`;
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
    'defaults-are-best': ['No setting that was tried beats the defaults'],
    'no-gain-held-out': [
      'The gain does not hold on the held-out frames',
      'Keep the defaults, or tune on more frames that are like those you expect.',
    ],
    'misses-held-out': [
      `The setting does not hold: it misses over ${bound} of the held-out frames`,
      'Tune on more frames, or under a lower --max-miss-rate to leave a margin.',
    ],
    'bound-not-met': [
      `No setting that was tried meets the bound of ${bound} misses`,
      'This one came nearest. Raise --max-miss-rate or the deadline, or name another policy.',
    ],
    unchecked: ['The setting is unchecked, as no frames were held out'],
  };
  const [headline, ...advice] = answers[verdict];
  return { headline, reasons: [...figures, ...advice] };
}

export function refusalNotes({ policy, refused }: PolicyTuning): string[] {
  if (!refused) return [];
  return [
    `${plural(refused.count, 'setting')} of ${policy} could not run, and are no trials. The first: ${refused.firstReason}`,
  ];
}

/** With so few frames, the bound is in effect one of no misses, and says little of frames to come. */
export function shortnessCautions({ best: { searched, heldOut }, maxMissRate }: Tuning): string[] {
  const frames = Math.min(searched.frames, heldOut?.frames ?? searched.frames);
  if (maxMissRate === 0 || frames * maxMissRate >= 1) return [];
  return [
    `In ${plural(frames, 'frame')}, one miss is already over ${exactPercent(maxMissRate)}, so the bound allows none. Give more frames.`,
  ];
}
