/** The history of many results, in the order given. */

import { group } from 'd3-array';
import { writeOutputs } from '../../base/files/output-folder.js';
import { plural, signedPercent, withUnit } from '../../base/format.js';
import { SUMMARY_KEYS } from '../../results/compare/changes.js';
import { differenceNotes, differencesBetween } from '../../results/compare/differences.js';
import type { ResultsView, RunSummary, RunView } from '../../results/format.js';
import { renamed, renameNote, renamesBetween } from '../../results/renames.js';
import type { Axis, Series } from '../charts/chart.js';
import { csvLine } from '../csv.js';
import { type Block, type Document, type Figure, figure } from '../document.js';
import { terminalLines, terminalTable } from '../grid.js';
import { HISTORY_SET } from '../output-sets.js';
import { numberColumn, reworded, type Table, tabulate, textColumn } from '../table.js';
import { documentFiles } from '../write-reports.js';

export interface HistoryEntry {
  /** The entry's name, such as a commit or a date. */
  readonly label: string;
  readonly results: ResultsView;
}

/** An entry whose workloads have their latest names. */
interface Entry extends HistoryEntry {
  /** The old and the new name of each workload that was renamed since the entry before. */
  readonly renames: readonly (readonly [string, string])[];
}

const hasWorkload = (entries: readonly HistoryEntry[], name: string): boolean =>
  entries.some(({ results }) => results.workloads.some((workload) => workload.name === name));

/** Gives each workload its latest name throughout. A name that is still in use later was not replaced. */
function underLatestNames(given: readonly HistoryEntry[]): Entry[] {
  let entries: Entry[] = [];
  for (const [at, entry] of given.entries()) {
    const newNames = new Set(
      entry.results.workloads.map(({ name }) => name).filter((name) => !hasWorkload(entries, name)),
    );
    const renames = new Map<string, string>();
    for (const { results } of newNames.size > 0 ? entries.toReversed() : []) {
      for (const [before, after] of renamesBetween(results, entry.results))
        if (!renames.has(before) && !hasWorkload(given.slice(at), before) && newNames.delete(after))
          renames.set(before, after);
    }
    entries = entries.map((earlier) => ({ ...earlier, results: renamed(earlier.results, renames) }));
    entries.push({ ...entry, renames: [...renames] });
  }
  return entries;
}

/** One workload and policy, in each entry that has it. */
type Track = readonly { readonly at: number; readonly run: RunView }[];

const energyPerFrame = ({ energyJ, frames }: RunSummary): number => energyJ / frames;

function tracksOf(entries: readonly HistoryEntry[]): Track[] {
  const samples = entries.flatMap(({ results }, at) => results.runs.map((run) => ({ at, run })));
  return [...group(samples, ({ run }) => JSON.stringify([run.workload, run.policy])).values()];
}

function changeNotes(entries: readonly Entry[]): string[] {
  return entries.slice(1).flatMap(({ label, results, renames }, before) => {
    const notes = differenceNotes(differencesBetween(entries[before].results, results));
    return [...renames.map(renameNote), ...notes].map((note) => `At ${label}: ${note}`);
  });
}

function trendTable(entries: readonly HistoryEntry[]): Table {
  const first = (track: Track): RunSummary => track[0].run.summary;
  const last = (track: Track): RunSummary => track[track.length - 1].run.summary;
  const joules = (value: number): string => withUnit(value, 'J');
  const note = `${plural(entries.length, 'result')}, from ${entries[0].label} to ${entries[entries.length - 1].label}.`;
  return tabulate<Track>('From first to last', [note], tracksOf(entries), [
    textColumn('Workload', ([{ run }]) => run.workload),
    textColumn('Policy', ([{ run }]) => run.policy),
    numberColumn(
      ['First', 'Energy a frame, in joules, in the first results that have the run.'],
      (track) => energyPerFrame(first(track)),
      joules,
    ),
    numberColumn(['Last', 'The same in the last.'], (track) => energyPerFrame(last(track)), joules),
    numberColumn(
      ['Change', 'From the first to the last.'],
      (track) => energyPerFrame(last(track)) / energyPerFrame(first(track)) - 1,
      (change) => signedPercent(change, 2),
    ),
    reworded(
      numberColumn(['Missed', 'Deadlines missed, first and last.'], (track) => last(track).misses, String),
      (track) => `${first(track).misses} → ${last(track).misses}`,
    ),
  ]);
}

