import type { ResultsView } from '../results/format.js';
import { answerOf } from './content/answer.js';
import { cautionsOf } from './content/cautions.js';
import { deviceNotes, deviceOf } from './content/device-tables.js';
import { settingOf, titleOf } from './content/outline.js';
import { partitionTables } from './content/partition-report.js';
import { queueTables } from './content/queue-report.js';
import { sensitivityTables } from './content/sensitivity.js';
import { figuresTables, oracleNote, rankingTable, sweepTable } from './content/study-tables.js';
import { workloadTables } from './content/workload-tables.js';
import { terminalParagraphs, terminalTable } from './grid.js';

function verdictOf(results: ResultsView): string {
  const { headline, reasons } = answerOf(results);
  return `${headline}. ${reasons.join(' ')}`;
}

/** The conclusions come last, where they stay on the screen. One workload's table is its own ranking. */
export function renderTerminal(results: ResultsView): string {
  const { workloads, sweeps = [] } = results;
  const blocks = [
    terminalParagraphs([`${titleOf(results)}. ${settingOf(results)}`, ...deviceNotes(results)]),
    ...workloadTables(results).map(terminalTable),
    workloads.length > 1 ? terminalTable(rankingTable(results)) : terminalParagraphs([oracleNote(results)]),
    ...[
      ...sensitivityTables(results.runs),
      ...queueTables(results),
      ...partitionTables(results),
      ...sweeps.map((sweep) => sweepTable(results, sweep)),
      ...figuresTables(results),
    ].map(terminalTable),
    terminalParagraphs(deviceOf(results) ? [verdictOf(results)] : []),
    terminalParagraphs(cautionsOf(results)),
  ];
  return blocks.filter((block) => block !== '').join('\n');
}
