import { group } from 'd3-array';
import { type Comparison, isFailure, type RunComparison } from '../../results/compare/compare.js';
import { type Markup, markup } from '../markup.js';
import {
  changeTexts,
  choiceNotes,
  comparisonNotes,
  failureText,
  framesText,
  obstacleNotes,
  policyName,
  STATUS_WORDS,
} from './wording.js';

function counts(runs: readonly RunComparison[]): Markup {
  const errors = runs.filter(({ status }) => status === 'unjudged').length;
  return markup`tests="${runs.length}" failures="${runs.filter(isFailure).length}" errors="${errors}" time="0"`;
}

/** A suite for each workload, and a case for each policy. A run with no verdict is an error, and no failure. */
export function comparisonForJunit(comparison: Comparison): string {
  const { runs } = comparison;
  const testCase = (run: RunComparison): Markup => {
    const message = isFailure(run) && failureText(run);
    const failure = message && markup`<failure type="${run.status}" message="${message}">${message}</failure>`;
    const obstacles = run.status === 'unjudged' && obstacleNotes([run]).join(' ');
    const error = obstacles && markup`<error type="${run.status}" message="${obstacles}">${obstacles}</error>`;
    const byType = (run.status === 'same' ? [] : (run.byType ?? [])).map((own) =>
      [`${own.type} frames: ${framesText(own)}`, ...changeTexts(own.changes, own.work)].join(', '),
    );
    const whole = [STATUS_WORDS[run.status], ...changeTexts(run.changes, run.work?.change)].join(', ');
    const output = [whole, ...byType, ...choiceNotes([run])].join('\n');
    return markup`    <testcase classname="${run.workload}" name="${policyName(run)}" time="0">${failure}${error}<system-out>${output}</system-out></testcase>\n`;
  };
  const notes = comparisonNotes(comparison).join('\n');
  const suites = [...group(runs, ({ workload }) => workload)].map(
    ([workload, own]) =>
      markup`  <testsuite name="${workload}" ${counts(own)}>\n${own.map(testCase)}${notes && markup`    <system-out>${notes}</system-out>\n`}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="framewatt" ${counts(runs)}>\n${suites}</testsuites>\n`
    .text;
}
