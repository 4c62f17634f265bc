import { p6, r10k } from './monolithic-presets.js';
import { clustered, clusteredBanked, gals, galsCritical } from './partitioned-presets.js';
import type { Machine } from './schema.js';

export const MACHINE_PRESETS: Readonly<Record<string, Machine>> = Object.fromEntries(
  [r10k, p6, clustered, clusteredBanked, gals, galsCritical].map((machine) => [machine.name, machine]),
);
