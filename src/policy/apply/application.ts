/** How a policy is put on a real system: as lines to paste, and as a script. */

import { isDevice, type Target } from '../../machine/target.js';
import { type ChosenPart, parsePolicy } from '../parse.js';
import type { UserParts } from '../user/load.js';
import { defaultPolicyOf, partsOn } from './deployment.js';
import { applyLines, undoLines } from './lines.js';
import { scriptOf } from './script.js';
import { cpuGroupsOf, governorSteps, type Step } from './steps.js';

/** The shell lines that apply a policy on Linux, and the parts for which there are none. */
export interface Application {
  readonly lines: readonly string[];
  /** These go back to the system's defaults. Only the script can restore the values that it found. */
  readonly undoLines?: readonly string[];
  readonly partsWithoutLines: readonly string[];
}

const setsClock = ({ part }: ChosenPart): boolean => part.controls?.includes('frequency') ?? false;

/** Of what a device has unasked, only the governor is commonly another on a real one. */
function partsToSet(policy: string, target: Target, userParts?: UserParts): ChosenPart[] {
  const named = parsePolicy(policy, userParts);
  return partsOn(target, named).filter((one) => named.includes(one) || setsClock(one));
}

function stepsOf(parts: readonly ChosenPart[], target: Target): Step[] {
  const stepsOfAll = (some: readonly ChosenPart[]): Step[] =>
    some.flatMap(({ part, parameters }) => part.steps?.({ target, parameters }) ?? []);
  // The governor goes first, as other files depend on it. A policy with none runs at the top clock.
  const clock = parts.some(setsClock) ? stepsOfAll(parts.filter(setsClock)) : governorSteps('performance');
  // Linux refuses a write to sched_energy_aware unless schedutil runs on CPUs of different capacities.
  const canBeEnergyAware = governorIn(clock) === 'schedutil' && isDevice(target) && target.clusters.length > 1;
  const others = stepsOfAll(parts.filter((one) => !setsClock(one)));
  return [...clock, ...others.filter(({ kind }) => kind !== 'energy-aware' || canBeEnergyAware)];
}

function governorIn(steps: readonly Step[]): string | undefined {
  return steps.find((step) => step.kind === 'governor')?.governor;
}

/** Returns undefined if Linux has none of the policy's parts. */
export function applicationOf(policy: string, target: Target, userParts?: UserParts): Application | undefined {
  const parts = partsToSet(policy, target, userParts);
  const steps = stepsOf(parts, target);
  if (steps.length === 0) return undefined;
  const defaults = {
    governor: governorIn(stepsOf(partsToSet(defaultPolicyOf(target), target), target)) ?? 'schedutil',
    cpus: cpuGroupsOf(target).flatMap(({ cpus = [] }) => cpus),
  };
  return {
    lines: applyLines(steps),
    undoLines: undoLines(steps, defaults),
    partsWithoutLines: parts.filter(({ part }) => part.deployment !== 'setting').map(({ spelling }) => spelling),
  };
}

/** The text of apply.sh. Parts that have no steps are left out, and so are users' parts. */
export function applyScriptOf(policy: string, target: Target, userParts?: UserParts): string {
  return scriptOf(`${policy} on ${target.name}`, stepsOf(partsToSet(policy, target, userParts), target));
}
