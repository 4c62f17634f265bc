/** How a comparison is put in words, in every format. */

import { listed, plural, signedPercent } from '../../base/format.js';
import type { Comparison, MeasureChange, RunComparison, RunStatus } from '../../results/compare/compare.js';
import type { Obstacle } from '../../results/compare/conditions.js';
import { differenceNotes } from '../../results/compare/differences.js';
import { type Limits, MEASURES, type Measure } from '../../results/config/thresholds.js';

export const STATUS_WORDS: Readonly<Record<RunStatus, string>> = {
  regressed: 'REGRESSED',
  missing: 'MISSING',
  unjudged: 'NO VERDICT',
  improved: 'improved',
  within: 'within limits',
  same: 'unchanged',
  new: 'new',
};

const VERDICT_WORDS = { pass: 'No regression', regression: 'Regression', none: 'No verdict' } as const;

/** Each text says why there is no verdict, and how to get one. */
const OBSTACLE_WORDS: Readonly<Record<Obstacle, string>> = {
  fidelity: 'one side is exact and the other an estimate; run both with the same --fidelity',
  deadline:
    "the deadline or the period moved, and the policy goes by it. Run again with --baseline, which keeps the baseline's deadlines, or give both a fixed --deadline",
  frames: "the frames are others. Run the baseline's input and number of frames, or make the baseline again",
  unrecorded:
    "the deadline moved, and the results lack the frames to count against the baseline's. Run again with --baseline, or compare results that have their frames",
};

export function policyName({ policy, point }: Pick<RunComparison, 'policy' | 'point'>): string {
  return point ? `${policy} (${point.sweep} = ${point.value})` : policy;
}

export function changeText(measure: Measure, { before, after, change, obstacle }: MeasureChange): string {
  const misses = before === after ? `${after}` : `${before} → ${after}`;
  const text = measure === 'misses' ? misses : signedPercent(change, 2);
  return obstacle ? `(${text})` : text;
}

function limitText(measure: Measure, limit: number): string {
  if (measure === 'misses') return limit === 0 ? 'no new miss' : `${limit} new ${limit === 1 ? 'miss' : 'misses'}`;
  return `${Number((100 * limit).toPrecision(10))}% more ${measure}`;
}

function allowedText(limits: Limits): string {
  const texts = MEASURES.flatMap((measure) =>
    limits[measure] === undefined ? [] : limitText(measure, limits[measure]),
  );
  return listed(texts);
}

export function limitsText({ limits, runs }: Comparison): string {
  const own = new Map(runs.map((run) => [run.workload, allowedText(run.limits)]));
  const others = [...own].filter(([, text]) => text !== allowedText(limits));
  return [`Allowed: ${allowedText(limits)}.`, ...others.map(([workload, text]) => `For ${workload}: ${text}.`)].join(
    ' ',
  );
}

/** One sentence for each reason that some of these runs have no verdict. */
export function obstacleNotes(runs: readonly RunComparison[]): string[] {
  return Object.entries(OBSTACLE_WORDS).flatMap(([obstacle, words]) => {
    const isBlocked = ({ changes, limits }: RunComparison, measure: Measure): boolean =>
      changes[measure]?.obstacle === obstacle && limits[measure] !== undefined;
    const blocked = runs.filter((run) => MEASURES.some((measure) => isBlocked(run, measure)));
    const measures = MEASURES.filter((measure) => blocked.some((run) => isBlocked(run, measure)));
    return blocked.length > 0
      ? `There is no verdict on the ${listed(measures)} of ${plural(blocked.length, 'run')}, in brackets: ${words}.`
      : [];
  });
}

export function comparisonNotes({ differences, notes, runs }: Comparison): string[] {
  const slower = runs.filter(({ changes }) => changes.time?.isByChoice).length;
  const choice = `In ${plural(slower, 'run')} the policy took longer over less work, for less energy. That is no regression.`;
  return [...differenceNotes(differences), ...notes, ...(slower > 0 ? [choice] : []), ...obstacleNotes(runs)];
}

export function failureText({ status, changes, limits }: RunComparison): string {
  if (status === 'missing') return 'the baseline has this run and the results do not';
  const reasons = MEASURES.flatMap((measure) => {
    const change = changes[measure];
    return change?.isRegression
      ? `${measure} ${changeText(measure, change)} (allowed: ${limitText(measure, limits[measure] as number)})`
      : [];
  });
  return reasons.join(', ');
}

export function verdictText({ runs, verdict }: Comparison): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const { length } = runs.filter((run) => run.status === status);
    return length > 0 ? `${length} ${status === 'unjudged' ? 'not judged' : words.toLowerCase()}` : [];
  });
  return `${VERDICT_WORDS[verdict]} in ${plural(runs.length, 'run')}: ${listed(counts)}`;
}
