/** The offline schedule on a device, where a frame may mix two clusters as well as two clocks. */

import { afterWarmup, isLate, periodAt } from '../../workload/timing.js';
import type { Cost } from '../efficient-costs.js';
import type { FramePlan, Outcome, PolicyHooks } from '../part.js';
import { OfflineSchedule } from './offline-schedule.js';
import type { Option, PlacementCosts, Window } from './placement-costs.js';

/** The schedule knows each way to run by a number, which here is its place among `options`. */
function scheduleOf(costs: PlacementCosts, options: readonly Option[]): OfflineSchedule {
  const { system, task } = costs;
  const overheadsS = costs.byCluster.map(
    ([{ cluster }]) => cluster.switchS + (system.idleStateFor(cluster, task.timing.periodS)?.exitS ?? 0),
  );
  const schedule = new OfflineSchedule(
    afterWarmup(task.timing, task.warmupFrames),
    Math.max(...overheadsS) + (overheadsS.length > 1 ? system.migrationS : 0),
  );
  const ordered: { -readonly [Key in keyof Cost]: number }[] = options.map((_, place) => ({
    frequencyHz: place,
    timeS: 0,
    energyJ: 0,
  }));
  for (let frame = task.warmupFrames; frame < task.demands[0].cycles.length; frame++) {
    for (const cost of ordered) {
      cost.timeS = costs.workS(options[cost.frequencyHz], frame);
      cost.energyJ = options[cost.frequencyHz].busyW * cost.timeS;
    }
    // Of two that take the same time, the cheaper must count as the faster.
    schedule.add(ordered.sort((a, b) => b.timeS - a.timeS || b.energyJ - a.energyJ));
  }
  schedule.finish();
  return schedule;
}

/** Part of the frame on one option and the rest on another, so that it ends at `aimS`. Undefined if it cannot. */
function mixture(
  costs: PlacementCosts,
  frame: number,
  [first, second]: readonly Option[],
  aimS: number,
  spanS: number,
): { plan: FramePlan; energyJ: number } | undefined {
  if ([first, second].some(({ point, cluster }) => point.frequencyHz > cluster.thermalHz)) return undefined;
  const start = costs.startNow(first.cluster);
  const pointBefore = first.cluster === second.cluster ? first.point : second.cluster.point;
  const firstHaltS = first.point === start.point ? 0 : start.switchS;
  const secondHaltS = second.point === pointBefore ? 0 : second.cluster.switchS;
  // After the first part the task is a migrant even on the core that it came from.
  const moveS =
    first.cluster === second.cluster
      ? 0
      : costs.system.migrationS + (costs.system.idleStateFor(second.cluster, Number.POSITIVE_INFINITY)?.exitS ?? 0);
  const [firstS, secondS] = [costs.workS(first, frame), costs.workS(second, frame)];
  const share = (aimS - start.delayS - firstHaltS - moveS - secondHaltS - secondS) / (firstS - secondS);
  if (!(share > 0 && share < 1)) return undefined;
  const firstBusyS = start.delayS + share * firstS;
  const energyJ =
    first.busyW * firstBusyS +
    first.awakeW * firstHaltS +
    second.busyW * (moveS + (1 - share) * secondS) +
    second.awakeW * secondHaltS +
    costs.idleJ(second, spanS - aimS) +
    costs.wakeW(second.cluster, costs.startNow(second.cluster)) * costs.exitS(second.cluster, spanS - aimS);
  return { plan: { ...first.plan, timer: { atS: firstHaltS + firstBusyS, fire: () => second.plan } }, energyJ };
}

export function deviceYds(costs: PlacementCosts): PolicyHooks<Outcome> {
  const { timing, warmupFrames } = costs.task;
  const options = costs.byCluster.flat();
  const schedule = scheduleOf(costs, options);
  return {
    beforeFrame({ index, waitS, deadlineS, startDelayS = 0, graceS }) {
      const dueS = deadlineS + startDelayS + graceS;
      const planned = schedule.frames[index - warmupFrames];
      const aimS = planned ? Math.min(planned.endS - waitS, dueS - schedule.roundingS) : dueS;
      const window: Window = {
        limitS: Math.min(aimS + 2 * schedule.roundingS, dueS),
        spanS: Math.max(periodAt(timing, index) - waitS, aimS),
      };
      const single = costs.bestNow(index, window);
      let best = { plan: single.option.plan, energyJ: single.energyJ };
      if (!planned || planned.slowHz === planned.fastHz || isLate(single.timeS, window.limitS)) return best.plan;
      const pair = [options[planned.slowHz], options[planned.fastHz]];
      for (const order of [pair, pair.toReversed()]) {
        const mixed = mixture(costs, index, order, aimS, window.spanS);
        if (mixed && mixed.energyJ < best.energyJ) best = mixed;
      }
      return best.plan;
    },
  };
}
