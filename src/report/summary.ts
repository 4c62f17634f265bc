/** What run, replay and merge print by default: about a screen, which ends with the recommendation. */

import type { ResultsView } from '../results/format.js';
import { adviceOf } from '../results/recommendation.js';
import { basePolicyOf, rankingOf, type Standing } from '../results/standings.js';
import { markedPolicies } from './advice/marks.js';
import { boostNotes } from './content/boost-note.js';
import { cautionsOf } from './content/cautions.js';
import { figuresDigest, inputDigest, sweepDigest } from './content/digests.js';
import { oracleNote } from './content/oracle-note.js';
import { queueTables } from './content/queue-report.js';
import { figuresTables, rankingTable, sweepTable } from './content/study-tables.js';
import { energyTable } from './content/workload-tables.js';
import { singleGridTable, terminalParagraphs } from './grid.js';
import type { Table } from './table.js';
import { joinBlocks, openingOf, recommendationOf } from './terminal.js';

/** Only cautions and the notes on inputs, which are never cut, can make the output longer than this. */
export const SCREEN_LINES = 40;
/** The ranking keeps this many policies, however little room is left. */
const LEAST_RANKED = 10;
const MORE = '--verbose prints every table.';

/** The cheapest `count` policies, among which are always those that the answer names, and the baseline. */
function leadersOf(results: ResultsView, ranking: readonly Standing[], count: number): Standing[] {
  const { best, usual, application } = adviceOf(results);
  const kept = new Set(
    [best?.policy, usual?.policy, application?.policy, basePolicyOf(results.runs)].filter(
      (policy) => policy !== undefined,
    ),
  );
  for (const { policy } of ranking) if (kept.size < count) kept.add(policy);
  return ranking.filter(({ policy }) => kept.has(policy));
}

function shortRanking(results: ResultsView, ranking: readonly Standing[], count: number): string {
  const { workloads } = results;
  const leaders = leadersOf(results, ranking, count);
  const table: Table =
    workloads.length > 1
      ? rankingTable(results, leaders)
      : {
          ...energyTable(results, workloads[0], leaders),
          title: 'Ranking',
          notes: ['Least energy first.', ...markedPolicies(results, leaders).legend, oracleNote(results)],
        };
  const cut = leaders.length < ranking.length ? [`These are ${leaders.length} of ${ranking.length} policies.`] : [];
  const [first, ...later] = table.notes;
  return singleGridTable({ ...table, notes: [first, [...later, ...cut, MORE].join(' ')] });
}

/** A table that is printed if the screen has room for it. Otherwise its digest is, if it has one. */
interface Extra {
  readonly table: Table;
  readonly digest?: string;
}

function extrasOf(results: ResultsView): Extra[] {
  return [
    ...(results.sweeps ?? []).map((sweep) => ({
      table: sweepTable(results, sweep),
      digest: sweepDigest(results, sweep),
    })),
    ...figuresTables(results).map((table) => ({ table, digest: figuresDigest(results) })),
    ...queueTables(results).map((table) => ({ table })),
  ];
}

const fitsScreen = (text: string): boolean => text.split('\n').length - 1 <= SCREEN_LINES;

export function renderSummary(results: ResultsView): string {
  const ranking = rankingOf(results.runs);
  const extras = extrasOf(results);
  const opening = terminalParagraphs([...openingOf(results), ...inputDigest(results)]);
  const notes = boostNotes(results);
  const ending = [
    terminalParagraphs(cautionsOf(results, { isBrief: true })),
    recommendationOf(results, { isBrief: true }),
  ];
  const page = (rankedCount: number, shown: readonly Extra[]): string =>
    joinBlocks([
      opening,
      shortRanking(results, ranking, rankedCount),
      ...shown.map(({ table }) => singleGridTable(table)),
      terminalParagraphs([...notes, ...extras.flatMap((extra) => (shown.includes(extra) ? [] : (extra.digest ?? [])))]),
      ...ending,
    ]);

  let rankedCount = Math.min(ranking.length, SCREEN_LINES);
  while (rankedCount > LEAST_RANKED && !fitsScreen(page(rankedCount, []))) rankedCount--;
  const shown: Extra[] = [];
  for (const extra of extras)
    if (extra.table.rows.length < SCREEN_LINES && fitsScreen(page(rankedCount, [...shown, extra]))) shown.push(extra);
  return page(rankedCount, shown);
}
