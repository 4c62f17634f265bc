/**
 * Each policy's record over a set of workloads. Every workload weighs the same, whatever its size, but the energies of
 * streams that ran together add up.
 */

import { greatest, group, max, mean, sum } from 'd3-array';
import { namesWith } from '../policy/registry.js';
import { isIdealPolicy } from '../policy/traits.js';
import { energyWithDroppedWorkJ } from './dropped-work.js';
import type { Pair } from './figures.js';
import type { RunSummary, RunView } from './format.js';
import { ranTogether } from './summary.js';

/** The name of the baseline policy, which savings are measured against, if the runs include it. */
export function basePolicyOf(runs: readonly RunView[]): string | undefined {
  return namesWith('baseline').find((name) => runs.some(({ policy }) => policy === name));
}

/** The run that a workload's energies are shares of: its base run, or else its costliest. */
export function referenceRun(runs: readonly RunView[], workload: string): RunView | undefined {
  const base = basePolicyOf(runs);
  const own = runs.filter((run) => run.workload === workload);
  return own.find(({ policy }) => policy === base) ?? greatest(own, ({ summary }) => summary.energyJ);
}

export function referenceName(runs: readonly RunView[]): string {
  return basePolicyOf(runs) ?? 'the costliest policy';
}

export interface Standing {
  readonly policy: string;
  readonly runs: readonly RunView[];
  /** Each run's summary, with that of its reference. */
  readonly pairs: readonly Pair[];
  readonly relativeEnergy: number;
  /** The same, with dropped frames charged as if they had been finished. Advice goes by this. */
  readonly relativeCost: number;
  readonly misses: number;
  readonly frames: number;
  readonly missRate: number;
  readonly worstMissRate: number;
  readonly oracleGap?: number;
  /** Whether the policy is an oracle, or needs hardware that could not be built. */
  readonly isIdeal: boolean;
}

/** Returns 1 if the whole is zero, since then both runs spent nothing. */
export function shareOf(part: number, whole: number): number {
  return whole > 0 ? part / whole : 1;
}

/** Compares energy or time per frame, since a sweep may vary the number of frames. */
export const perFrameShare =
  (key: 'energyJ' | 'timeS') =>
  (ours: RunSummary, other: RunSummary): number =>
    shareOf(ours[key] / ours.frames, other[key] / other.frames);

export function meanClockHz({ cycles, timeS, stallS = 0 }: RunSummary): number {
  return cycles / (timeS - stallS);
}

export function meanOver(pairs: readonly Pair[], measure: (...pair: Pair) => number | undefined): number {
  return mean(pairs, (pair) => measure(...pair)) ?? Number.NaN;
}

/** The standing of one policy's runs, each compared with its workload's reference run in `pool`. */
export function standingOf(runs: readonly RunView[], pool: readonly RunView[]): Standing {
  const [{ policy }] = runs;
  const summaries = runs.map(({ summary }) => summary);
  const pairs = runs.map((run): Pair => [run.summary, (referenceRun(pool, run.workload) ?? run).summary]);
  const relative = (energyOf: (summary: RunSummary) => number): number =>
    ranTogether(runs)
      ? shareOf(
          sum(pairs, ([ours]) => energyOf(ours)),
          sum(pairs, ([, other]) => other.energyJ),
        )
      : meanOver(pairs, (ours, other) => shareOf(energyOf(ours), other.energyJ));
  return {
    policy,
    runs,
    pairs,
    relativeEnergy: relative(({ energyJ }) => energyJ),
    relativeCost: relative(energyWithDroppedWorkJ),
    misses: sum(summaries, ({ misses }) => misses),
    frames: sum(summaries, ({ frames }) => frames),
    missRate: meanOver(pairs, ({ missRate }) => missRate),
    worstMissRate: max(summaries, ({ missRate }) => missRate) ?? 0,
    oracleGap: mean(summaries, ({ oracleGap }) => oracleGap),
    isIdeal: isIdealPolicy(policy),
  };
}

/** Each policy's standing, in the order of the runs. */
export function standingsOf(runs: readonly RunView[], pool: readonly RunView[] = runs): Standing[] {
  return [...group(runs, ({ policy }) => policy).values()].map((own) => standingOf(own, pool));
}

/** Each policy's standing, with the least energy first. */
export function rankingOf(runs: readonly RunView[]): Standing[] {
  return standingsOf(runs).sort((a, b) => a.relativeEnergy - b.relativeEnergy);
}

/** The real policies that no other real one beats in energy or in misses without losing in the other. */
export function paretoFront(standings: readonly Standing[]): Standing[] {
  const real = standings.filter(({ isIdeal }) => !isIdeal);
  const beats = (a: Standing, b: Standing): boolean =>
    a.relativeEnergy <= b.relativeEnergy &&
    a.missRate <= b.missRate &&
    (a.relativeEnergy < b.relativeEnergy || a.missRate < b.missRate);
  return real.filter((one) => !real.some((other) => beats(other, one))).sort((a, b) => a.missRate - b.missRate);
}
