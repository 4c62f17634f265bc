import * as device from './device/parts.js';
import * as forecast from './forecast/parts.js';
import * as governors from './governors/parts.js';
import * as issue from './issue/parts.js';
import * as oracles from './oracles/parts.js';
import type { Alias, AnyPart, Role } from './part.js';
import * as partitions from './partitions/parts.js';
import * as perFrame from './per-frame/parts.js';
import * as resizing from './resizing/parts.js';
import * as turbo from './turbo/parts.js';

const FAMILIES = [perFrame, resizing, oracles, governors, device, forecast, turbo, issue, partitions];
const BUILT_INS = FAMILIES.flatMap((family): (AnyPart | Alias)[] => Object.values(family));

export const PARTS: readonly AnyPart[] = BUILT_INS.filter((one) => 'create' in one);

/** Short names for parts that go together. */
export const ALIASES: ReadonlyMap<string, readonly AnyPart[]> = new Map(
  BUILT_INS.flatMap((one) => ('parts' in one ? [[one.name, one.parts]] : [])),
);

/** The built-in parts that a name stands for: none for an unknown name, and several for an alias. */
export function builtInParts(spelling: string): readonly AnyPart[] {
  return ALIASES.get(spelling) ?? PARTS.filter(({ name }) => name === spelling);
}

/** The names of the parts and aliases that declare a role, in the order of their families. */
export function namesWith(role: Role): string[] {
  return BUILT_INS.filter(({ roles }) => roles?.includes(role)).map(({ name }) => name);
}
