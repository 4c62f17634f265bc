import { sum } from 'd3-array';
import type { DeviceLoop } from '../../engine/device/device-loop.js';
import type { DeviceSummary } from '../format.js';

/** Sums up one stream of a finished run. Clocks that it never ran at are left out. */
export function deviceSummaryOf(
  { scheduler, totals }: DeviceLoop,
  stream: number,
  counts: Pick<DeviceSummary, 'migrations' | 'wakeUps'>,
): DeviceSummary {
  const { timeAtPointS, wakeJ } = scheduler.streams[stream];
  const byCluster = <Value>(measure: (cluster: (typeof scheduler.clusters)[number]) => Value): Record<string, Value> =>
    Object.fromEntries(scheduler.clusters.map((cluster) => [cluster.state.name, measure(cluster)]));
  return {
    timeOnClusterS: byCluster(({ state }) => sum(timeAtPointS[state.index])),
    timeAtClockS: byCluster(({ state: { points, index } }) =>
      Object.fromEntries(
        points
          .map((point) => [point.frequencyHz / 1e6, timeAtPointS[index][point.index]])
          .filter(([, timeS]) => timeS > 0),
      ),
    ),
    ...counts,
    wakeEnergyJ: wakeJ,
    streams: scheduler.streams.length,
    durationS: totals.durationS,
    meanPowerW: totals.energyJ / totals.durationS,
    clockSwitches: totals.clockSwitches,
    timeInIdleStateS: byCluster(({ state, idleTimesS }) =>
      Object.fromEntries(Array.from(idleTimesS, (timeS, at) => [state.idleStates[at]?.name ?? 'awake', timeS])),
    ),
    peakTemperatureC: totals.peakC,
    throttledS: totals.peakC === undefined ? undefined : totals.throttledS,
    firstThrottleS: totals.firstThrottleS,
  };
}
