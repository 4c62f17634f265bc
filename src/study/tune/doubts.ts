/** What the best setting's figures rest on, beyond the frames. */

import { max, sum } from 'd3-array';
import { hertzOf } from '../../machine/frequencies.js';
import { isDevice, type Target } from '../../machine/target.js';
import { absentPartsOf } from '../../policy/apply/deployment.js';
import { parsePolicy } from '../../policy/parse.js';
import type { UserParts } from '../../policy/user/load.js';
import { energyWithDroppedWorkJ } from '../../results/dropped-work.js';
import type { ResultsView } from '../../results/format.js';
import type { Check, PolicyTuning, Tuning } from './format.js';
import { gapAtClock, gapsInPolicy } from './gaps.js';
import { absenceOf } from './space.js';
import type { Subject } from './subjects.js';

/** A governor can be led to a clock that no limit may name. */
function clockWarningsOf({ runs }: ResultsView, target: Target): string[] {
  return runs.flatMap(({ summary: { device } }) => {
    const busyS = sum(Object.values(device?.timeOnClusterS ?? {}));
    return Object.entries(device?.timeAtClockS ?? {}).flatMap(([cluster, timesS]) =>
      Object.entries(timesS).flatMap(([mhz, timeS]) => {
        const reason = timeS > busyS / 2 && gapAtClock(target, cluster, hertzOf({ frequencyMhz: Number(mhz) }));
        return reason ? [`The setting's energy is likely too low, as it runs mostly at ${mhz} MHz: ${reason}.`] : [];
      }),
    );
  });
}

export function wakeEnergiesOf(best: ResultsView, defaults: ResultsView): Tuning['wakeEnergyJ'] {
  const [ours, theirs] = [best, defaults].map(({ runs }) => sum(runs, ({ summary }) => summary.device?.wakeEnergyJ));
  return ours + theirs > 0 ? { best: ours, defaults: theirs } : undefined;
}

/** The search leaves out what cannot be priced or set, but the user may have named such a thing. */
export function warningsOf(
  results: ResultsView,
  tunings: readonly PolicyTuning[],
  target: Target,
  userParts?: UserParts,
): string[] | undefined {
  const absent = new Set(tunings.flatMap((one) => absentPartsOf(one.best.policy, target)));
  const warnings = [
    ...gapsInPolicy(parsePolicy(tunings[0].best.policy, userParts), target),
    ...new Set(clockWarningsOf(results, target)),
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
