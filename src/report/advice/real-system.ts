/** What the answer says only of a device or a table: its default, what it lacks, and what the application could gain. */

import { listed } from '../../base/format.js';
import type { Target } from '../../machine/target.js';
import { absentPartsOf, defaultPolicyOf, systemOf } from '../../policy/apply/deployment.js';
import type { Advice } from '../../results/recommendation.js';
import type { Standing } from '../../results/standings.js';
import { missCount, type Reason, versus, worstMisses } from './phrases.js';

export function defaultNote({ usual }: Advice, target: Target): Reason {
  const note = systemOf(target).defaultNote;
  if (usual) return note;
  return `The default, ${defaultPolicyOf(target)}, did not run; add it to the policies to see the gain over it.${note ? ` ${note}` : ''}`;
}

/** Names the best policy that the system lacks, if it would have been a better choice. */
export function absenceNote({ ranking, contest, best, deploymentOf }: Advice, target: Target): Reason {
  const absent = ranking.filter(({ policy }) => deploymentOf(policy) === 'absent');
  const [rival] = best ? contest.withinBound(absent).filter((one) => contest.beats(one, best)) : absent;
  if (!rival) return undefined;
  const parts = absentPartsOf(rival.policy, target);
  const record = best ? ` meets the bound with ${versus(rival, best)}, but` : '';
  return `${rival.policy}${record} needs ${listed(parts)}, which ${systemOf(target).name ?? 'this system'} does not offer; if yours does, add --system-has ${parts.join(',')}.`;
}

function whyNoGain({ contest }: Advice, rival: Standing, best: Standing): string {
  if (!contest.meetsBound(rival)) return `${rival.policy} spends ${versus(rival, best)}, but ${worstMisses(rival)}`;
  const reversals = contest.isCheaper(rival, best) ? contest.reversalsOf(rival, best) : [];
  const doubt = reversals.length > 0 ? `does not survive ${reversals[0].name}` : "is within the run's own error";
  return `${rival.policy} spends ${versus(rival, best)}, but that lead ${doubt}`;
}

export function applicationNote(advice: Advice): string | undefined {
  const { application, applications, best, contest } = advice;
  if (applications.length === 0) return undefined;
  const lead = 'With a change to the application';
  if (application) {
    const gain = best ? `would spend ${versus(application, best, best.policy)}` : 'is the cheapest within the bound';
    return `${lead}, ${application.policy} ${gain}, and miss${best ? '' : 'es'} ${missCount(application)} of ${application.frames}.`;
  }
  if (!best || !contest.meetsBound(best)) {
    const nearest = contest.leastLate(applications) as Standing;
    return `${lead}, the least late is ${nearest.policy}, which ${worstMisses(nearest)}.`;
  }
  const rival = [...contest.withinBound(applications), ...applications].find((one) => contest.leadOf(one, best) > 0);
  return `A change to the application shows no clear gain${rival ? `: ${whyNoGain(advice, rival, best)}` : ''}.`;
}
