/** What it takes to put a policy on a real system, and which policy that system starts with. */

import { InputError } from '../../base/errors.js';
import type { OperatingSystem, SystemFeature } from '../../machine/devices/operating-system.js';
import { isDevice, type Target } from '../../machine/target.js';
import { withDefaults } from '../device/device-policy.js';
import { type ChosenPart, parsePolicy } from '../parse.js';
import { builtInParts, namesWith } from '../registry.js';
import { partFilesIn, splitPolicy } from '../syntax.js';
import { isIdealPolicy } from '../traits.js';

/**
 * - `setting`: a user with root can set it today.
 * - `application`: the application has to be changed, since it must give its deadlines or choose the clock itself.
 * - `absent`: it needs something that this system lacks.
 * - `ideal`: it is an oracle, or needs hardware that could not be built.
 */
export type Deployment = 'setting' | 'application' | 'absent' | 'ideal';

/** A target that does not describe its system is taken to run mainline Linux with everything built in. */
export function systemOf(target: Target): OperatingSystem {
  return (isDevice(target) && target.system) || {};
}

export function systemHas(target: Target, partName: string): boolean {
  return systemOf(target).has?.[partName as SystemFeature] !== false;
}

/** The policy's parts that the target's system lacks. */
export function absentPartsOf(policy: string, target: Target): string[] {
  return splitPolicy(policy)
    .flatMap(({ spelling }) => builtInParts(spelling))
    .map(({ name }) => name)
    .filter((name) => !systemHas(target, name));
}

export function deploymentOf(policy: string, target: Target): Deployment {
  if (isIdealPolicy(policy)) return 'ideal';
  if (absentPartsOf(policy, target).length > 0) return 'absent';
  // A user's part has no built-in parts, and no kernel has it.
  const areSettings = splitPolicy(policy)
    .map(({ spelling }) => builtInParts(spelling))
    .every((parts) => parts.length > 0 && parts.every(({ deployment }) => deployment === 'setting'));
  return areSettings ? 'setting' : 'application';
}

/** What a device or a table runs if nothing is set. */
export function defaultPolicyOf(target: Target): string {
  const [governor] = namesWith('default-governor');
  if (!isDevice(target)) return governor;
  return systemOf(target).defaultPolicy ?? `${namesWith('default-placement')[0]}+${governor}`;
}

/** The policy's parts, with those that a device has unasked. */
export function partsOn(target: Target, named: readonly ChosenPart[]): readonly ChosenPart[] {
  return isDevice(target) ? withDefaults(named) : named;
}

/** The same text for every way of writing one policy, or undefined if it has a part that is not built in. */
function canonicalOf(policy: string, target: Target): string | undefined {
  if (partFilesIn(policy).length > 0) return undefined;
  try {
    const parts = partsOn(target, parsePolicy(policy)).map(({ part, parameters }) => [part.name, parameters]);
    return JSON.stringify(parts.map((part) => JSON.stringify(part)).sort());
  } catch (error) {
    // Stored results may name a part of a later release.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function isDefaultPolicy(policy: string, target: Target): boolean {
  const canonical = canonicalOf(policy, target);
  return canonical !== undefined && canonical === canonicalOf(defaultPolicyOf(target), target);
}
