/**
 * What a unit of work takes on each kind of core, as the frames that have run there show. A core's stated capacity is
 * only a start: an A55 takes 1.8 times an A76's cycles on an H.264 I frame, and 3 times on a B frame.
 */

import { least, maxIndex, sum } from 'd3-array';
import { type Outcome, workScale } from '../part.js';
import { exp, log, towards, within } from './arithmetic.js';

export interface Speed {
  readonly cyclesPerWork: number;
  /** The time in memory, which no clock shortens. */
  readonly memoryPerWorkS: number;
  /** What to multiply times by, to be safe on a core that has hardly run this type of frame. */
  readonly doubt: number;
}

/** One type of frame on one kind of core. */
interface Experience {
  cyclesPerWork: number;
  memoryPerWorkS: number | undefined;
  /** The frames that it has run, counting parts of frames, and its share of the recent ones. */
  frames: number;
  recentShare: number;
  /** The sum of the squares of the changes in that share, which are all that tell one core's speed from another's. */
  evidence: number;
}

/** An untried core may be slower than it is stated to be, by this power of its ratio to the usual core's capacity. */
const DOUBT_POWER = 0.45;
/** The stated capacity counts as this much evidence, and no more than `most` is kept, so that a speed can drift. */
const EVIDENCE = { prior: 0.1, most: 5, leastChange: 0.1 } as const;
/** One frame changes the logarithm of a speed by this much at most. */
const MOST_CORRECTION = 0.5;
const WEIGHTS = { share: 0.35, memory: 0.2 } as const;

export class CoreSpeeds {
  private readonly byType = new Map<string, Experience[]>();
  private latest: readonly Experience[];
  private frames = 0;

  /** A unit of work is a cycle of a core of capacity 1. */
  constructor(private readonly capacities: readonly number[]) {
    this.latest = capacities.map((capacity) => untried({ cyclesPerWork: 1 / capacity, memoryPerWorkS: undefined }));
  }

  /** By core. A new type starts from the frame before it. */
  speedsOf(type: string): Speed[] {
    const { capacities } = this;
    const all = this.byType.get(type) ?? this.latest;
    const usual = maxIndex(all, ({ frames }) => frames);
    return all.map(({ cyclesPerWork, memoryPerWorkS = all[usual].memoryPerWorkS ?? 0, frames }, core) => {
      const ratio = capacities[core] / capacities[usual];
      const ignorance = Math.max(Math.min(all[usual].frames, 1) - frames, 0);
      const doubt = ignorance > 0 ? exp(DOUBT_POWER * ignorance * log(Math.max(ratio, 1 / ratio))) : 1;
      return { cyclesPerWork, memoryPerWorkS, doubt };
    });
  }

  /** Takes in a frame that ran for `cycles` on each core, and returns its work. */
  learn(type: string, cycles: readonly number[], outcome: Outcome, predictedWork: number | undefined): number {
    const speeds = this.speedsOf(type);
    const isKnown = this.byType.has(type);
    const all = this.byType.get(type) ?? this.latest.map(untried);
    this.byType.set(type, all);
    this.latest = all;
    const workOn = (core: number): number => cycles[core] / all[core].cyclesPerWork;
    const doneWork = (): number => sum(all, (_, core) => workOn(core));
    if (doneWork() === 0) return 0;
    const shares = all.map((_, core) => workOn(core) / doneWork());

    // More time in memory than was expected delays a frame as more work would.
    const { memoryS = 0, frequencyHz } = outcome;
    const expectedMemoryS = sum(speeds, ({ memoryPerWorkS }, core) => memoryPerWorkS * workOn(core));
    const cyclesS = outcome.cycles / frequencyHz;
    const isCold = this.frames++ < 2;
    const scale = workScale(outcome) * (isCold ? 1 : (cyclesS + memoryS) / (cyclesS + expectedMemoryS));

    if (isKnown && predictedWork !== undefined && !isCold)
      correctNewcomer(all, shares, log(scale * doneWork()) - log(predictedWork));
    const memoryPerWorkS = memoryS / doneWork();
    for (const [core, own] of all.entries()) {
      if (shares[core] >= 0.5) {
        const weight = isCold || own.frames < 0.5 ? 1 : WEIGHTS.memory;
        own.memoryPerWorkS = towards(speeds[core].memoryPerWorkS, memoryPerWorkS, weight);
      }
      own.recentShare = towards(own.recentShare, shares[core], isKnown && !isCold ? WEIGHTS.share : 1);
      own.frames += shares[core];
    }
    // What the new estimate of the memory time covers is no longer counted as work.
    const coveredS = sum(this.speedsOf(type), (speed, core) => speed.memoryPerWorkS * workOn(core));
    return (workScale(outcome) * doneWork() * (cyclesS + memoryS)) / (cyclesS + coveredS);
  }
}

function untried({ cyclesPerWork, memoryPerWorkS }: Pick<Experience, 'cyclesPerWork' | 'memoryPerWorkS'>): Experience {
  return { cyclesPerWork, memoryPerWorkS, frames: 0, recentShare: 0, evidence: 0 };
}

/** Where a frame ran on other cores than usual, the least known of them is blamed for the error of prediction. */
function correctNewcomer(all: readonly Experience[], shares: readonly number[], error: number): void {
  const changes = all.map((own, core) => ({ own, change: shares[core] - own.recentShare }));
  const moved = changes.filter(({ change }) => Math.abs(change) > EVIDENCE.leastChange);
  const newcomer = least(moved, ({ own }) => own.frames);
  if (!newcomer) return;
  const { own, change } = newcomer;
  own.evidence = Math.min(own.evidence + change * change, EVIDENCE.most);
  own.cyclesPerWork *= exp(within(MOST_CORRECTION, (error * change) / (own.evidence + EVIDENCE.prior)));
}
