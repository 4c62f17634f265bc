/** What a governor may choose from, after __resolve_freq() of Linux 6.12. */

import type { Frequencies } from '../../machine/frequencies.js';

export interface CpufreqPolicy {
  readonly clock: Frequencies;
  /** The clock without the points that the kernel's energy model marks as inefficient. */
  readonly efficientClock: Frequencies;
  /** policy->min and policy->max. Each is a point's frequency. */
  readonly floorHz: number;
  readonly ceilingHz: number;
}

export function withoutLimits(clock: Frequencies): CpufreqPolicy {
  return { clock, efficientClock: clock, floorHz: clock.minHz, ceilingHz: clock.maxHz };
}

/** The point for a request: within the limits, and an efficient one unless that lies outside them. */
export function resolveHz(policy: CpufreqPolicy, wantedHz: number, relation: 'atLeast' | 'atMost' | 'nearest'): number {
  const { floorHz, ceilingHz } = policy;
  const allowedHz = Math.min(Math.max(wantedHz, floorHz), ceilingHz);
  const efficientHz = policy.efficientClock[relation](allowedHz);
  return efficientHz >= floorHz && efficientHz <= ceilingHz ? efficientHz : policy.clock[relation](allowedHz);
}
