/** Holds learnt costs against frames that they were not learnt from, and prices every frame by them. */

import { group, max, median, range, sum } from 'd3-array';
import type { Activity } from '../../core/activity.js';
import { type CoreRange, demandOf } from '../demands/core-timer.js';
import type { CoreDemands } from '../demands/demand-profile.js';
import { activityOf, vectorOf } from './activity-vector.js';
import { type BlockCosts, COLUMNS_A_CORE, Column } from './block-costs.js';
import type { Window } from './windows.js';

export interface Errors {
  /** Of the cycles of all the checked frames together, and of the median frame. Each is the worst core's, without its sign. */
  readonly totalError: number;
  readonly medianFrameError: number;
}

/** What a machine's energy model needs besides. It goes through JSON unchanged. */
export interface PricedActivity {
  readonly shape: Activity;
  readonly operations: number[];
  readonly vectors: number[][];
}

export interface PricedFrames extends CoreDemands {
  readonly activity?: PricedActivity;
}

/** Of a frame that was simulated in windows, only those are compared. */
export function errorsOn(checked: readonly Window[], costs: BlockCosts): Errors {
  const frames = [...group(checked, ({ frame }) => frame)].map(([frame, windows]) => ({
    windows,
    priced: costs.costOf(
      frame,
      windows.flatMap(({ blocks, counts }) => [...blocks].flatMap((block, entry) => [block, counts[entry]])),
    ),
  }));
  const byCore = range(checked[0].cores.length).map((core) => {
    const priced = frames.map((one) => one.priced[COLUMNS_A_CORE * core + Column.FastCycles]);
    const simulated = frames.map(({ windows }) => sum(windows, ({ cores }) => sum(cores[core].fast)));
    return {
      totalError: Math.abs(sum(priced) / sum(simulated) - 1),
      medianFrameError: median(priced, (cycles, frame) => Math.abs(cycles / simulated[frame] - 1)) as number,
    };
  });
  return {
    totalError: max(byCore, ({ totalError }) => totalError) as number,
    medianFrameError: max(byCore, ({ medianFrameError }) => medianFrameError) as number,
  };
}

/** Gathers the frames' prices, by core. With `shape`, an activity of the first core, that core's activity is kept too. */
export class PriceList {
  readonly byCore: readonly PricedFrames[];

  constructor(
    private readonly costs: BlockCosts,
    private readonly cores: readonly CoreRange[],
    shape?: Activity,
  ) {
    const activity = shape && { shape: activityOf(vectorOf([shape]), shape), operations: [], vectors: [] };
    this.byCore = cores.map((_, core) => ({ cycles: [], memoryS: [], activity: core === 0 ? activity : undefined }));
  }

  add(pairs: Uint32Array): void {
    const { costs, cores, byCore } = this;
    const cost = costs.costOf(byCore[0].cycles.length, pairs);
    for (const [core, { cycles, memoryS, activity }] of byCore.entries()) {
      const column = COLUMNS_A_CORE * core;
      const demand = demandOf(cores[core], cost[column + Column.FastCycles], cost[column + Column.SlowCycles]);
      cycles.push(demand.cycles);
      memoryS.push(demand.memoryS);
      activity?.operations.push(cost[Column.Operations]);
      activity?.vectors.push([...cost.subarray(costs.activityColumn)]);
    }
  }
}
