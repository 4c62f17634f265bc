/** For `yds`: which two settings a frame may mix, and when the frame should end. */

import { max } from 'd3-array';
import { timeAt } from '../../workload/demands.js';
import { afterWarmup, dueS, paceS } from '../../workload/timing.js';
import { type Cost, efficientCosts } from '../efficient-costs.js';
import { type CostModel, framesOf, type Setting } from './cost-model.js';
import { OfflineSchedule } from './offline-schedule.js';

export interface SettingCost extends Cost {
  readonly setting: Setting;
}

/** A frame's costs from the slowest to the fastest. Ties in time are broken by lower energy. */
export function costsOf(settings: readonly Setting[], frame: number, stretch: number): SettingCost[] {
  return settings
    .map((setting) => {
      const { frequencyHz, domain, busyW } = setting;
      const timeS = stretch * timeAt(domain.demands, frame, frequencyHz);
      return { setting, frequencyHz, timeS, energyJ: busyW * timeS };
    })
    .sort((a, b) => b.timeS - a.timeS || b.energyJ - a.energyJ);
}

/** The convex hulls of a frame's costs, each from the fastest: one for each domain, and one across them. */
export function hullsOf(
  usable: readonly (readonly Setting[])[],
  all: readonly Setting[],
  frame: number,
  stretch: number,
): SettingCost[][] {
  const groups = usable.length > 1 ? [...usable, all] : usable;
  return groups.map((settings) => efficientCosts(costsOf(settings, frame, stretch)));
}

/**
 * When each counted frame ends after its arrival, in the optimal schedule of the convex problem that leaves out
 * waking and migration. Without slack to share between frames, there is no need for it.
 */
export function relaxedEndsS(
  model: CostModel,
  settings: readonly Setting[],
  stretchAt: (frame: number) => number,
): Float64Array | undefined {
  const { timing, warmupFrames } = model;
  const frames = framesOf(model);
  let hasSlack = false;
  for (let frame = 0; frame < frames && !hasSlack; frame++) hasSlack = dueS(timing, frame) > paceS(timing, frame);
  if (!hasSlack) return undefined;
  const schedule = new OfflineSchedule(afterWarmup(timing, warmupFrames), max(settings, ({ switchS }) => switchS) ?? 0);
  for (let frame = warmupFrames; frame < frames; frame++) schedule.add(costsOf(settings, frame, stretchAt(frame)));
  schedule.finish();
  return Float64Array.from(schedule.frames, ({ endS }) => endS);
}
