/** Tables about one workload each. */

import { withUnit } from '../../base/format.js';
import type { ResultsView, RunSummary, WorkloadResult } from '../../results/format.js';
import { meanClockHz, rankingOf, type Standing, standingsOf } from '../../results/standings.js';
import { ranTogether } from '../../results/summary.js';
import { markedPolicies } from '../advice/marks.js';
import { type Column, ifKnown, numberColumn, type Table, type Term, tabulate } from '../table.js';
import {
  comparisonColumns,
  gapColumn,
  lowRateColumns,
  missedColumn,
  policyColumn,
  powerColumn,
  showsSpeed,
} from './columns.js';
import { placementTables } from './device-tables.js';
import { inputNotes } from './input-notes.js';
import { MODE_SWITCHES } from './study-tables.js';

const PROFILING_NOTE = 'Profiling is energy spent before these frames, and is not counted in the rest.';

function summaryColumn(
  term: Term,
  measure: (summary: RunSummary) => number | undefined,
  format: string | number,
): Column<Standing> {
  const text = (value: number): string =>
    typeof format === 'string' ? withUnit(value, format) : value.toFixed(format);
  return numberColumn(term, ({ runs }) => measure(runs[0].summary), text);
}

export function energyTable(results: ResultsView, workload: WorkloadResult, ranking: readonly Standing[]): Table {
  const hasProfiling = ranking.some(({ runs }) => runs[0].profiling);
  const marked = markedPolicies(results, ranking);
  const notes = [...inputNotes(workload), ...(hasProfiling ? [PROFILING_NOTE] : []), ...marked.legend];
  return tabulate(workload.name, notes, ranking, [
    marked.column,
    summaryColumn(
      ['Energy', 'Of all the frames, in joules (1 J = 1,000 mJ = 1,000,000 µJ).'],
      ({ energyJ }) => energyJ,
      'J',
    ),
    ...(ranTogether(results.runs) ? [] : [powerColumn]),
    ...comparisonColumns(results),
    missedColumn,
    ...(ranTogether(results.runs) ? [] : [gapColumn]),
    ...lowRateColumns(results),
    summaryColumn(['IPC', 'Operations retired in a cycle.'], ({ ipc }) => ipc, 2),
    summaryColumn(['Clock', 'The mean frequency: cycles over busy time.'], meanClockHz, 'Hz'),
    summaryColumn(
      ['Window', 'Entries of the instruction window that were powered, averaged over busy cycles.'],
      ({ meanWindow }) => meanWindow,
      0,
    ),
    summaryColumn(['ALUs', 'Integer units that were powered, likewise.'], ({ meanAlus }) => meanAlus, 1),
    summaryColumn(['FPUs', 'Floating-point units that were powered, likewise.'], ({ meanFpus }) => meanFpus, 1),
    numberColumn(
      ['Profiling', 'Energy spent on trying each configuration before the run.'],
      ({ runs }) => runs[0].profiling?.energyJ,
      (energyJ) => withUnit(energyJ, 'J'),
    ),
  ]);
}

function shareColumns(
  standings: readonly Standing[],
  key: 'timeAtLevelS' | 'timeInModeS',
  termOf: (name: string) => Term,
): Column<Standing>[] {
  const names = new Set(standings.flatMap(({ runs }) => Object.keys(runs[0].summary[key] ?? {})));
  return [...names].sort().map((name) =>
    numberColumn(
      termOf(name),
      ({ runs: [{ summary }] }) => ifKnown(summary[key], (timesS) => (timesS[name] ?? 0) / summary.timeS),
      (share) => `${(100 * share).toFixed(0)}%`,
    ),
  );
}

function residencyTable({ name }: WorkloadResult, standings: readonly Standing[]): Table {
  return tabulate(`${name}, levels and modes`, ['Shares are of the busy time.'], standings, [
    policyColumn,
    summaryColumn(['Power', 'Busy energy over busy time, in watts.'], ({ meanPowerW }) => meanPowerW, 'W'),
    summaryColumn(['EDP', 'Busy energy times busy time, in joule-seconds.'], ({ edpJs }) => edpJs, 'J·s'),
    ...shareColumns(standings, 'timeAtLevelS', (level) => [
      `Level ${level}`,
      `Time at size ${level} of the reorder buffer and both queues; 1 is the smallest.`,
    ]),
    summaryColumn(['Level switches', 'Changes between those sizes.'], ({ levelSwitches }) => levelSwitches, 0),
    ...shareColumns(standings, 'timeInModeS', (mode) => [`In ${mode}`, `Time in the mode ${mode}.`]),
    summaryColumn(MODE_SWITCHES, ({ modeSwitches }) => modeSwitches, 0),
    summaryColumn(
      ['Episodes', 'Times that runahead ran ahead of a missing load.'],
      ({ runaheadEpisodes }) => runaheadEpisodes,
      0,
    ),
  ]);
}

function latenessTable({ name }: WorkloadResult, late: readonly Standing[]): Table {
  const percentile = (heading: string, key: 'p50' | 'p95' | 'p99' | 'max', meaning: string): Column<Standing> =>
    summaryColumn([heading, meaning], ({ latenessS }) => latenessS?.[key], 's');
  return tabulate(`${name}, lateness`, ['Over all frames; those in time or dropped count as 0.'], late, [
    policyColumn,
    missedColumn,
    percentile('p50', 'p50', 'Half of the frames were no later than this.'),
    percentile('p95', 'p95', '95% of them were no later than this.'),
    percentile('p99', 'p99', '99% of them were no later than this.'),
    percentile('Worst', 'max', 'How late the latest frame was.'),
    summaryColumn(['In a row', 'The longest run of missed frames.'], ({ longestMissRun }) => longestMissRun, 0),
  ]);
}

export function workloadTables(results: ResultsView): Table[] {
  return results.workloads.flatMap((workload) => {
    const runs = results.runs.filter((run) => run.workload === workload.name);
    const residency = showsSpeed(results) ? [residencyTable(workload, standingsOf(runs))] : [];
    const ranking = rankingOf(runs);
    const late = ranking.filter(({ misses }) => misses > 0);
    return [
      energyTable(results, workload, ranking),
      ...placementTables(workload, ranking),
      ...(late.length > 0 ? [latenessTable(workload, late)] : []),
      ...residency,
    ];
  });
}
