/** Where and how a device ran: its clusters, clocks, idle states and heat. */

import { sum } from 'd3-array';
import { percent, withUnit } from '../../base/format.js';
import type { Device } from '../../machine/devices/schema.js';
import { isDevice } from '../../machine/target.js';
import { targetOf } from '../../results/config/replay.js';
import type { DeviceSummary, ResultsView, WorkloadResult } from '../../results/format.js';
import { type Standing, shareOf } from '../../results/standings.js';
import { ranTogether } from '../../results/summary.js';
import { type Column, ifKnown, numberColumn, type Table, type Term, tabulate, textColumn } from '../table.js';
import { policyColumn } from './columns.js';
import { placementNotes } from './placement-notes.js';

export function deviceOf({ config }: ResultsView): Device | undefined {
  const target = targetOf(config);
  return isDevice(target) ? target : undefined;
}

/** What a reader must know of the device to judge its figures. */
export function deviceNotes(results: ResultsView): string[] {
  const device = deviceOf(results);
  if (!device) return [];
  const { powerSource } = device;
  const kind = powerSource?.isMeasured ? 'is measured' : 'is not measured, and comes from a formula';
  return [
    `${powerSource ? `Power ${kind}: ${powerSource.name}.` : "Power is from the device's file, which does not say whether it is measured."} It covers the cores, and not the memory or the screen.`,
    ...placementNotes(results, device),
    ...(ranTogether(results.runs)
      ? ["The streams run together, and share the clusters and their clocks. They do not disturb each other's caches."]
      : []),
  ];
}

function deviceColumn(
  term: Term,
  measure: (summary: DeviceSummary) => number | undefined,
  format: (value: number) => string = String,
): Column<Standing> {
  return numberColumn(term, ({ runs }) => ifKnown(runs[0].summary.device, measure), format);
}

export function clusterShareOf({ timeOnClusterS }: DeviceSummary, cluster: string): number {
  return shareOf(timeOnClusterS[cluster], sum(Object.values(timeOnClusterS)));
}

/** Returns one table for a workload on a device, and otherwise none. */
export function placementTables({ name }: WorkloadResult, ranking: readonly Standing[]): Table[] {
  const clusters = Object.keys(ranking[0]?.runs[0].summary.device?.timeOnClusterS ?? {});
  if (clusters.length === 0) return [];
  const table = tabulate(`${name}, clusters and heat`, ['Shares are of the time that it had a core.'], ranking, [
    policyColumn,
    ...clusters.map((cluster) =>
      deviceColumn(
        [cluster, `The share of its running time on the cluster ${cluster}.`],
        (summary) => clusterShareOf(summary, cluster),
        (share) => percent(share, 0),
      ),
    ),
    deviceColumn(['Moves', 'Migrations from one core to another.'], ({ migrations }) => migrations),
    deviceColumn(['Wakes', 'Times that it woke a core from an idle state.'], ({ wakeUps }) => wakeUps),
    deviceColumn(
      ['Waking', 'The part of its energy that those wake-ups took.'],
      ({ wakeEnergyJ }) => wakeEnergyJ,
      (energyJ) => withUnit(energyJ, 'J'),
    ),
    deviceColumn(
      ['Peak', "The device's highest temperature."],
      ({ peakTemperatureC }) => peakTemperatureC,
      (celsius) => `${celsius.toFixed(1)} °C`,
    ),
    deviceColumn(
      ['Throttled from', 'When heat first capped a clock.'],
      ({ firstThrottleS }) => firstThrottleS,
      (timeS) => withUnit(timeS, 's'),
    ),
  ]);
  return [table];
}

interface Residency {
  readonly cluster: string;
  readonly state: string;
  readonly timeS: number;
  readonly share: number;
}

function residencyTable(title: string, note: string, heading: string, rows: readonly Residency[]): Table {
  return tabulate(title, [note], rows, [
    textColumn('Cluster', ({ cluster }) => cluster),
    textColumn(heading, ({ state }) => state),
    numberColumn(
      ['Time', note],
      ({ timeS }) => timeS,
      (timeS) => withUnit(timeS, 's'),
    ),
    numberColumn(['Share', 'That time as a share of the run.'], ({ share }) => share, percent),
  ]);
}

/** One run's time at each clock, and the device's in each idle state. */
export function residencyTables(
  { timeAtClockS, timeInIdleStateS, durationS, elapsedS = durationS }: DeviceSummary,
  { clusters }: Device,
): Table[] {
  const clocks = Object.entries(timeAtClockS).flatMap(([cluster, timesS]) =>
    Object.entries(timesS)
      .sort(([a], [b]) => Number(a) - Number(b))
      .map(([mhz, timeS]) => ({ cluster, state: `${mhz} MHz`, timeS, share: timeS / elapsedS })),
  );
  const states = clusters.flatMap(({ name, count = 1 }) =>
    Object.entries(timeInIdleStateS[name] ?? {}).map(([state, timeS]) => ({
      cluster: name,
      state,
      timeS: timeS / count,
      share: timeS / count / elapsedS,
    })),
  );
  return [
    residencyTable('Time at each clock', 'While this stream had a core.', 'Clock', clocks),
    residencyTable(
      'Time in each idle state',
      "The mean over the cluster's cores.",
      'Idle state',
      states.filter(({ timeS }) => timeS > 0),
    ),
  ].filter(({ rows }) => rows.length > 0);
}
