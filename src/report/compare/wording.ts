/** How a comparison is put in words, in every format. */

import { type Limits, MEASURES, type Measure } from '../../config/thresholds.js';
import { listed, plural, signedPercent } from '../format.js';
import type { Comparison, MeasureChange, RunComparison, RunStatus } from './compare.js';

export const STATUS_WORDS: Readonly<Record<RunStatus, string>> = {
  regressed: 'REGRESSED',
  missing: 'MISSING',
  improved: 'improved',
  within: 'within limits',
  same: 'unchanged',
  new: 'new',
};

export function policyName({ policy, point }: Pick<RunComparison, 'policy' | 'point'>): string {
  return point ? `${policy} (${point.sweep} = ${point.value})` : policy;
}

export function changeText(measure: Measure, { before, after, change }: MeasureChange): string {
  if (measure !== 'misses') return signedPercent(change, 2);
  return change === 0 ? `${after}` : `${before} → ${after}`;
}

function limitText(measure: Measure, limit: number): string {
  if (measure === 'misses') return limit === 0 ? 'no new miss' : `${limit} new ${limit === 1 ? 'miss' : 'misses'}`;
  return `${Number((100 * limit).toPrecision(10))}% more ${measure}`;
}

export function limitsText(limits: Limits): string {
  return `Allowed: ${listed(MEASURES.flatMap((measure) => (limits[measure] === undefined ? [] : limitText(measure, limits[measure]))))}.`;
}

export function failureText({ status, changes }: RunComparison, limits: Limits): string {
  if (status === 'missing') return 'the baseline has this run and the results do not';
  const reasons = MEASURES.flatMap((measure) => {
    const change = changes[measure];
    return change?.isRegression
      ? `${measure} ${changeText(measure, change)} (allowed: ${limitText(measure, limits[measure] as number)})`
      : [];
  });
  return reasons.join(', ');
}

export function verdictText({ runs, hasRegression }: Comparison): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const { length } = runs.filter((run) => run.status === status);
    return length > 0 ? `${length} ${words.toLowerCase()}` : [];
  });
  return `${hasRegression ? 'Regression' : 'No regression'} in ${plural(runs.length, 'run')}: ${listed(counts)}`;
}
