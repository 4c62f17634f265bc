/** The flags with which a user corrects what a device says of its operating system. */

import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/settings/suggest.js';
import { SYSTEM_FEATURES, type SystemFeature } from '../../machine/devices/operating-system.js';
import type { Device } from '../../machine/devices/schema.js';
import type { Override } from './overrides.js';

export interface SystemRequest {
  /** What the device's system has, and what it lacks, such as `uclamp` or `ondemand`. */
  readonly systemHas?: readonly string[];
  readonly systemLacks?: readonly string[];
  /** The cluster on which its scheduler starts tasks. */
  readonly startOn?: string;
}

function statedIn({ systemHas = [], systemLacks = [] }: SystemRequest): [string, string, boolean][] {
  const both = systemHas.find((feature) => systemLacks.includes(feature));
  if (both !== undefined) throw new InputError(`--system-has and --system-lacks both name ${both}; keep one`);
  return [...systemHas, ...systemLacks].map((feature) => {
    const isThere = systemHas.includes(feature);
    const flag = isThere ? '--system-has' : '--system-lacks';
    if (SYSTEM_FEATURES.includes(feature as SystemFeature)) return [flag, feature, isThere];
    throw new InputError(`${flag}: ${unknownName('feature', feature, SYSTEM_FEATURES)}`);
  });
}

export function systemOverridesIn(request: SystemRequest): Override[] {
  const { startOn } = request;
  return [
    ...statedIn(request).map(([flag, key, value]) => ({ flag, path: ['device', 'system', 'has', key], value })),
    ...(startOn === undefined ? [] : [{ flag: '--start-on', path: ['device', 'startCluster'], value: startOn }]),
  ];
}

function withStartOf({ startOn }: SystemRequest, device: Device): Device {
  if (startOn === undefined) return device;
  const names = device.clusters.map(({ name }) => name);
  if (!names.includes(startOn)) throw new InputError(`--start-on: ${unknownName('cluster', startOn, names)}`);
  return { ...device, startCluster: startOn };
}

export function withSystemOf(request: SystemRequest, described: Device): Device {
  const device = withStartOf(request, described);
  const stated = Object.fromEntries(statedIn(request).map(([, feature, isThere]) => [feature, isThere]));
  if (Object.keys(stated).length === 0) return device;
  return { ...device, system: { ...device.system, has: { ...device.system?.has, ...stated } } };
}
