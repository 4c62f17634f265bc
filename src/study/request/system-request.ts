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
  return statedIn(request).map(([flag, key, value]) => ({ flag, path: ['device', 'system', 'has', key], value }));
}

export function withSystemOf(request: SystemRequest, device: Device): Device {
  const stated = Object.fromEntries(statedIn(request).map(([, feature, isThere]) => [feature, isThere]));
  if (Object.keys(stated).length === 0) return device;
  return { ...device, system: { ...device.system, has: { ...device.system?.has, ...stated } } };
}
