/** What runs when the user names nothing. These lists are choices, and the only place where shared code names parts. */

import type { Device } from '../../machine/devices/schema.js';
import { isInOrder, isResizable, isSampled } from '../../machine/order.js';
import { DEFAULT_MACHINE } from '../../machine/presets.js';
import type { Machine } from '../../machine/schema.js';
import { isSimulated, type Target } from '../../machine/target.js';
import { defaultPolicyOf, isDefaultPolicy } from '../../policy/apply/deployment.js';
import type { StudyFile } from '../../results/config/study.js';

export const STUDY_DEFAULTS: Partial<StudyFile> = {
  name: 'custom',
  policies: [
    'base',
    'inter',
    'intra',
    'inter+intra',
    'dvs',
    'inter+dvs',
    'intra+dvs',
    'inter+intra+dvs',
    'forecast+intra',
    'oracle+intra+dvs',
  ],
  machine: DEFAULT_MACHINE,
  deadline: 'tight',
  seed: 1,
};

/** The policies for a machine that lacks the hardware of the usual ones. */
export function ownPoliciesOf(machine: Machine): string[] | undefined {
  const { clusters, domains } = machine;
  if (isInOrder(machine) || isSampled(machine)) return ['base', 'schedutil', 'dvs', 'forecast', 'oracle+dvs'];
  const withBase = (...policies: string[]): string[] => ['base', ...policies, 'dvs'];
  if (clusters) {
    const fewer = clusters.count > 4 ? ['clusters:count=4'] : [];
    return withBase(
      ...fewer,
      'cluster-explore',
      'cluster-ilp',
      ...(clusters.cache === 'central' ? ['cluster-branch'] : []),
    );
  }
  if (domains?.critical) return withBase('relative-dvs', 'absolute-dvs');
  return domains && withBase('queue-dvs', 'ready-dvs', 'fetch-throttle');
}

export const REPLAY_POLICIES: readonly string[] = [
  'performance',
  'powersave',
  'ondemand',
  'conservative',
  'schedutil',
  'pid',
  'dvs',
  'forecast',
  'yds',
];

export const DEVICE_DEADLINE = 'period';

/** What the device would ship with, then each cluster under schedutil and at its top clock, and then the policies that know the deadline. */
export function devicePoliciesOf(device: Device): string[] {
  const { clusters } = device;
  const pinnedUnder = (governor: string): string[] =>
    clusters.length > 1 ? clusters.map(({ name }) => `pin:cluster=${name}+${governor}`) : [];
  const policies = [
    'performance',
    'eas+schedutil',
    ...pinnedUnder('schedutil'),
    ...pinnedUnder('performance'),
    'ondemand',
    'adpf',
    'sched-deadline',
    'poet',
    'dvs',
    'forecast',
    'oracle+dvs',
    'yds',
  ];
  return policies.some((policy) => isDefaultPolicy(policy, device)) ? policies : [defaultPolicyOf(device), ...policies];
}

/** The oracle that a report suggests when none ran. */
export function usualOracleOf(machine: Target): string {
  if (!isSimulated(machine)) return 'yds';
  return isResizable(machine) ? 'oracle+intra+dvs' : 'oracle+dvs';
}
