/** A tuning in the terminal, and as tune.json, tune.html and tune.md. */

import { writeOutputs } from '../../base/files/output-folder.js';
import type { Tuned, Tuning } from '../../study/tune/format.js';
import { applicationBlocks, renderApplication } from '../advice/application.js';
import { deviceNotes } from '../content/device-tables.js';
import { commandLine, repeatArguments } from '../content/repeat-command.js';
import type { Block, Document } from '../document.js';
import { terminalLines, terminalParagraphs, terminalTable } from '../grid.js';
import { TUNE_SET } from '../output-sets.js';
import { documentFiles } from '../write-reports.js';
import { trialFigures } from './charts.js';
import { cautionsIn, leftOutNotes, refusalNotes, wakingNotes } from './notes.js';
import { comparisonTable, leadingTable, parameterTable } from './tables.js';
import { answerOf, labelOf, methodOf, titleOf } from './wording.js';

const paragraph = (text: string): Block => ({ kind: 'paragraph', text });
const shell = (text: string): Block => ({ kind: 'code', language: 'sh', text });

const SCRIPT_NOTE = 'apply.sh does the same with checks, and can restore the values that it finds.';

function outlineOf(tuned: Tuned): Document {
  const { tuning, results } = tuned;
  const { apply, policies } = tuning;
  return {
    title: `Framewatt: ${titleOf(tuning)}`,
    opening: [
      { kind: 'answer', ...answerOf(tuning) },
      paragraph(`${labelOf(tuning)}:`),
      shell(tuning.best.policy),
      paragraph([methodOf(tuning), ...deviceNotes(results)].join(' ')),
      ...leftOutNotes(tuning).map(paragraph),
      ...cautionsIn(tuned).map((text): Block => ({ kind: 'caution', text })),
      comparisonTable(tuning),
      ...wakingNotes(tuning).map(paragraph),
    ],
    sections: [
      { title: 'Energy against misses', blocks: trialFigures(tuning) },
      ...(apply ? [{ title: 'Apply it', blocks: applicationBlocks(apply, SCRIPT_NOTE) }] : []),
      {
        title: 'The search',
        blocks: policies
          .filter(({ parameters }) => parameters.length > 0)
          .flatMap((one) => [parameterTable(one), leadingTable(tuning, one), ...refusalNotes(one).map(paragraph)]),
      },
      {
        title: 'Run this setting',
        blocks: [
          paragraph('This gives its full report, frame by frame. Run it in the folder that has the input files.'),
          shell(commandLine(repeatArguments(results.config))),
        ],
      },
    ],
  };
}

/** The conclusion comes last, where it stays on the screen. Lines that are to be copied are not wrapped. */
export function renderTuning(tuned: Tuned, isVerbose = false): string {
  const { tuning } = tuned;
  const { apply, policies } = tuning;
  const { headline, reasons } = answerOf(tuning);
  const details = policies.flatMap((one) => [
    terminalTable(parameterTable(one)),
    terminalTable(leadingTable(tuning, one)),
    terminalParagraphs(refusalNotes(one)),
  ]);
  return [
    terminalParagraphs([methodOf(tuning), ...deviceNotes(tuned.results)]),
    terminalParagraphs(leftOutNotes(tuning)),
    ...(isVerbose ? details : []),
    terminalTable(comparisonTable(tuning)) + terminalParagraphs(wakingNotes(tuning)),
    terminalParagraphs(cautionsIn(tuned)),
    terminalLines([`${labelOf(tuning)}: ${tuning.best.policy}`]) +
      terminalParagraphs([`${headline}. ${reasons.join(' ')}`]),
    apply ? renderApplication(apply, SCRIPT_NOTE) : '',
  ]
    .filter((block) => block !== '')
    .join('\n');
}

function withoutTrials(tuning: Tuning): Tuning {
  return { ...tuning, policies: tuning.policies.map(({ trials: _trials, ...rest }) => rest) };
}

/** Writes tune.json, apply.sh if there is one, tune.html, and tune.md with its charts. Returns their paths. */
export function writeTuning(tuned: Tuned, directory: string, isSummaryOnly = false): string[] {
  const json = `${JSON.stringify(isSummaryOnly ? withoutTrials(tuned.tuning) : tuned.tuning, undefined, 2)}\n`;
  return writeOutputs(directory, TUNE_SET, {
    'tune.json': json,
    ...(tuned.applyScript && { 'apply.sh': tuned.applyScript }),
    ...documentFiles('tune', outlineOf(tuned)),
  });
}
