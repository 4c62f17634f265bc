import type { ResultsView } from '../results/format.js';
import { adviceOf } from '../results/recommendation.js';
import { answerOf } from './advice/answer.js';
import { renderApplication } from './advice/application.js';
import { sensitivityTables } from './advice/sensitivity.js';
import { boostNotes } from './content/boost-note.js';
import { cautionsOf } from './content/cautions.js';
import { deviceNotes, deviceOf } from './content/device-tables.js';
import { oracleNote } from './content/oracle-note.js';
import { settingOf, titleOf } from './content/outline.js';
import { partitionTables } from './content/partition-report.js';
import { queueTables } from './content/queue-report.js';
import { figuresTables, rankingTable, sweepTable } from './content/study-tables.js';
import { workloadTables } from './content/workload-tables.js';
import { terminalParagraphs, terminalTable } from './grid.js';

export function joinBlocks(blocks: readonly string[]): string {
  return blocks.filter((block) => block !== '').join('\n');
}

export function openingOf(results: ResultsView): string[] {
  return [`${titleOf(results)}. ${settingOf(results)}`, ...deviceNotes(results)];
}

/** The headline has a line of its own, so that the eye finds it. */
export function recommendationOf(results: ResultsView, { isBrief = false } = {}): string {
  const { headline, reasons, application, further } = answerOf(results, { isBrief });
  return [
    terminalParagraphs([`${headline}.`, reasons.join(' ')]),
    application ? renderApplication(application) : '',
    terminalParagraphs(further ? [further] : []),
  ].join('');
}

/** One workload's table is its own ranking. */
function allTables(results: ResultsView): string[] {
  const { workloads, sweeps = [] } = results;
  return [
    terminalParagraphs(openingOf(results)),
    ...workloadTables(results).map(terminalTable),
    workloads.length > 1 ? terminalTable(rankingTable(results)) : terminalParagraphs([oracleNote(results)]),
    terminalParagraphs(boostNotes(results)),
    ...[
      ...sensitivityTables(adviceOf(results)),
      ...queueTables(results),
      ...partitionTables(results),
      ...sweeps.map((sweep) => sweepTable(results, sweep)),
      ...figuresTables(results),
    ].map(terminalTable),
  ];
}

/** Every table, then on a device the recommendation, and the cautions last. */
export function renderTerminal(results: ResultsView): string {
  const verdict = deviceOf(results) ? recommendationOf(results) : '';
  return joinBlocks([...allTables(results), verdict, terminalParagraphs(cautionsOf(results))]);
}

/** What --verbose prints. The recommendation comes last, where it stays on the screen. */
export function renderVerbose(results: ResultsView): string {
  return joinBlocks([...allTables(results), terminalParagraphs(cautionsOf(results)), recommendationOf(results)]);
}
