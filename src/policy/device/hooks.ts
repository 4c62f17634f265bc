/** What a built-in part may do on a device. */

import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/settings/suggest.js';
import type { SchedulerEvent } from '../governors/scheduler.js';
import type { ParameterTable } from '../parameters.js';
import type { ClockPart, Outcome, PolicyHooks } from '../part.js';
import type { ClusterState, Cpu, System, Task } from './system.js';

/** Returns the frequency that the cluster is to run at, or nothing to leave the last request standing. */
export type ClusterGovernor = (event: SchedulerEvent) => number | undefined;

/** How the kernel chooses a core: by its energy model, as the first idle one that fits, or for a deadline task. */
export type Placement = 'energy-model' | 'idle-core' | 'deadline';

export interface DeviceHooks {
  /** Scheduler ticks a second, if the part acts on them. */
  readonly tickHz?: number;
  /** Makes the cpufreq governor of one cluster, which all streams share. */
  governor?(cluster: ClusterState): ClusterGovernor;
  /** The frequency of a cluster that has no work, if the part holds it at one. */
  readonly restingHz?: number;
  /** Given by a `selectCpu` that models the kernel's, whose choices depend on where a task starts. */
  readonly placement?: Placement;
  /** Chooses a core for a task that wakes. */
  selectCpu?(task: Task): Cpu;
  /** At a tick, chooses another core for a running task, or none. */
  balance?(task: Task, cpu: Cpu): Cpu | undefined;
  /** Makes the hooks that see one stream's frames. */
  stream?(task: Task): PolicyHooks<Outcome>;
  /** Lets an oracle have the whole run played again with other hooks. The best of all the runs is its result. */
  improve?(first: RunScore): Generator<Retrial, void, RunScore>;
}

/** What a whole run came to, over all its streams. */
export interface RunScore {
  readonly misses: number;
  readonly energyJ: number;
  readonly isThrottled: boolean;
}

/** Makes an oracle's hooks for one more run, on a fresh system. */
export type Retrial = (system: System) => DeviceHooks;

export function isBetterRun(a: RunScore, b: RunScore): boolean {
  return a.misses < b.misses || (a.misses === b.misses && a.energyJ < b.energyJ);
}

/** A part sets what stays the same, such as limits and clamps, in the system as it is made. */
export interface DeviceContext<Values> {
  readonly system: System;
  readonly parameters: Values;
  /** The part of the policy that varies the frequency, if one does. */
  readonly frequencyPart?: string;
}

/** Defines a part that works on a device alone. */
export function defineDevicePart<Table extends ParameterTable>(
  part: Omit<ClockPart<Table>, 'needsCore' | 'create' | 'onDevice'> & Required<Pick<ClockPart<Table>, 'onDevice'>>,
): ClockPart {
  const create = (): never => {
    throw new InputError(`${part.name} needs a device with clusters; give one, as in --device pixel6`);
  };
  return { ...part, needsCore: false, create } as ClockPart;
}

export function clusterNamed({ namedClusters }: System, name: string): ClusterState {
  const cluster = namedClusters.find((one) => one.name === name);
  if (cluster) return cluster;
  throw new InputError(
    unknownName(
      'cluster',
      name,
      namedClusters.map((one) => one.name),
    ),
  );
}

/** All the clock domains of the cluster. */
export function domainsNamed(system: System, name: string): ClusterState[] {
  const cluster = clusterNamed(system, name);
  return system.clusters.filter((one) => one.name === cluster.name);
}
