/** The per-frame oracle on a device. A migration pays off over many frames, so the clusters are chosen for the whole run. */

import { deadlineAt, periodAt } from '../../workload/timing.js';
import type { Outcome, PolicyHooks } from '../part.js';
import { isBetter, type PlacementCosts, type Priced, type Start, type Window } from './placement-costs.js';

/** The best way through the frames so far that ends on one cluster. */
interface Survivor {
  readonly lateS: number;
  readonly energyJ: number;
  readonly last: Priced;
}

/** Viterbi's algorithm. Returns each frame's place among the task's allowed clusters. */
function clusterSequence(costs: PlacementCosts): Uint8Array {
  const { system, task, byCluster } = costs;
  const frames = task.demands[0].cycles.length;
  const sequence = new Uint8Array(frames);
  if (byCluster.length === 1 || frames === 0) return sequence;
  const windowOf = (frame: number): Window => ({
    limitS: deadlineAt(task.timing, frame),
    spanS: periodAt(task.timing, frame),
  });
  const coldStarts = byCluster.map(([{ cluster }]): Start => {
    const exitS = system.idleStateFor(cluster, Number.POSITIVE_INFINITY)?.exitS ?? 0;
    return { delayS: exitS, point: undefined, switchS: 0 };
  });
  // The clock of a cluster that has been left is not followed, so a move there is taken to need a switch.
  const moves = byCluster.map(
    ([{ cluster }], at): Start => ({
      delayS: coldStarts[at].delayS + system.migrationS,
      point: undefined,
      switchS: cluster.points.length > 1 ? cluster.switchS : 0,
    }),
  );

  const cameFrom = new Uint8Array(frames * byCluster.length);
  let survivors = byCluster.map((options, at): Survivor => {
    const last = costs.best(options, 0, coldStarts[at], windowOf(0));
    return { lateS: last.lateS, energyJ: last.energyJ, last };
  });
  for (let frame = 1; frame < frames; frame++) {
    const earlier = survivors;
    const window = windowOf(frame);
    survivors = byCluster.map((options, at) => {
      const moved = costs.best(options, frame, moves[at], window);
      let best: Survivor | undefined;
      for (const [from, { lateS, energyJ, last: before }] of earlier.entries()) {
        const exitS = costs.exitS(before.option.cluster, periodAt(task.timing, frame - 1) - before.timeS);
        const last =
          from === at
            ? costs.best(
                options,
                frame,
                { delayS: exitS, point: before.option.point, switchS: moves[at].switchS },
                window,
              )
            : moved;
        // The frame before was charged for a wake-up, which this one pays for itself.
        const next = { lateS: lateS + last.lateS, energyJ: energyJ - before.wakeJ + last.energyJ, last };
        if (!isBetter(next, best)) continue;
        best = next;
        cameFrom[frame * byCluster.length + at] = from;
      }
      return best as Survivor;
    });
  }
  let at = survivors.reduce((best, one, index) => (isBetter(one, survivors[best]) ? index : best), 0);
  for (let frame = frames - 1; frame >= 0; frame--) {
    sequence[frame] = at;
    at = cameFrom[frame * byCluster.length + at];
  }
  return sequence;
}

export function deviceOracle(costs: PlacementCosts): PolicyHooks<Outcome> {
  const sequence = clusterSequence(costs);
  return {
    beforeFrame({ index, deadlineS, startDelayS = 0, waitS }) {
      const window = { limitS: deadlineS + startDelayS, spanS: periodAt(costs.task.timing, index) - waitS };
      const options = costs.byCluster[sequence[index]];
      const planned = costs.best(options, index, costs.startNow(options[0].cluster), window);
      // Heat, a backlog or another stream may have spoilt the plan.
      return (planned.lateS > 0 ? costs.bestNow(index, window) : planned).option.plan;
    },
  };
}
