/** Tables about the study as a whole. */

import { sum } from 'd3-array';
import { percent, plural } from '../../base/format.js';
import { studyIn } from '../../results/config/replay.js';
import { valueText } from '../../results/config/sweeps.js';
import type { FigureResult, ResultsView, SweepResult } from '../../results/format.js';
import { rankingOf, type Standing, standingsOf } from '../../results/standings.js';
import { ranTogether } from '../../results/summary.js';
import { markedPolicies } from '../advice/marks.js';
import { type Column, ifKnown, numberColumn, reworded, type Table, type Term, tabulate, textColumn } from '../table.js';
import { energyColumns, gapColumn, lowRateColumns, missedOfAllColumn, policyColumn, powerColumn } from './columns.js';
import { oracleNote } from './oracle-note.js';

export const MODE_SWITCHES: Term = [
  'Mode switches',
  'Changes between the boost clock and window resizing. Each halts the core.',
];

export function rankingTable(results: ResultsView, ranking: readonly Standing[] = rankingOf(results.runs)): Table {
  const hasLows = results.workloads.length > 1 && results.runs.some(({ summary }) => summary.lowFrameRatesHz);
  const marked = markedPolicies(results, ranking);
  const notes = [
    `Least energy first; ${ranTogether(results.runs) ? `all ${results.workloads.length} streams together` : `means over ${plural(results.workloads.length, 'workload')}`}.`,
    ...marked.legend,
    oracleNote(results),
    ...(hasLows ? ['The 1% and 0.1% lows are those of the workload where they are lowest.'] : []),
  ];
  return tabulate('Ranking', notes, ranking, [
    marked.column,
    powerColumn,
    ...energyColumns(results),
    missedOfAllColumn,
    gapColumn,
    ...lowRateColumns(results),
  ]);
}

export function sweepTable(results: ResultsView, { name, vary, points }: SweepResult): Table {
  type Line = Standing & { readonly value: string };
  const lines = points.flatMap(({ value, runs }) => {
    const pool = [...runs, ...results.runs];
    return standingsOf(runs, pool).map((standing): Line => ({ ...standing, value: valueText(value) }));
  });
  const switchesOf = ({ pairs }: Line): number | undefined =>
    ifKnown(pairs[0][0].modeSwitches, () => sum(pairs, ([{ modeSwitches }]) => modeSwitches));
  const note = `Varies ${vary.join(' and ')}. Means over the workloads, against base at the same point or else in the main runs.`;
  return tabulate<Line>(`Sweep: ${name}`, [note], lines, [
    policyColumn,
    textColumn('Value', ({ value }) => value),
    powerColumn,
    ...energyColumns(results, [...(points[0]?.runs ?? []), ...results.runs]),
    missedOfAllColumn,
    numberColumn(MODE_SWITCHES, switchesOf, String),
  ]);
}

/** Returns one table if the study cites a paper, and otherwise none. */
export function figuresTables({ config, figures }: ResultsView): Table[] {
  const published = studyIn(config)?.published;
  if (!published || !figures) return [];
  const column = (term: Term, key: 'published' | 'ours', absent: string): Column<FigureResult> =>
    reworded<FigureResult>(
      numberColumn(term, (figure) => figure[key], String),
      (figure) =>
        ifKnown(figure[key], (value) => (figure.metric.startsWith('mean') ? value.toFixed(1) : percent(value))) ??
        absent,
    );
  return [
    tabulate('Beside the published figures', [`From ${published.source}, which measured other programs.`], figures, [
      textColumn('Figure', ({ label }) => label),
      column(['Published', 'What the paper reports, where it gives a number.'], 'published', ''),
      column(['Ours', 'The same measure, from the runs of this study.'], 'ours', 'not run'),
    ]),
  ];
}
