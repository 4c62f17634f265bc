/** What can be told of a policy from what its parts declare, before it runs. */

import { InputError } from '../base/errors.js';
import type { Machine } from '../machine/schema.js';
import { parsePolicy } from './parse.js';
import type { Reaction } from './part.js';
import { Policy } from './policy.js';
import { builtInParts, namesWith } from './registry.js';
import { splitPolicy } from './syntax.js';

/** A user's part, or one of a later release, may do anything, so it is taken to plan for the deadline. */
export function reactionOf(policy: string): Reaction | undefined {
  const reactions = splitPolicy(policy).flatMap(({ spelling }) => {
    const parts = builtInParts(spelling);
    return parts.length > 0 ? parts.map(({ reactsTo }) => reactsTo) : ['deadline'];
  });
  return (['deadline', 'load'] as const).find((reaction) => reactions.includes(reaction));
}

export function needsCore(policy: string): boolean {
  return parsePolicy(policy).some(({ part }) => !('needsCore' in part));
}

/** The policy that saves nothing, on any machine. */
export const BASELINE_POLICY: string = namesWith('baseline')[0];

export function runsOn(policy: string, machine: Machine): boolean {
  try {
    new Policy(policy, machine);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The policy itself, or the baseline if the machine lacks the hardware for it. */
export function orBaseline(policy: string, machine: Machine): string {
  return runsOn(policy, machine) ? policy : BASELINE_POLICY;
}

/** Whether the policy is an oracle, or needs hardware that could not be built. */
export function isIdealPolicy(policy: string): boolean {
  return splitPolicy(policy).some(({ spelling }) => builtInParts(spelling).some(({ isIdeal }) => isIdeal));
}

export function isOraclePolicy(policy: string): boolean {
  return splitPolicy(policy).some(({ spelling }) => builtInParts(spelling).some((part) => 'seeks' in part));
}
