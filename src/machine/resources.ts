import { pooled } from './partitions.js';
import type { Machine } from './schema.js';

/** The parts of the core that can be powered down, and how much of each is on. */
export interface Resources {
  readonly windowEntries: number;
  readonly alus: number;
  readonly fpus: number;
}

export function allResources(machine: Machine): Resources {
  const { window, units } = pooled(machine);
  return { windowEntries: window.entries, alus: units.alus, fpus: units.fpus };
}

/** The least that a controller may leave on. */
export function leastResources({ window }: Machine): Resources {
  return { windowEntries: window.segmentEntries * window.minSegments, alus: 1, fpus: 0 };
}

export function cappedBy(resources: Resources, limit: Resources): Resources {
  return {
    windowEntries: Math.min(resources.windowEntries, limit.windowEntries),
    alus: Math.min(resources.alus, limit.alus),
    fpus: Math.min(resources.fpus, limit.fpus),
  };
}

/** A number that two sets of resources share only if they are equal. A machine has fewer than 128 of either unit. */
export function resourcesKey({ windowEntries, alus, fpus }: Resources): number {
  return (windowEntries << 14) | (alus << 7) | fpus;
}
