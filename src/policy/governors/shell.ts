/** The shell lines that set on Linux what a part models. They are only ever printed. */

import { range, sum } from 'd3-array';
import { oppTableOf } from '../../machine/devices/device.js';
import type { Frequencies } from '../../machine/frequencies.js';
import { clockOf, isDevice, type Target } from '../../machine/target.js';
import { DEFAULT_TICK_HZ } from './scheduler.js';

const CPUS = '/sys/devices/system/cpu';

/** The cores that share a clock. Without their numbers, it is every core. */
export interface ClockDomain {
  readonly clock: Frequencies;
  readonly cpus?: readonly number[];
}

/** The named cluster, or all of them. Cores are numbered from 0, in the order of the device's clusters. */
export function clockDomainsOf(target: Target, name?: string | number): ClockDomain[] {
  if (!isDevice(target)) return [{ clock: clockOf(target) }];
  return target.clusters.flatMap((cluster, index) => {
    const first = sum(target.clusters.slice(0, index), ({ count = 1 }) => count);
    const cpus = range(first, first + (cluster.count ?? 1));
    return !name || name === cluster.name ? [{ clock: clockOf(oppTableOf(cluster)), cpus }] : [];
  });
}

export function writeForAllCpus(file: string, value: string | number): string {
  return `echo ${value} | tee ${CPUS}/cpu[0-9]*/${file}`;
}

/** Every core of the domain is written to, as a board may split a cluster into several cpufreq policies. */
export function writeFrequency({ cpus }: ClockDomain, file: string, frequencyHz: number): string {
  const kilohertz = Math.round(frequencyHz / 1e3);
  return cpus
    ? `for n in ${cpus.join(' ')}; do echo ${kilohertz} > ${CPUS}/cpu$n/cpufreq/${file}; done`
    : writeForAllCpus(`cpufreq/${file}`, kilohertz);
}

/**
 * Chooses a governor and sets its tunables, of which a 0 is left to the kernel. The driver decides whether there is
 * one set of tunables or one for each policy, so the lines look for them.
 */
export function governorLines(
  name: string,
  tunables: Readonly<Record<string, number>> = {},
  tickHz: number = DEFAULT_TICK_HZ,
): string[] {
  return [
    ...(tickHz === DEFAULT_TICK_HZ ? [] : [`# The kernel must be built with CONFIG_HZ=${tickHz}.`]),
    writeForAllCpus('cpufreq/scaling_governor', name),
    ...Object.entries(tunables)
      .filter(([, value]) => value > 0)
      .map(([file, value]) => `echo ${value} | tee $(find ${CPUS}/cpufreq -path '*/${name}/${file}')`),
  ];
}
