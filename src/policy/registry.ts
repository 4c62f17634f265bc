import type { AnyPart } from './part.js';
import { base } from './parts/base.js';
import { criticalIw } from './parts/critical-iw.js';
import { dvs } from './parts/dvs.js';
import { hazardFu } from './parts/hazard-fu.js';
import { inter } from './parts/inter.js';
import { occupancyIw } from './parts/occupancy-iw.js';
import { oracle } from './parts/oracle.js';
import { periodicIw } from './parts/periodic-iw.js';
import { utilFu } from './parts/util-fu.js';

export const PARTS: readonly AnyPart[] = [
  base,
  dvs,
  inter,
  periodicIw,
  criticalIw,
  occupancyIw,
  utilFu,
  hazardFu,
  oracle,
];

/** Short names for parts that go together. */
export const ALIASES: ReadonlyMap<string, readonly AnyPart[]> = new Map([['intra', [criticalIw, hazardFu]]]);
