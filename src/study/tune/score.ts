/** Splits a trial's frames into the searched and the held-out, and says which of two trials is the better. */

import { max, sum } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { percent, plural } from '../../base/format.js';
import { roundedTo } from '../../base/numbers.js';
import { energyWithDroppedWorkJ, unfinishedRatioOf } from '../../results/dropped-work.js';
import type { FrameResult, WorkloadResult } from '../../results/format.js';
import type { Score, Trial, Verdict } from './format.js';
import { missRateBoundOf } from './margin.js';

/** The frames of each workload under one policy. */
export type Played = readonly Iterable<FrameResult>[];

/** A clip's first `searched` frames are searched on, and the rest held out, however often the clip is repeated. */
export interface Split {
  readonly clipFrames: number;
  readonly searched: number;
}

type Tally = Record<'frames' | 'energyJ' | 'misses' | 'unfinishedJ' | 'lateS', number>;

/** Sums in another order differ by rounding, which must not decide between two settings. */
const ENERGY_DIGITS = 10;
/** A gain holds if more than this share of it is left. One made only while a governor starts up leaves next to none. */
export const LEAST_KEPT_SHARE = 0.1;

/** No confidence bound reaches 0, so a bound of no misses asks that as many frames again have this chance of one. */
const CHANCE_OF_A_MISS = 0.1;

const energyOf = (score: Score): number => roundedTo(energyWithDroppedWorkJ(score), ENERGY_DIGITS);
const isSearched = (index: number, { clipFrames, searched }: Split): boolean => index % clipFrames < searched;
const emptyTally = (): Tally => ({ frames: 0, energyJ: 0, misses: 0, unfinishedJ: 0, lateS: 0 });

/** The share of the defaults' energy that a setting saves. Dropped work is no part of it. */
export function gainOf(own: Score, defaults: Score): number {
  return 1 - energyOf(own) / energyOf(defaults);
}

export function splitOf(
  { name, frames, sourceFrames = frames }: Pick<WorkloadResult, 'name' | 'frames' | 'sourceFrames'>,
  heldOutShare: number,
): Split {
  const clipFrames = Math.min(frames, sourceFrames);
  const heldOut = Math.round(heldOutShare * clipFrames);
  if (heldOutShare > 0 && (heldOut === 0 || heldOut === clipFrames))
    throw new InputError(
      `${name} has ${plural(clipFrames, 'frame')}, too few to hold ${percent(heldOutShare, 0)} out; give more frames, or --held-out 0%`,
    );
  return { clipFrames, searched: clipFrames - heldOut };
}

function scoreOf(byWorkload: readonly Tally[]): Score {
  const total = (key: keyof Tally): number => sum(byWorkload, (tally) => tally[key]);
  return {
    frames: total('frames'),
    energyJ: total('energyJ'),
    misses: total('misses'),
    missRate: total('misses') / total('frames'),
    worstMissRate: max(byWorkload, ({ misses, frames }) => misses / frames) as number,
    unfinishedJ: total('unfinishedJ') || undefined,
    lateS: total('lateS') || undefined,
  };
}

export function trialOf(policy: string, played: Played, splits: readonly Split[]): Trial {
  const [all, searched, heldOut] = [0, 1, 2].map(() => played.map(emptyTally));
  for (const [workload, frames] of played.entries()) {
    const split = splits[workload];
    for (const frame of frames) {
      const { energyJ, missed, timeS, deadlineS } = frame;
      const unfinished = unfinishedRatioOf(frame);
      const own = isSearched(all[workload].frames, split) ? searched : heldOut;
      for (const tally of [all[workload], own[workload]]) {
        tally.frames++;
        tally.energyJ += energyJ;
        if (!missed) continue;
        tally.misses++;
        tally.unfinishedJ += unfinished * energyJ;
        tally.lateS += (1 + unfinished) * timeS - deadlineS;
      }
    }
  }
  return {
    policy,
    ...scoreOf(all),
    searched: scoreOf(searched),
    heldOut: heldOut[0].frames > 0 ? scoreOf(heldOut) : undefined,
  };
}

