import { groups, sum } from 'd3-array';
import type { ClusterRun } from '../../engine/device/cluster-run.js';
import type { DeviceLoop } from '../../engine/device/device-loop.js';
import { Timeline } from '../../engine/timeline.js';
import type { DeviceStream } from '../../policy/device/system.js';
import type { DeviceSummary } from '../format.js';

/**
 * How long the counted frames last if none is late: from when every stream has warmed up until the last one ends. It is
 * the same for every policy, so one that is late and takes longer cannot show less power for it.
 */
function scheduledDurationS(streams: readonly DeviceStream[]): number {
  const spans = streams.map(({ timing, demands, warmupFrames }) => {
    const { length } = demands[0].cycles;
    const timeline = new Timeline(timing, length);
    let [startS, endS] = [0, 0];
    for (let frame = 0; frame < length; frame++) {
      if (frame === warmupFrames) startS = endS;
      endS += timeline.slot.spanS;
      timeline.advance(0);
    }
    return { startS, endS };
  });
  return Math.max(...spans.map(({ endS }) => endS)) - Math.max(...spans.map(({ startS }) => startS));
}

/** Sums up one stream of a finished run. Clocks that it never ran at are left out. */
export function deviceSummaryOf(
  { scheduler, totals, policy, system }: DeviceLoop,
  stream: number,
  counts: Pick<DeviceSummary, 'migrations' | 'wakeUps'>,
): DeviceSummary {
  const { timeAtPointS, wakeJ, isPlaced } = scheduler.streams[stream];
  const placement = isPlaced ? undefined : policy.placement;
  // A cluster's clock domains share its name, and their times are added up.
  const named = groups(scheduler.clusters, ({ state }) => state.name);
  const durationS = scheduledDurationS(scheduler.streams.map(({ task }) => task));
  const byCluster = <Value>(measure: (domains: readonly ClusterRun[]) => Value): Record<string, Value> =>
    Object.fromEntries(named.map(([name, domains]) => [name, measure(domains)]));
  return {
    timeOnClusterS: byCluster((domains) => sum(domains, ({ state }) => sum(timeAtPointS[state.index]))),
    timeAtClockS: byCluster((domains) =>
      Object.fromEntries(
        domains[0].state.points
          .map(({ frequencyHz, index }) => [
            frequencyHz / 1e6,
            sum(domains, ({ state }) => timeAtPointS[state.index][index]),
          ])
          .filter(([, timeS]) => timeS > 0),
      ),
    ),
    ...counts,
    placement,
    startCluster: placement && system.startCluster.name,
    wakeEnergyJ: wakeJ,
    streams: scheduler.streams.length,
    durationS,
    elapsedS: totals.durationS,
    meanPowerW: totals.energyJ / durationS,
    clockSwitches: totals.clockSwitches,
    timeInIdleStateS: byCluster((domains) =>
      Object.fromEntries(
        [...domains[0].state.idleStates, { name: 'awake' }].map(({ name }, at) => [
          name,
          sum(domains, ({ idleTimesS }) => idleTimesS[at]),
        ]),
      ),
    ),
    peakTemperatureC: totals.peakC,
    throttledS: totals.peakC === undefined ? undefined : totals.throttledS,
    firstThrottleS: totals.firstThrottleS,
  };
}
