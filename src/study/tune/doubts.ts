/** What the best setting's figures rest on, beyond the frames. */

import { max, sum } from 'd3-array';
import { isDevice, type Target } from '../../machine/target.js';
import { absentPartsOf } from '../../policy/apply/deployment.js';
import { parsePolicy } from '../../policy/parse.js';
import type { UserParts } from '../../policy/user/load.js';
import { energyWithDroppedWorkJ } from '../../results/dropped-work.js';
import type { Check, PolicyTuning } from './format.js';
import { gapsInPolicy } from './gaps.js';
import { absenceOf } from './space.js';
import type { Subject } from './subjects.js';

/** The search leaves out what cannot be priced or set, but the user may have named such a thing. */
export function warningsOf(
  best: string,
  tunings: readonly PolicyTuning[],
  target: Target,
  userParts?: UserParts,
): string[] | undefined {
  const absent = new Set(tunings.flatMap((one) => absentPartsOf(one.best.policy, target)));
  const warnings = [
    ...gapsInPolicy(parsePolicy(best, userParts), target),
    ...[...absent].map(
      (part) => `A setting with ${part} ranks last, and gets no lines to apply: ${absenceOf(part, target)}.`,
    ),
  ];
  return warnings.length > 0 ? warnings : undefined;
}

/** A search can fit the noise of one table of power as it can that of some frames, so the gain is checked as a ranking is. */
export async function checksOf(subject: Subject, best: string, defaults: string): Promise<Check[] | undefined> {
  if (!isDevice(subject.target)) return undefined;
  const runs = await subject.rankingOf([best, defaults]);
  return runs[0].variants?.map(({ name }, at) => {
    const [ours, theirs] = [best, defaults].map((policy) => {
      const own = runs.filter((run) => run.policy === policy);
      return {
        energyJ: sum(own, ({ variants = [] }) => energyWithDroppedWorkJ(variants[at])),
        worstMissRate: max(own, ({ variants = [], summary }) => variants[at].misses / summary.frames) as number,
      };
    });
    return { name, ...ours, defaultsEnergyJ: theirs.energyJ, defaultsWorstMissRate: theirs.worstMissRate };
  });
}
