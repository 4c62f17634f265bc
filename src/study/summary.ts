import { least, sum } from 'd3-array';
import { isEnergyOracle } from '../policy/parse.js';
import type { FrameResult, RunResult, RunSummary } from './results.js';

/** By the nearest rank, over all frames. One that was in time, or dropped, counts as zero. */
function latenessOf(frames: readonly FrameResult[]): RunSummary['latenessS'] {
  const lateS = Float64Array.from(
    frames.filter(({ missed, dropped }) => missed && !dropped),
    ({ timeS, deadlineS }) => timeS - deadlineS,
  ).sort();
  const at = (percent: number): number =>
    lateS[Math.ceil((percent * frames.length) / 100) - 1 - (frames.length - lateS.length)] ?? 0;
  return { p50: at(50), p95: at(95), p99: at(99), max: at(100) };
}

function longestMissRun(frames: readonly FrameResult[]): number {
  let [run, longest] = [0, 0];
  for (const { missed } of frames) {
    run = missed ? run + 1 : 0;
    longest = Math.max(longest, run);
  }
  return longest;
}

/** What the frames do not know is left out. */
export function summarize(frames: readonly FrameResult[], energyByUnitJ: Readonly<Record<string, number>>): RunSummary {
  const total = (key: 'instructions' | 'stallS'): number | undefined =>
    frames[0][key] === undefined ? undefined : sum(frames, (frame) => frame[key]);
  const instructions = total('instructions');
  const cycles = sum(frames, (frame) => frame.cycles);
  const overCycles = (key: 'meanWindow' | 'meanAlus' | 'meanFpus'): number | undefined =>
    frames[0][key] === undefined ? undefined : sum(frames, (frame) => (frame[key] ?? 0) * frame.cycles) / cycles;
  const misses = sum(frames, (frame) => Number(frame.missed));
  const energyJ = sum(Object.values(energyByUnitJ));
  const timeS = sum(frames, (frame) => frame.timeS);
  const busyJ = energyJ - energyByUnitJ.idle;
  return {
    frames: frames.length,
    instructions,
    cycles,
    ipc: instructions === undefined ? undefined : instructions / cycles,
    timeS,
    stallS: total('stallS'),
    energyJ,
    energyByUnitJ,
    misses,
    missRate: misses / frames.length,
    latenessS: latenessOf(frames),
    longestMissRun: longestMissRun(frames),
    meanWindow: overCycles('meanWindow'),
    meanAlus: overCycles('meanAlus'),
    meanFpus: overCycles('meanFpus'),
    meanPowerW: busyJ / timeS,
    edpJs: busyJ * timeS,
  };
}

/** Measures one workload's runs from its best oracle, if there is one: the cheapest of those that miss least. */
export function withOracleGaps(runs: readonly RunResult[]): { oracle?: string; runs: RunResult[] } {
  const oracle = least(
    runs.filter(({ policy }) => isEnergyOracle(policy)),
    (a: RunResult, b: RunResult) => a.summary.misses - b.summary.misses || a.summary.energyJ - b.summary.energyJ,
  );
  if (!oracle) return { runs: [...runs] };
  const gapOf = ({ energyJ }: RunSummary): number => energyJ / oracle.summary.energyJ - 1;
  return {
    oracle: oracle.policy,
    runs: runs.map((run) => ({ ...run, summary: { ...run.summary, oracleGap: gapOf(run.summary) } })),
  };
}
