/** What a report says, apart from how it looks. Every string here is plain text. */

import type { Results, RunResult, WorkloadResult } from '../study/results.js';
import { percent, plural, signedPercent, withUnit } from './format.js';
import { inputNotes } from './input-notes.js';

export interface Row {
  readonly cells: readonly string[];
  /** Energy as a share of the table's largest. */
  readonly bar: number;
}

export interface Section {
  readonly title: string;
  readonly notes: readonly string[];
  /** The first column is text, and the others are numbers. */
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export interface Outline {
  readonly title: string;
  readonly setting: string;
  readonly ranking: Section;
  readonly workloads: readonly Section[];
  readonly terms: readonly (readonly [term: string, meaning: string])[];
}

const TERMS: Outline['terms'] = [
  ['Saving', 'Energy saved against base, the whole machine at its top frequency.'],
  ['Missed', 'Frames that took longer than their deadline.'],
  [
    'Oracle gap',
    "Energy above that of the study's best oracle, which knows each frame in advance. A policy that misses deadlines can come in below it.",
  ],
  ['IPC', 'Operations retired in a cycle.'],
  ['Clock', 'Cycles over busy time.'],
  ['Window, ALUs, FPUs', 'Window entries and units that were powered, averaged over busy cycles.'],
];

/** A column that has no value for this study is left out. */
type Column<Item> = readonly [heading: string, cell: (item: Item) => string | undefined];

function tabulate<Item>(
  items: readonly Item[],
  columns: readonly Column<Item>[],
  energyOf: (item: Item) => number,
): Pick<Section, 'columns' | 'rows'> {
  const shown = columns.filter(([, cell]) => cell(items[0]) !== undefined);
  const largest = Math.max(...items.map(energyOf));
  return {
    columns: shown.map(([heading]) => heading),
    rows: items
      .toSorted((a, b) => energyOf(a) - energyOf(b))
      .map((item) => ({ cells: shown.map(([, cell]) => cell(item) ?? ''), bar: energyOf(item) / largest })),
  };
}

function ifKnown(value: number | undefined, format: (value: number) => string): string | undefined {
  return value === undefined ? undefined : format(value);
}

function siblingsOf({ runs }: Results, workload: string): RunResult[] {
  return runs.filter((run) => run.workload === workload);
}

function savingOf(results: Results, run: RunResult): number | undefined {
  const base = siblingsOf(results, run.workload).find(({ policy }) => policy === 'base');
  return base && 1 - run.summary.energyJ / base.summary.energyJ;
}

const PROFILING_NOTE = 'Profiling is the energy spent before these frames, and is not counted in the rest.';

function workloadSection(results: Results, workload: WorkloadResult): Section {
  const runs = siblingsOf(results, workload.name);
  const hasProfiling = runs.some(({ profiling }) => profiling);
  const columns: Column<RunResult>[] = [
    ['Policy', ({ policy }) => policy],
    ['Energy', ({ summary }) => withUnit(summary.energyJ, 'J')],
    ['Saving', (run) => ifKnown(savingOf(results, run), percent)],
    ['Missed', ({ summary }) => `${summary.misses}`],
    ['Oracle gap', ({ summary }) => ifKnown(summary.oracleGap, signedPercent)],
    ['IPC', ({ summary }) => summary.ipc.toFixed(2)],
    ['Clock', ({ summary }) => withUnit(summary.cycles / summary.timeS, 'Hz')],
    ['Window', ({ summary }) => summary.meanWindow.toFixed(0)],
    ['ALUs', ({ summary }) => summary.meanAlus.toFixed(1)],
    ['FPUs', ({ summary }) => summary.meanFpus.toFixed(1)],
    [
      'Profiling',
      ({ profiling }) =>
        hasProfiling ? (ifKnown(profiling?.energyJ, (joules) => withUnit(joules, 'J')) ?? '') : undefined,
    ],
  ];
  return {
    title: workload.name,
    notes: [...inputNotes(workload), ...(hasProfiling ? [PROFILING_NOTE] : [])],
    ...tabulate(runs, columns, ({ summary }) => summary.energyJ),
  };
}

function rankingSection(results: Results): Section {
  const { workloads, config } = results;
  const runsOf = (policy: string): RunResult[] => results.runs.filter((run) => run.policy === policy);
  const mean = (policy: string, measure: (run: RunResult) => number | undefined): number | undefined => {
    const values = runsOf(policy).flatMap((run) => measure(run) ?? []);
    return values.length > 0 ? values.reduce((sum, value) => sum + value) / values.length : undefined;
  };
  // Each workload weighs the same, whatever its size.
  const relativeEnergy = (run: RunResult): number =>
    run.summary.energyJ / Math.max(...siblingsOf(results, run.workload).map(({ summary }) => summary.energyJ));
  const frames = workloads.reduce((sum, workload) => sum + workload.frames, 0);
  const columns: Column<string>[] = [
    ['Policy', (policy) => policy],
    [
      'Saving',
      (policy) =>
        ifKnown(
          mean(policy, (run) => savingOf(results, run)),
          percent,
        ),
    ],
    ['Missed', (policy) => `${runsOf(policy).reduce((sum, { summary }) => sum + summary.misses, 0)} of ${frames}`],
    [
      'Oracle gap',
      (policy) =>
        ifKnown(
          mean(policy, ({ summary }) => summary.oracleGap),
          signedPercent,
        ),
    ],
  ];
  const oracles = [...new Set(workloads.flatMap(({ oracle }) => oracle ?? []))];
  const notes = [
    `Least energy first; means over ${plural(workloads.length, 'workload')}.`,
    oracles.length > 0
      ? `The gap is measured from ${oracles.join(' or ')}.`
      : 'Add an oracle, such as oracle+intra+dvs, to the policies to see the gap to it.',
  ];
  return {
    title: 'Ranking',
    notes,
    ...tabulate(config.policies, columns, (policy) => mean(policy, relativeEnergy) ?? 0),
  };
}

export function outlineOf(results: Results): Outline {
  const { name, machine, deadline } = results.config;
  return {
    title: `Framewatt: ${name}`,
    setting: `Machine ${machine.name}, deadline ${deadline.name}.`,
    ranking: rankingSection(results),
    workloads: results.workloads.map((workload) => workloadSection(results, workload)),
    terms: TERMS,
  };
}
