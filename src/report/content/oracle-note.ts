/** What the oracle gap is measured from, or why there is none. */

import { counted, listed, percent, plural, withUnit } from '../../base/format.js';
import { targetOf } from '../../results/config/replay.js';
import type { ResultsView } from '../../results/format.js';
import { checkOracle, type OracleCheck, ranTogether } from '../../results/summary.js';
import { usualOracleOf } from '../../study/request/defaults.js';

/** Further workloads without a gap are only named, which keeps the terminal's summary to a screen. */
const MOST_REASONS = 3;

function reasonOf({ oracle, beatenBy: real }: OracleCheck): string {
  if (!real) return `${oracle.policy} spends no energy`;
  const noBound = `${oracle.policy} is not a bound, as`;
  if (real.misses < oracle.misses)
    return `${noBound} it misses ${plural(oracle.misses, 'frame')} and ${real.policy} misses ${counted(real.misses)}`;
  const saving = 1 - real.energyJ / oracle.energyJ;
  const less = saving < 0.0005 ? 'under 0.1%' : percent(saving);
  const energies = `${withUnit(real.energyJ, 'J')} against ${withUnit(oracle.energyJ, 'J')}, ${less} less`;
  return `${noBound} ${real.policy} spends ${energies}, and both miss ${plural(real.misses, 'frame')}`;
}

export function oracleNote({ workloads, runs, config }: ResultsView): string {
  const oracles = [...new Set(workloads.flatMap(({ oracle }) => oracle ?? []))];
  const isOneGroup = workloads.length === 1 || ranTogether(runs);
  const failures = (isOneGroup ? workloads.slice(0, 1) : workloads).flatMap(({ name, oracle }) => {
    const check = oracle ? undefined : checkOracle(isOneGroup ? runs : runs.filter((run) => run.workload === name));
    return check && (check.beatenBy || check.oracle.energyJ === 0) ? { name, check } : [];
  });
  if (oracles.length === 0 && failures.length === 0)
    return `Add an oracle, such as ${usualOracleOf(targetOf(config))}, to the policies to see the energy gap to it.`;
  const scope =
    failures.length > 0 ? `, on ${workloads.length - failures.length} of ${workloads.length} workloads` : '';
  const others = failures.slice(MOST_REASONS).map(({ name }) => name);
  return [
    ...(oracles.length > 0 ? [`The gap is measured from ${oracles.join(' or ')}${scope}.`] : []),
    ...failures
      .slice(0, MOST_REASONS)
      .map(({ name, check }) => `There is no oracle gap${isOneGroup ? '' : ` on ${name}`}: ${reasonOf(check)}.`),
    ...(others.length > 0 ? [`The oracle is not a bound on ${listed(others)} either.`] : []),
  ].join(' ');
}
