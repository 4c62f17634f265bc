/** Whether the recommended policy still wins under other assumptions, such as another table of power or more work. */

import { group, max } from 'd3-array';
import { listed, percent, signedPercent } from '../../base/format.js';
import type { Advice } from '../../results/recommendation.js';
import type { Standing } from '../../results/standings.js';
import { numberColumn, reworded, type Table, tabulate, textColumn } from '../table.js';

interface Check {
  readonly name: string;
  /** How the recommended policy fares here. */
  readonly ours: Standing;
  /** It is undefined if no candidate meets the bound here. */
  readonly winner?: Standing;
  /** Whether a policy that needs a change to the application does. */
  readonly canApplicationMeet: boolean;
}

function checksOf({ best, candidates, applications, contest }: Advice): Check[] {
  return contest.scenarios.flatMap(({ name, standings }) => {
    const ours = best && standings.get(best.policy);
    if (!ours) return [];
    const soundOf = (some: readonly Standing[]): Standing[] =>
      contest.withinBound(some.flatMap(({ policy }) => standings.get(policy) ?? []));
    const [cheapest] = soundOf(candidates);
    const holds = contest.meetsBound(ours) && !contest.isCheaper(cheapest, ours);
    return { name, ours, winner: holds ? ours : cheapest, canApplicationMeet: soundOf(applications).length > 0 };
  });
}

const excessOf = ({ ours, winner }: Check): number | undefined =>
  winner && ours.relativeEnergy / winner.relativeEnergy - 1;

/** One sentence for the checks that came out alike. */
function outcomeOf(checks: readonly Check[], { contest, candidates, applications }: Advice): string {
  const [{ ours, winner, canApplicationMeet }] = checks;
  const names = listed(checks.map(({ name }) => name));
  const most = (measure: (check: Check) => number | undefined): string =>
    `${checks.length > 1 ? 'up to ' : ''}${percent(max(checks, measure) ?? 0)}`;
  const missed = `it misses ${most((check) => check.ours.worstMissRate)}`;
  if (winner === ours) return `It also wins under ${names}.`;
  if (winner && contest.meetsBound(ours))
    return `Under ${names}, it spends ${most(excessOf)} more than ${winner.policy}.`;
  if (winner) return `Under ${names}, ${missed}, and ${winner.policy} meets the bound.`;
  const none = candidates.length + applications.length === 2 ? 'neither policy' : 'no policy';
  return `Under ${names}, ${canApplicationMeet ? 'no setting' : none} meets the bound, and ${missed}.`;
}

export function sensitivityNote(advice: Advice): string | undefined {
  const checks = checksOf(advice).sort((a, b) => Number(b.winner === b.ours) - Number(a.winner === a.ours));
  const alike = group(checks, ({ ours, winner, canApplicationMeet }) =>
    [advice.contest.meetsBound(ours), winner?.policy ?? canApplicationMeet].join(),
  );
  return checks.length > 0 ? [...alike.values()].map((own) => outcomeOf(own, advice)).join(' ') : undefined;
}

/** Returns one table if the runs have variants, and otherwise none. */
export function sensitivityTables(advice: Advice): Table[] {
  const checks = checksOf(advice);
  if (checks.length === 0) return [];
  const { policy } = checks[0].ours;
  const missed = numberColumn<Check>(['Missed', `What ${policy} misses there.`], ({ ours }) => ours.misses, String);
  return [
    tabulate(
      'How sure the answer is',
      [
        `The policies ran again, under the same deadlines. The winner is the cheapest setting within the bound on misses, and the figures are of ${policy}.`,
      ],
      checks,
      [
        textColumn('Under', ({ name }) => name),
        textColumn('Winner', ({ winner }) => winner?.policy ?? 'none meets the bound'),
        numberColumn(['Energy', `What ${policy} spends above that winner.`], excessOf, signedPercent),
        reworded(missed, ({ ours }) => `${ours.misses} of ${ours.frames}`),
      ],
    ),
  ];
}
