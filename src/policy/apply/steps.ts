/** What has to be set on Linux for a part to act as it does in the model. Framewatt itself never sets any of it. */

import { cpusOf, oppTableOf } from '../../machine/devices/device.js';
import type { Frequencies } from '../../machine/frequencies.js';
import { clockOf, isDevice, type Target } from '../../machine/target.js';
import { DEFAULT_TICK_HZ } from '../governors/scheduler.js';

export type FrequencyFile = 'scaling_min_freq' | 'scaling_max_freq' | 'scaling_setspeed';

export type Step =
  | { readonly kind: 'governor'; readonly governor: string }
  | { readonly kind: 'tunable'; readonly governor: string; readonly file: string; readonly value: number }
  /** Without `cpus` it is written to every CPU. */
  | {
      readonly kind: 'frequency';
      readonly file: FrequencyFile;
      readonly khz: number;
      readonly cpus?: readonly number[];
    }
  | { readonly kind: 'idle-latency'; readonly latencyUs: number }
  | { readonly kind: 'energy-aware' }
  | { readonly kind: 'affinity'; readonly cpus: readonly number[] }
  | { readonly kind: 'uclamp'; readonly min: number; readonly max: number }
  /** The tick rate is fixed when the kernel is built, so this step can only be stated. */
  | { readonly kind: 'tick-rate'; readonly tickHz: number };

export const CPU_FOLDER = '/sys/devices/system/cpu';
export const ENERGY_AWARE_FILE = '/proc/sys/kernel/sched_energy_aware';
export const LATENCY_FILE = 'power/pm_qos_resume_latency_us';

/** In that file 0 means no limit, and n/a no latency at all. */
export function latencyText(latencyUs: number): string {
  return latencyUs === 0 ? 'n/a' : String(latencyUs);
}

/** Every taskset takes a hexadecimal mask, while toybox's has had the list of `-c` only since 0.8.13. */
export function maskOf(cpus: readonly number[]): string {
  return cpus.reduce((mask, cpu) => mask | (1n << BigInt(cpu)), 0n).toString(16);
}

export function actsOnProcess({ kind }: Step): boolean {
  return kind === 'affinity' || kind === 'uclamp';
}

/** The CPUs that have the same operating points. Without their numbers, it is every CPU. */
export interface CpuGroup {
  readonly clock: Frequencies;
  readonly cpus?: readonly number[];
}

/** The named cluster, or all of them. */
export function cpuGroupsOf(target: Target, name?: string | number): CpuGroup[] {
  if (!isDevice(target)) return [{ clock: clockOf(target) }];
  return target.clusters
    .filter((cluster) => !name || name === cluster.name)
    .map((cluster) => ({ clock: clockOf(oppTableOf(cluster)), cpus: cpusOf(target, cluster) }));
}

/** Every CPU of the group is written to, as a board may split a cluster into several cpufreq policies. */
export function frequencyStep({ cpus }: CpuGroup, file: FrequencyFile, frequencyHz: number): Step {
  return { kind: 'frequency', file, khz: Math.round(frequencyHz / 1e3), cpus };
}

/** Chooses a governor and sets its tunables, of which a 0 is left to the kernel. */
export function governorSteps(
  governor: string,
  tunables: Readonly<Record<string, number>> = {},
  tickHz: number = DEFAULT_TICK_HZ,
): Step[] {
  return [
    ...(tickHz === DEFAULT_TICK_HZ ? [] : [{ kind: 'tick-rate', tickHz } as const]),
    { kind: 'governor', governor },
    ...Object.entries(tunables)
      .filter(([, value]) => value > 0)
      .map(([file, value]): Step => ({ kind: 'tunable', governor, file, value })),
  ];
}