function workloadFigures(tracks: readonly Track[], labels: readonly string[], file: string): Figure[] {
  const curves = (
    name: string,
    title: string,
    y: Axis,
    caption: string,
    measure: (summary: RunSummary, first: RunSummary) => number,
  ): Figure => {
    const series = tracks.map(
      (track, tone): Series => ({
        name: track[0].run.policy,
        tone,
        mark: 'curve',
        x: track.map(({ at }) => at),
        y: track.map(({ run }) => measure(run.summary, track[0].run.summary)),
      }),
    );
    const subject = tracks.length > 1 ? title : `${title} under ${series[0].name}`;
    return figure(
      `${file}-${name}`,
      {
        kind: 'plot',
        title: subject,
        x: { title: 'Results, in the order given', labels },
        y,
        series,
        isLow: name !== 'energy',
      },
      caption,
    );
  };
  // Policies differ by far more than a regression does, so each is drawn against its own start.
  const change =
    (key: 'energyJ' | 'cycles') =>
    (summary: RunSummary, first: RunSummary): number =>
      summary[key] / summary.frames / (first[key] / first.frames) - 1;
  const sinceFirst = { title: 'Change since the first results', unit: '%' };
  return [
    curves(
      'energy',
      'Energy a frame',
      sinceFirst,
      "Lower is better. Each policy's energy, against its own in the first results that have it.",
      change('energyJ'),
    ),
    curves('cycles', 'Cycles a frame', sinceFirst, 'The same for busy cycles.', change('cycles')),
    curves(
      'misses',
      'Miss rate',
      { title: 'Deadlines missed', unit: '%' },
      'Frames that were not done by their deadline.',
      ({ missRate }) => missRate,
    ),
  ];
}

function historyDocument(entries: readonly Entry[]): Document {
  const labels = entries.map(({ label }) => label);
  const byWorkload = [...group(tracksOf(entries), ([{ run }]) => run.workload)];
  const notes = changeNotes(entries).map((text): Block => ({ kind: 'paragraph', text }));
  return {
    title: 'Framewatt: history',
    opening: [trendTable(entries)],
    sections: [
      ...byWorkload.map(([title, tracks], index) => ({
        title,
        blocks: workloadFigures(tracks, labels, `history-${index + 1}`),
      })),
      ...(notes.length > 0 ? [{ title: 'What else changed', blocks: notes }] : []),
    ],
  };
}

function historyCsv(entries: readonly HistoryEntry[]): string {
  const keys = ['frames', ...Object.values(SUMMARY_KEYS)] as const;
  const rows = entries.flatMap(({ label, results }) =>
    results.runs.map(({ workload, policy, summary }) => [label, workload, policy, ...keys.map((key) => summary[key])]),
  );
  return [['results', 'workload', 'policy', ...keys], ...rows].map(csvLine).join('');
}

/** Renders the history for the terminal. There must be at least one entry. */
export function renderHistory(given: readonly HistoryEntry[]): string {
  const entries = underLatestNames(given);
  return terminalTable(trendTable(entries)) + terminalLines(changeNotes(entries));
}

/** Writes history.html, history.md with its charts, and history.csv. Returns their paths. */
export function writeHistory(given: readonly HistoryEntry[], directory: string): string[] {
  const entries = underLatestNames(given);
  return writeOutputs(directory, HISTORY_SET, {
    ...documentFiles('history', historyDocument(entries)),
    'history.csv': historyCsv(entries),
  });
}
