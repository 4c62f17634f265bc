/** What an oracle may do, and how it allows for what its cost model lacks: other streams, and heat. */

import { sum } from 'd3-array';
import { periodAt } from '../../workload/timing.js';
import type { System, Task } from '../device/system.js';
import { namedClustersOf } from './placement-costs.js';

export interface Means {
  readonly scalesFrequency: boolean;
  /** Whether a frame may run at two settings. */
  readonly mixes: boolean;
}

/** The default of every optional choice is what is optimal for one stream on a cool device. */
export interface Strategy {
  readonly mixes: boolean;
  /** By stream: the one cluster that it is kept to. */
  readonly clusters?: readonly (number | undefined)[];
  /** Leaves placement to the scheduler, which can choose among a cluster's cores, and plans only the clock. */
  readonly isScheduled?: boolean;
  /** Leaves placement to the scheduler and runs at the top clocks, as `performance` does. */
  readonly isUnplanned?: boolean;
  /** By cluster: the indexes of the lowest and the highest operating point to use. */
  readonly floors?: readonly (number | undefined)[];
  readonly caps?: readonly (number | undefined)[];
  /** What all work is multiplied by when it is planned, as a safety margin. */
  readonly stretch?: number;
  /** The same for single frames that an earlier trial missed, by stream. */
  readonly repairs?: readonly Float32Array[];
  /** By stream: the share of the others' work on its core that a frame expects to wait for. It is all by default. */
  readonly contention?: readonly (number | undefined)[];
  /** Runs streams that share a core earliest deadline first, and not in even shares. */
  readonly isEarliestFirst?: boolean;
  /** Leaves a cluster's clock as it is between frames. */
  readonly holdsClock?: boolean;
  /** As in the planner's settings. `givesUp` is the default for one stream whose late frames are dropped. */
  readonly givesUp?: boolean;
  readonly missJ?: number;
}

/** The cycles of another stream that fall into each of a task's periods, if each frame is spread over its own. */
function overlappingCycles(task: Task, rival: Task, cluster: number): Float64Array {
  const { cycles } = rival.demands[cluster];
  let [at, leftS] = [0, periodAt(rival.timing, 0)];
  return task.demands[cluster].cycles.map((_, frame) => {
    let total = 0;
    for (let spanS = periodAt(task.timing, frame); spanS > 0 && at < cycles.length; ) {
      const sharedS = Math.min(spanS, leftS);
      if (sharedS > 0) total += (cycles[at] * sharedS) / periodAt(rival.timing, at);
      spanS -= sharedS;
      leftS -= sharedS;
      if (leftS <= 0 && ++at < cycles.length) leftS = periodAt(rival.timing, at);
    }
    return total;
  });
}

/** The index of the one cluster that a stream can use, if there is only one. */
function clusterOf(system: System, { clusters }: Strategy, stream: number): number | undefined {
  const allowed = namedClustersOf(system, system.tasks[stream]);
  return allowed.length === 1 ? allowed[0].index : clusters?.[stream];
}

/** What each of a stream's frames is stretched by. With more streams than cores on its cluster, it shares a core. */
export function stretchOf(system: System, strategy: Strategy, stream: number): (frame: number) => number {
  const { stretch = 1, contention, repairs } = strategy;
  const task = system.tasks[stream];
  const alone = (frame: number): number => stretch * (repairs?.[stream][frame] ?? 1);
  const cluster = clusterOf(system, strategy, stream);
  if (cluster === undefined) return alone;
  const rivals = system.tasks.filter((_, at) => at !== stream && clusterOf(system, strategy, at) === cluster);
  const onSameCore = Math.ceil((rivals.length + 1) / system.clusters[cluster].namedCpus.length) - 1;
  if (onSameCore === 0) return alone;
  const overlaps = rivals.map((rival) => overlappingCycles(task, rival, cluster));
  const share = ((contention?.[stream] ?? 1) * onSameCore) / rivals.length;
  const { cycles } = task.demands[cluster];
  return (frame) =>
    alone(frame) * (1 + (cycles[frame] > 0 ? (share * sum(overlaps, (own) => own[frame])) / cycles[frame] : 0));
}
