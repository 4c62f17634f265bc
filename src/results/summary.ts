import { group, least, sum } from 'd3-array';
import { isEnergyOracle } from '../policy/parse.js';
import { isIdealPolicy } from '../policy/traits.js';
import { unfinishedRatioOf } from './dropped-work.js';
import type { FrameResult, RunSummary, RunView } from './format.js';

/**
 * Percentiles of lateness over all frames, by the nearest rank. A frame that was in time, or dropped, counts as zero.
 */
function latenessOf(lateS: Float64Array, frames: number): RunSummary['latenessS'] {
  const at = (percent: number): number => lateS[Math.ceil((percent * frames) / 100) - 1 - (frames - lateS.length)] ?? 0;
  return { p50: at(50), p95: at(95), p99: at(99), max: at(100) };
}

const plus = (total: number | undefined, value: number | undefined, weight = 1): number | undefined =>
  value === undefined ? total : (total ?? 0) + value * weight;

/** Sums up a run. A measure that the frames lack is left out. */
export function summarize(frames: Iterable<FrameResult>, energyByUnitJ: Readonly<Record<string, number>>): RunSummary {
  const totals: Partial<FrameResult> = {};
  const unfinished: Pick<RunSummary, 'unfinishedJ' | 'unfinishedS'> = {};
  const lateS: number[] = [];
  let [count, cycles, timeS, misses, missRun, longestMissRun] = [0, 0, 0, 0, 0, 0];
  for (const frame of frames) {
    count++;
    cycles += frame.cycles;
    timeS += frame.timeS;
    totals.instructions = plus(totals.instructions, frame.instructions);
    totals.stallS = plus(totals.stallS, frame.stallS);
    totals.meanWindow = plus(totals.meanWindow, frame.meanWindow, frame.cycles);
    totals.meanAlus = plus(totals.meanAlus, frame.meanAlus, frame.cycles);
    totals.meanFpus = plus(totals.meanFpus, frame.meanFpus, frame.cycles);
    misses += Number(frame.missed);
    missRun = frame.missed ? missRun + 1 : 0;
    longestMissRun = Math.max(longestMissRun, missRun);
    if (frame.dropped) {
      unfinished.unfinishedJ = plus(unfinished.unfinishedJ, frame.energyJ, unfinishedRatioOf(frame));
      unfinished.unfinishedS = plus(unfinished.unfinishedS, frame.timeS, unfinishedRatioOf(frame));
    } else if (frame.missed) lateS.push(frame.timeS - frame.deadlineS);
  }
  const overCycles = (total: number | undefined): number | undefined => (total === undefined ? total : total / cycles);
  const energyJ = sum(Object.values(energyByUnitJ));
  const busyJ = energyJ - energyByUnitJ.idle;
  return {
    frames: count,
    instructions: totals.instructions,
    cycles,
    ipc: overCycles(totals.instructions),
    timeS,
    stallS: totals.stallS,
    energyJ,
    energyByUnitJ,
    misses,
    missRate: misses / count,
    latenessS: latenessOf(Float64Array.from(lateS).sort(), count),
    longestMissRun,
    ...unfinished,
    meanWindow: overCycles(totals.meanWindow),
    meanAlus: overCycles(totals.meanAlus),
    meanFpus: overCycles(totals.meanFpus),
    meanPowerW: busyJ / timeS,
    edpJs: busyJ * timeS,
  };
}

/** A policy's energy and misses, summed over the streams that ran together. */
export interface PolicyTotal {
  readonly policy: string;
  readonly energyJ: number;
  readonly misses: number;
}

export interface OracleCheck {
  /** The cheapest of the oracles that miss least. */
  readonly oracle: PolicyTotal;
  /** The best real policy, if it misses fewer frames, or as many with less energy. The oracle is then no bound. */
  readonly beatenBy?: PolicyTotal;
}

/** Energies that are closer than this share differ only by rounding. */
const ENERGY_ROUNDING = 1e-9;

function totalsOf(runs: readonly RunView[]): PolicyTotal[] {
  return [...group(runs, ({ policy }) => policy)].map(([policy, own]) => ({
    policy,
    energyJ: sum(own, ({ summary }) => summary.energyJ),
    misses: sum(own, ({ summary }) => summary.misses),
  }));
}

/** Checks the best oracle, if there is one, of one workload's runs or of streams that ran together. */
export function checkOracle(runs: readonly RunView[]): OracleCheck | undefined {
  const totals = totalsOf(runs);
  const bestOf = (isWanted: (policy: string) => boolean): PolicyTotal | undefined =>
    least(
      totals.filter(({ policy }) => isWanted(policy)),
      (a: PolicyTotal, b: PolicyTotal) => a.misses - b.misses || a.energyJ - b.energyJ,
    );
  const oracle = bestOf(isEnergyOracle);
  const real = bestOf((policy) => !isIdealPolicy(policy));
  if (!oracle || !real) return oracle && { oracle };
  const isCheaper = real.energyJ < oracle.energyJ * (1 - ENERGY_ROUNDING);
  const isBeaten = real.misses < oracle.misses || (real.misses === oracle.misses && isCheaper);
  return isBeaten ? { oracle, beatenBy: real } : { oracle };
}

/**
 * Measures one workload's runs from its best oracle, if that is a bound. Streams that ran together spend one device's
 * energy, so each policy has one gap for all of them.
 */
export function withOracleGaps<Run extends RunView>(runs: readonly Run[]): { oracle?: string; runs: Run[] } {
  const check = checkOracle(runs);
  // No share can be taken of zero energy.
  if (!check || check.beatenBy || check.oracle.energyJ === 0) return { runs: [...runs] };
  const gaps = new Map(totalsOf(runs).map(({ policy, energyJ }) => [policy, energyJ / check.oracle.energyJ - 1]));
  return {
    oracle: check.oracle.policy,
    runs: runs.map((run) => ({ ...run, summary: { ...run.summary, oracleGap: gaps.get(run.policy) } })),
  };
}

export function ranTogether(runs: readonly RunView[]): boolean {
  return runs.some(({ summary }) => (summary.device?.streams ?? 1) > 1);
}
