/** The parts that set something once, as a user would from a shell. */

import { InputError } from '../../base/errors.js';
import { withUnit } from '../../base/format.js';
import type { Cluster } from '../../machine/devices/schema.js';
import { isDevice } from '../../machine/target.js';
import { cpuGroupsOf, frequencyStep } from '../apply/steps.js';
import { FULL_CAPACITY } from '../governors/pelt.js';
import { anyName, frequency, inSysfs, type Setting, searching, wholeNumber } from '../parameters.js';
import type { ClockPart } from '../part.js';
import { clusterNamed, defineDevicePart, domainsNamed } from './hooks.js';
import { latencyUsOf } from './system.js';

const clustersIn = ({ target }: Setting): readonly Cluster[] => (isDevice(target) ? target.clusters : []);

/** The frequencies of the cluster that the setting names, or of all. */
function stopsIn({ target, parameters }: Setting): number[] {
  const stopsHz = cpuGroupsOf(target, parameters.cluster).flatMap(({ clock }) => clock.stopsHz);
  return [...new Set(stopsHz)].sort((a, b) => a - b);
}

/** The limits on latency that differ in effect: none of the idle states, and each but the slowest to leave. */
function latenciesIn(setting: Setting): number[] {
  const latenciesUs = clustersIn(setting).flatMap(({ idleStates = [] }) =>
    idleStates.map((state) => Math.max(Math.ceil(latencyUsOf(state)), 1)),
  );
  return [...new Set([0, ...latenciesUs])].sort((a, b) => a - b).slice(0, -1);
}

export const pin: ClockPart = defineDevicePart({
  name: 'pin',
  description: 'Keeps every task on one cluster, as taskset does',
  controls: ['placement'],
  parameters: {
    cluster: searching(
      (setting) => clustersIn(setting).map(({ name }) => name),
      anyName("The cluster's name; the device's first if left out.", ''),
    ),
  },
  companions: ({ clusters }) => (clusters.length > 1 ? [[]] : []),
  deployment: 'setting',
  steps: ({ target, parameters }) => [
    { kind: 'affinity', cpus: cpuGroupsOf(target, parameters.cluster)[0].cpus ?? [] },
  ],
  onDevice({ system, parameters }) {
    const cluster = parameters.cluster ? clusterNamed(system, parameters.cluster) : system.clusters[0];
    for (const task of system.tasks) task.allowedClusters = domainsNamed(system, cluster.name);
    return { selectCpu: (task) => system.cpuIn(cluster, task) };
  },
});

export const uclamp: ClockPart = defineDevicePart({
  name: 'uclamp',
  description: "Clamps each task's utilization, which schedutil's clock and the choice of core both follow",
  controls: ['clamps'],
  needsGovernor: true,
  parameters: {
    min: inSysfs(
      'sched_util_min',
      wholeNumber('The least, out of 1024 for the fastest core at its top clock.', 0, 0, FULL_CAPACITY),
    ),
    max: inSysfs('sched_util_max', wholeNumber('The most, likewise.', FULL_CAPACITY, 0, FULL_CAPACITY)),
  },
  companions: () => [[]],
  deployment: 'setting',
  steps: ({ parameters: { min, max } }) => [{ kind: 'uclamp', min, max }],
  onDevice({ system, parameters: { min, max } }) {
    if (min > max) throw new InputError(`min is ${min} and max is ${max}; make min the smaller`);
    for (const task of system.tasks) [task.clampMin, task.clampMax] = [min, max];
    return {};
  },
});

export const limits: ClockPart = defineDevicePart({
  name: 'limits',
  description: "Keeps a cluster's clock between two frequencies, whatever asks for another. It may be given for each",
  parameters: {
    min: inSysfs(
      'scaling_min_freq',
      searching(
        (setting) => stopsIn(setting).slice(1),
        frequency('The least, which is rounded up to a point; 0 for none.'),
      ),
    ),
    max: inSysfs(
      'scaling_max_freq',
      searching(
        (setting) => [...stopsIn(setting).slice(0, -1), 0],
        frequency('The most, which is rounded down to a point; 0 for none.'),
      ),
    ),
    cluster: anyName("The cluster's name; all if left out.", ''),
  },
  companions: ({ clusters }) => clusters.map(({ name }) => [`cluster=${name}`]),
  deployment: 'setting',
  steps: ({ target, parameters: { min, max, cluster } }) =>
    cpuGroupsOf(target, cluster).flatMap((group) => [
      ...(min > 0 ? [frequencyStep(group, 'scaling_min_freq', group.clock.atLeast(min))] : []),
      ...(max > 0 ? [frequencyStep(group, 'scaling_max_freq', group.clock.atMost(max))] : []),
    ]),
  onDevice({ system, parameters: { min, max, cluster: name } }) {
    if (max > 0 && min > max)
      throw new InputError(`min is ${withUnit(min, 'Hz')} and max is ${withUnit(max, 'Hz')}; make min the smaller`);
    for (const cluster of name ? domainsNamed(system, name) : system.clusters) {
      if (min > 0) cluster.leastHz = cluster.clock.atLeast(min);
      if (max > 0) cluster.mostHz = cluster.clock.atMost(max);
    }
    return {};
  },
});

/** Frames arrive on timers, so the statistics that the kernel keeps of other wake-ups would stay empty. */
export const teo: ClockPart = defineDevicePart({
  name: 'teo',
  description: "Linux's idle governor for timer events: the deepest state whose residency fits before the next wake-up",
  controls: ['idle'],
  roles: ['default-idle'],
  parameters: {
    latency: inSysfs(
      'cpu_dma_latency',
      searching(
        latenciesIn,
        wholeNumber(
          'The longest wake-up latency allowed, which is entry plus exit, in µs; 0 keeps cores awake.',
          1_000_000,
          0,
        ),
      ),
    ),
  },
  companions: () => [[]],
  deployment: 'setting',
  steps: ({ parameters }) => [{ kind: 'idle-latency', latencyUs: parameters.latency }],
  onDevice({ system, parameters: { latency } }) {
    const allowed = system.clusters.map(({ idleStates }) =>
      idleStates.filter(({ latencyUs }) => latency > 0 && latencyUs <= latency).toReversed(),
    );
    system.idleStateFor = ({ index }, sleepS) => {
      for (const state of allowed[index]) if (state.residencyS <= sleepS) return state;
      return undefined;
    };
    return {};
  },
});