/** The confidence bound on the miss rate of the searched frames, in the workload where it is highest. */
export function worstMissRateBoundOf(played: Played, splits: readonly Split[], maxMissRate: number): number {
  const bounds = played.map((frames, workload) => {
    const split = splits[workload];
    const loadsByType = new Map<string, number[]>();
    let [index, searched] = [0, 0];
    for (const { type, missed, timeS, deadlineS } of frames) {
      if (!isSearched(index++, split)) continue;
      searched++;
      if (!loadsByType.has(type)) loadsByType.set(type, []);
      loadsByType.get(type)?.push(missed ? Number.POSITIVE_INFINITY : Math.min(timeS / deadlineS || 0, 1));
    }
    return missRateBoundOf([...loadsByType.values()], maxMissRate, searched / split.searched);
  });
  return max(bounds) as number;
}

export function meetsBound({ worstMissRate }: Score, maxMissRate: number): boolean {
  return worstMissRate <= maxMissRate;
}

function meetsBoundThroughout({ searched, heldOut }: Trial, maxMissRate: number): boolean {
  return meetsBound(searched, maxMissRate) && (!heldOut || meetsBound(heldOut, maxMissRate));
}

/** How far a trial is from each thing that is asked of it, from the weightiest. `leeway` is added to the bound. */
function shortfallsOf({ searched, margin }: Trial, maxMissRate: number, leeway = 0): number[] {
  const excess = (rate = 0, bound = maxMissRate): number => Math.max(rate - bound - leeway, 0);
  const beyond = excess(searched.worstMissRate);
  return [
    beyond,
    beyond > 0 ? roundedTo(searched.lateS ?? 0, ENERGY_DIGITS) : 0,
    excess(margin?.stressMissRateBound),
    excess(margin?.missRateBound, maxMissRate || CHANCE_OF_A_MISS / searched.frames),
  ];
}

/** Whether a trial meets the bound on the searched frames, with all the margin that has been asked of it. */
export function hasMargin(trial: Trial, maxMissRate: number): boolean {
  return shortfallsOf(trial, maxMissRate).every((shortfall) => shortfall === 0);
}

/**
 * Beyond the bound, the least late wins. Within it the one that is nearer to having the margin does, and of those that
 * have it, the cheapest. The result is negative if the first wins.
 */
export function compareTrials(a: Trial, b: Trial, maxMissRate: number, leeway = 0): number {
  const [ours, theirs] = [shortfallsOf(a, maxMissRate, leeway), shortfallsOf(b, maxMissRate, leeway)];
  for (const [at, shortfall] of ours.entries()) if (shortfall !== theirs[at]) return shortfall - theirs[at];
  return energyOf(a.searched) - energyOf(b.searched) || a.searched.misses - b.searched.misses;
}

/** The margin guards against the search's own choice, so nobody should pay for it where the defaults do well enough. */
export function bestOf(found: Trial, defaults: Trial, maxMissRate: number): Trial {
  return meetsBoundThroughout(defaults, maxMissRate) && gainOf(found.searched, defaults.searched) <= 0
    ? defaults
    : found;
}

export function verdictOf(best: Trial, defaults: Trial, maxMissRate: number): Verdict {
  if (!meetsBound(best.searched, maxMissRate)) return 'bound-not-met';
  if (best.heldOut && !meetsBound(best.heldOut, maxMissRate)) return 'misses-held-out';
  if (best.policy === defaults.policy) return 'defaults-are-best';
  if (!best.heldOut || !defaults.heldOut) return 'unchecked';
  const leastGain = LEAST_KEPT_SHARE * Math.max(gainOf(best.searched, defaults.searched), 0);
  const isNoGain = meetsBoundThroughout(defaults, maxMissRate) && gainOf(best.heldOut, defaults.heldOut) <= leastGain;
  return isNoGain ? 'no-gain-held-out' : 'holds';
}

/** Whether the best setting has been shown to meet the bound on frames that the search did not see, and is worth having. */
export function hasHeld({ verdict, best }: { verdict: Verdict; best: Trial }): boolean {
  return best.heldOut !== undefined && (verdict === 'holds' || verdict === 'defaults-are-best');
}
