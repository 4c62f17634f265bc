/** How a comparison is put in words, in every format. */

import { group } from 'd3-array';
import { listed, plural, signedPercent } from '../../base/format.js';
import { roundedTo } from '../../base/numbers.js';
import type { TypeComparison } from '../../results/compare/by-type.js';
import type { Changes, Excuse } from '../../results/compare/changes.js';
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
  frames:
    "the frames differ in number or in their input. Run the baseline's input and number of frames, or make the baseline again",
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

function limitText(measure: Measure | 'work', limit: number): string {
  if (measure === 'misses') return limit === 0 ? 'no new miss' : `${limit} new ${limit === 1 ? 'miss' : 'misses'}`;
  return `${roundedTo(100 * limit, 10)}% more ${measure}`;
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

export function notedMeasures({ changes }: RunComparison): Measure[] {
  return MEASURES.filter((measure) => changes[measure]?.isByChoice);
}

const NOTE_WORDS: Readonly<Record<Excuse | 'totals' | 'time', (runs: string, measures: string) => string>> = {
  'less work': (runs, measures) =>
    `In ${runs} the ${measures} rose although no frame's work did. That is what the policy made of less work, and no regression.`,
  totals: (runs, measures) =>
    `In ${runs} the ${measures} rose although the work fell. That is what the policy made of it, and no regression. Only totals were compared, since one side has no record of each frame's work; make the baseline again to check single frames.`,
  model: (runs, measures) =>
    `In ${runs} the ${measures} rose with the same work, under another model version. That is no regression; make the baseline again.`,
  time: (runs) => `In ${runs} the policy took longer over less work, for less energy. That is no regression.`,
};

/** One sentence for each reason that a measure is over its threshold and is no regression. */
export function choiceNotes(runs: readonly RunComparison[]): string[] {
  const noted = runs.filter((run) => notedMeasures(run).length > 0);
  const reasonOf = ({ excuse, work }: RunComparison): keyof typeof NOTE_WORDS =>
    excuse === 'less work' && !work?.isByFrame ? 'totals' : (excuse ?? 'time');
  return [...group(noted, reasonOf)].map(([reason, own]) => {
    const measures = MEASURES.filter((measure) => own.some((run) => notedMeasures(run).includes(measure)));
    return NOTE_WORDS[reason](plural(own.length, 'run'), listed(measures));
  });
}

/** Says why a workload can regress although its work fell in all. */
function risenNotes(runs: readonly RunComparison[]): string[] {
  const notes = runs.flatMap(({ workload, status, work }) => {
    if (status !== 'regressed' || !work?.risen || work.change >= 0) return [];
    const { frames, first } = work.risen;
    const which = frames === 1 ? `frame ${first}` : `${frames} frames, from frame ${first} on`;
    return `The work of ${workload} fell in all, but rose in ${which}, so its runs are judged on everything.`;
  });
  return [...new Set(notes)];
}

export function comparisonNotes({ differences, notes, runs }: Comparison): string[] {
  return [...differenceNotes(differences), ...notes, ...choiceNotes(runs), ...risenNotes(runs), ...obstacleNotes(runs)];
}

export function workText(change: number): string {
  return signedPercent(change, 2);
}

export function framesText({ frames: { before, after } }: TypeComparison): string {
  return before === after ? `${after}` : `${before} → ${after}`;
}

/** The changes of a run or of a type of frame, each with its name. */
export function changeTexts(changes: Changes, work: number | undefined): string[] {
  const texts = MEASURES.flatMap((measure) =>
    changes[measure] ? `${measure} ${changeText(measure, changes[measure])}` : [],
  );
  return work ? [`work ${workText(work)}`, ...texts] : texts;
}

export function failureText({ status, changes, limits, work }: RunComparison): string {
  if (status === 'missing') return 'the baseline has this run and the results do not';
  const reasons = MEASURES.flatMap((measure) => {
    const change = changes[measure];
    return change?.isRegression
      ? `${measure} ${changeText(measure, change)} (allowed: ${limitText(measure, limits[measure] as number)})`
      : [];
  });
  if (work?.isRegression) reasons.push(`work ${workText(work.change)} (allowed: ${limitText('work', work.limit)})`);
  return reasons.join(', ');
}

export function verdictText({ runs, verdict }: Comparison): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const { length } = runs.filter((run) => run.status === status);
    return length > 0 ? `${length} ${status === 'unjudged' ? 'not judged' : words.toLowerCase()}` : [];
  });
  return `${VERDICT_WORDS[verdict]} in ${plural(runs.length, 'run')}: ${listed(counts)}`;
}
