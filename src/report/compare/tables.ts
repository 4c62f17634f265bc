import type { TypeComparison } from '../../results/compare/by-type.js';
import type { Changes } from '../../results/compare/changes.js';
import type { Comparison, RunComparison } from '../../results/compare/compare.js';
import { MEASURES, type Measure } from '../../results/config/thresholds.js';
import type { Block } from '../document.js';
import { terminalLines, terminalTable } from '../grid.js';
import { markdownOfBlocks } from '../markdown.js';
import { type Column, ifKnown, type Table, tabulate, textColumn } from '../table.js';
import {
  changeText,
  comparisonNotes,
  framesText,
  limitsText,
  notedMeasures,
  policyName,
  STATUS_WORDS,
  verdictText,
  workText,
} from './wording.js';

/** A pull request's summary stays on one screen. */
const MOST_MARKDOWN_ROWS = 15;

function statusText(run: RunComparison): string {
  const { status, changes, work } = run;
  const over = [
    ...MEASURES.filter((measure) => changes[measure]?.isRegression),
    ...(work?.isRegression ? ['work'] : []),
  ];
  if (over.length > 0) return `${STATUS_WORDS[status]}: ${over.join(', ')}`;
  const noted = notedMeasures(run);
  if (noted.length === 0) return STATUS_WORDS[status];
  return `${status === 'within' ? '' : `${STATUS_WORDS[status]}; `}noted: ${noted.join(', ')}`;
}

interface Row {
  readonly run: RunComparison;
  readonly changes: Changes;
  readonly work?: number;
}

/** The work has a column only if it changed. */
function columnsOf(rows: readonly Row[], shown: readonly Measure[]): { names: Column<Row>[]; changes: Column<Row>[] } {
  const work: Column<Row> = { heading: 'Work', cell: (row) => ifKnown(row.work, (own) => ({ text: workText(own) })) };
  const measures = shown.map(
    (measure): Column<Row> => ({
      heading: measure[0].toUpperCase() + measure.slice(1),
      cell: ({ changes }) => ifKnown(changes[measure], (change) => ({ text: changeText(measure, change) })),
    }),
  );
  return {
    names: [textColumn('Workload', ({ run }) => run.workload), textColumn('Policy', ({ run }) => policyName(run))],
    changes: rows.some((row) => row.work) ? [work, ...measures] : measures,
  };
}

function changesTable(
  runs: readonly RunComparison[],
  notes: readonly string[],
  shown: readonly Measure[] = MEASURES,
): Table {
  const rows = runs.map((run) => ({ run, changes: run.changes, work: run.work?.change }));
  const { names, changes } = columnsOf(rows, shown);
  return tabulate<Row>('Against the baseline', notes, rows, [
    ...names,
    ...changes,
    textColumn('Status', ({ run }) => statusText(run)),
  ]);
}

/** It has the runs that changed, and that have several types of frame. */
function typesTable(runs: readonly RunComparison[], shown: readonly Measure[] = MEASURES, mostRows = Infinity): Table {
  const all = runs.flatMap((run) => (run.status === 'same' ? [] : (run.byType ?? []).map((own) => ({ run, ...own }))));
  const rows = all.slice(0, mostRows);
  const { names, changes } = columnsOf(rows, shown);
  const hidden = rows.length < all.length ? ` The first ${rows.length} of ${all.length} rows.` : '';
  return tabulate<Row & TypeComparison>(
    'By frame type',
    [`Changes for a frame of each type. They have no thresholds.${hidden}`],
    rows,
    [
      ...names,
      textColumn('Type', ({ type }) => type),
      { heading: 'Frames', cell: (row) => ({ text: framesText(row) }) },
      ...changes,
    ],
  );
}

export function comparisonForTerminal(comparison: Comparison): string {
  const { runs } = comparison;
  // A terminal is narrow, so a measure that is not checked is shown only if it changed, and the work does not say so.
  const shown = MEASURES.filter((measure) =>
    runs.some(
      ({ limits, changes, work }) => limits[measure] !== undefined || (changes[measure]?.change && !work?.change),
    ),
  );
  const tables = [changesTable(runs, [limitsText(comparison)], shown), typesTable(runs, shown)].map(terminalTable);
  return `${tables.filter(Boolean).join('\n')}\n${terminalLines([...comparisonNotes(comparison), `${verdictText(comparison)}.`])}`;
}

/** The Markdown lists only the runs that changed, the worst first. */
export function comparisonForMarkdown(comparison: Comparison): string {
  const { runs } = comparison;
  const order = Object.keys(STATUS_WORDS);
  const changed = runs
    .filter(({ status }) => status !== 'same')
    .sort(
      (a, b) =>
        order.indexOf(a.status) - order.indexOf(b.status) ||
        (b.changes.energy?.change ?? 0) - (a.changes.energy?.change ?? 0),
    );
  const hidden =
    changed.length > MOST_MARKDOWN_ROWS ? [`The first ${MOST_MARKDOWN_ROWS} of ${changed.length} changed runs.`] : [];
  const tables = [
    changesTable(changed.slice(0, MOST_MARKDOWN_ROWS), hidden),
    typesTable(changed, MEASURES, MOST_MARKDOWN_ROWS),
  ];
  const blocks: Block[] = [
    {
      kind: 'answer',
      headline: `Framewatt: ${verdictText(comparison)}`,
      reasons: [limitsText(comparison), ...comparisonNotes(comparison)],
    },
    ...tables.filter(({ rows }) => rows.length > 0),
  ];
  return markdownOfBlocks(blocks);
}
