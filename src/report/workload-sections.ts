/** Sections about one workload. */

import type { Results, RunResult, RunSummary, WorkloadResult } from '../study/results.js';
import { comparisonColumns } from './comparisons.js';
import { signedPercent, withUnit } from './format.js';
import { inputNotes } from './input-notes.js';
import { type Column, ifKnown, rankByEnergy, type Section, tabulate } from './sections.js';
import { showsSpeed } from './study-sections.js';

const PROFILING_NOTE = 'Profiling is the energy spent before these frames, and is not counted in the rest.';

function energySection(workload: WorkloadResult, runs: readonly RunResult[], withSpeed: boolean): Section {
  const columns: Column<RunResult>[] = [
    ['Policy', ({ policy }) => policy],
    ['Energy', ({ summary }) => withUnit(summary.energyJ, 'J')],
    ...comparisonColumns((run: RunResult) => ({ runs: [run], pool: runs }), withSpeed),
    ['Missed', ({ summary }) => `${summary.misses}`],
    ['Oracle gap', ({ summary }) => ifKnown(summary.oracleGap, signedPercent)],
    ['IPC', ({ summary }) => summary.ipc.toFixed(2)],
    ['Clock', ({ summary }) => withUnit(summary.cycles / summary.timeS, 'Hz')],
    ['Window', ({ summary }) => summary.meanWindow.toFixed(0)],
    ['ALUs', ({ summary }) => summary.meanAlus.toFixed(1)],
    ['FPUs', ({ summary }) => summary.meanFpus.toFixed(1)],
    ['Profiling', ({ profiling }) => ifKnown(profiling, ({ energyJ }) => withUnit(energyJ, 'J'))],
  ];
  return {
    title: workload.name,
    notes: [...inputNotes(workload), ...(runs.some(({ profiling }) => profiling) ? [PROFILING_NOTE] : [])],
    ...rankByEnergy(runs, columns, ({ summary }) => summary.energyJ),
  };
}

function shareColumns(
  runs: readonly RunResult[],
  timesOf: (summary: RunSummary) => RunSummary['timeInModeS'],
  prefix: string,
): Column<RunResult>[] {
  const keys = new Set(runs.flatMap(({ summary }) => Object.keys(timesOf(summary) ?? {})));
  return [...keys]
    .sort()
    .map((key) => [
      `${prefix} ${key}`,
      ({ summary }) =>
        ifKnown(timesOf(summary), (timesS) => `${((100 * (timesS[key] ?? 0)) / summary.timeS).toFixed(0)}%`),
    ]);
}

function residencySection({ name }: WorkloadResult, runs: readonly RunResult[]): Section {
  const columns: Column<RunResult>[] = [
    ['Policy', ({ policy }) => policy],
    ['Power', ({ summary }) => withUnit(summary.meanPowerW, 'W')],
    ['EDP', ({ summary }) => withUnit(summary.edpJs, 'J·s')],
    ...shareColumns(runs, ({ timeAtLevelS }) => timeAtLevelS, 'Level'),
    ['Level switches', ({ summary }) => ifKnown(summary.levelSwitches, String)],
    ...shareColumns(runs, ({ timeInModeS }) => timeInModeS, 'In'),
    ['Mode switches', ({ summary }) => ifKnown(summary.modeSwitches, String)],
    ['Episodes', ({ summary }) => ifKnown(summary.runaheadEpisodes, String)],
  ];
  return { title: `${name}, levels and modes`, notes: ['Shares are of the busy time.'], ...tabulate(runs, columns) };
}

export function workloadSections(results: Results, workload: WorkloadResult): Section[] {
  const runs = results.runs.filter((run) => run.workload === workload.name);
  const withSpeed = showsSpeed(results);
  return [energySection(workload, runs, withSpeed), ...(withSpeed ? [residencySection(workload, runs)] : [])];
}
