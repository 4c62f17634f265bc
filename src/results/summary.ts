import { group, least, sum } from 'd3-array';
import { isEnergyOracle } from '../policy/parse.js';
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
    if (frame.missed && !frame.dropped) lateS.push(frame.timeS - frame.deadlineS);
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
    meanWindow: overCycles(totals.meanWindow),
    meanAlus: overCycles(totals.meanAlus),
    meanFpus: overCycles(totals.meanFpus),
    meanPowerW: busyJ / timeS,
    edpJs: busyJ * timeS,
  };
}

/** Measures one workload's runs from its best oracle, if there is one: the cheapest of those that miss least. */
export function withOracleGaps<Run extends RunView>(runs: readonly Run[]): { oracle?: string; runs: Run[] } {
  const oracle = least(
    runs.filter(({ policy }) => isEnergyOracle(policy)),
    (a: Run, b: Run) => a.summary.misses - b.summary.misses || a.summary.energyJ - b.summary.energyJ,
  );
  if (!oracle) return { runs: [...runs] };
  const gapOf = ({ energyJ }: RunSummary): number => energyJ / oracle.summary.energyJ - 1;
  return {
    oracle: oracle.policy,
    runs: runs.map((run) => ({ ...run, summary: { ...run.summary, oracleGap: gapOf(run.summary) } })),
  };
}

/** Streams that ran together spend one device's energy, so each policy has one gap for all of them. */
export function withSharedOracleGaps<Run extends RunView>(runs: readonly Run[]): { oracle?: string; runs: Run[] } {
  const totals = [...group(runs, ({ policy }) => policy).values()].map((own) => {
    const total = (key: 'energyJ' | 'misses'): number => sum(own, ({ summary }) => summary[key]);
    return { ...own[0], summary: { ...own[0].summary, energyJ: total('energyJ'), misses: total('misses') } };
  });
  const { oracle, runs: measured } = withOracleGaps(totals);
  const gapOf = (policy: string): number | undefined =>
    measured.find((run) => run.policy === policy)?.summary.oracleGap;
  return { oracle, runs: runs.map((run) => ({ ...run, summary: { ...run.summary, oracleGap: gapOf(run.policy) } })) };
}

export function ranTogether(runs: readonly RunView[]): boolean {
  return runs.some(({ summary }) => (summary.device?.streams ?? 1) > 1);
}
