/** The marks in a ranking: which row is recommended, and why a cheaper one is not. */

import type { Deployment } from '../../policy/apply/deployment.js';
import { isOraclePolicy } from '../../policy/traits.js';
import type { ResultsView } from '../../results/format.js';
import { adviceOf, recommendedIn } from '../../results/recommendation.js';
import type { Standing } from '../../results/standings.js';
import { type Column, textColumn } from '../table.js';

/** A mark whose word says it all has no entry in the legend. */
const LEGEND: Readonly<Record<string, string>> = {
  '(app)': 'needs a change to the application',
  '(absent)': 'is not on this system',
  '(ideal)': 'cannot be built',
};

const DEPLOYMENT_MARKS: Readonly<Record<Deployment, string[]>> = {
  setting: [],
  application: ['(app)'],
  absent: ['(absent)'],
  ideal: ['(ideal)'],
};

export interface MarkedPolicies {
  readonly column: Column<Standing>;
  /** One sentence on the marks that `shown` has, or none. */
  readonly legend: readonly string[];
}

export function markedPolicies(results: ResultsView, shown: readonly Standing[]): MarkedPolicies {
  const advice = adviceOf(results);
  const recommended = recommendedIn(advice)?.policy;
  const marksOf = ({ policy }: Standing): string[] => [
    ...(isOraclePolicy(policy) ? ['(oracle)'] : DEPLOYMENT_MARKS[advice.deploymentOf(policy)]),
    ...(advice.isRealSystem && policy === advice.usual?.policy ? ['(default)'] : []),
    ...(policy === recommended ? ['*'] : []),
  ];
  const used = new Set(shown.flatMap(marksOf));
  const star = advice.best && advice.contest.meetsBound(advice.best) ? 'is recommended' : 'is the least late';
  const entries = Object.entries({ '*': star, ...LEGEND }).flatMap(([mark, meaning]) =>
    used.has(mark) ? `${mark} ${meaning}` : [],
  );
  return {
    column: textColumn('Policy', (standing) => [standing.policy, ...marksOf(standing)].join(' ')),
    legend: entries.length > 0 ? [`${entries.join('; ')}.`] : [],
  };
}
