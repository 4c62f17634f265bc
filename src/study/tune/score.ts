/** Splits a trial's frames into the searched and the held-out, and says which of two trials is the better. */

import { max, sum } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { percent, plural } from '../../base/format.js';
import type { FrameResult, WorkloadResult } from '../../results/format.js';
import type { Score, Trial, Verdict } from './format.js';

/** The frames of each workload under one policy. */
export type Played = readonly Iterable<Pick<FrameResult, 'energyJ' | 'missed'>>[];

/** A clip's first `searched` frames are searched on, and the rest held out, however often the clip is repeated. */
export interface Split {
  readonly clipFrames: number;
  readonly searched: number;
}

type Tally = { frames: number; energyJ: number; misses: number };

/** Sums in another order differ by rounding, which must not decide between two settings. */
const ENERGY_DIGITS = 10;
/** A gain holds if more than this share of it is left. One made only while a governor starts up leaves next to none. */
const LEAST_KEPT_SHARE = 0.1;

const energyOf = ({ energyJ }: Score): number => Number(energyJ.toPrecision(ENERGY_DIGITS));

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
  };
}

export function trialOf(policy: string, played: Played, splits: readonly Split[]): Trial {
  const [all, searched, heldOut] = [0, 1, 2].map(() => played.map((): Tally => ({ frames: 0, energyJ: 0, misses: 0 })));
  for (const [workload, frames] of played.entries()) {
    const split = splits[workload];
    for (const { energyJ, missed } of frames) {
      const own = all[workload].frames % split.clipFrames < split.searched ? searched : heldOut;
      for (const tally of [all[workload], own[workload]]) {
        tally.frames++;
        tally.energyJ += energyJ;
        tally.misses += Number(missed);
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

export function meetsBound({ worstMissRate }: Score, maxMissRate: number): boolean {
  return worstMissRate <= maxMissRate;
}

/** Within the bound, less energy wins. Beyond it, fewer misses do. The result is negative if the first wins. */
export function compareScores(a: Score, b: Score, maxMissRate: number): number {
  const excess = ({ worstMissRate }: Score): number => Math.max(worstMissRate - maxMissRate, 0);
  return excess(a) - excess(b) || energyOf(a) - energyOf(b) || a.misses - b.misses;
}

export function verdictOf(best: Trial, defaults: Trial, maxMissRate: number): Verdict {
  if (!meetsBound(best.searched, maxMissRate)) return 'bound-not-met';
  if (best.heldOut && !meetsBound(best.heldOut, maxMissRate)) return 'misses-held-out';
  if (best.policy === defaults.policy) return 'defaults-are-best';
  if (!best.heldOut || !defaults.heldOut) return 'unchecked';
  const gainOf = (own: Score, usual: Score): number => 1 - energyOf(own) / energyOf(usual);
  const leastGain = LEAST_KEPT_SHARE * Math.max(gainOf(best.searched, defaults.searched), 0);
  const isNoGain = meetsBound(defaults.heldOut, maxMissRate) && gainOf(best.heldOut, defaults.heldOut) <= leastGain;
  return isNoGain ? 'no-gain-held-out' : 'holds';
}
