/** Under every built-in policy, less work in every frame never fails, and 5% more never passes. */

import fc from 'fast-check';
import { expect } from 'vitest';
import { compareResults } from '../../dist/index.js';
import { MACHINE_PRESETS } from '../../dist/machine/presets.js';
import { PARTS } from '../../dist/policy/registry.js';
import { runsOn } from '../../dist/policy/traits.js';
import { withoutFrames } from '../../dist/results/baseline.js';

const SPELLINGS = { oracle: 'oracle+dvs', pin: 'pin:cluster=big', uclamp: 'uclamp:max=600+schedutil' };
const spellingOf = ({ name }) => SPELLINGS[name] ?? name;

/** A policy for each built-in part, and those of them that need no simulated core. */
export const POLICIES = PARTS.map(spellingOf);
export const CLOCK_POLICIES = PARTS.filter((part) => 'needsCore' in part).map(spellingOf);

/** The first built-in machine that the policy runs on, if it runs on any. */
export const machineOf = (policy) => Object.values(MACHINE_PRESETS).find((machine) => runsOn(policy, machine))?.name;

/** Each frame has a size, and a share of that which a faster codec needs. */
export const framesOf = (count) =>
  fc.array(fc.record({ size: fc.integer({ min: 10, max: 100 }), percent: fc.integer({ min: 50, max: 98 }) }), {
    minLength: count,
    maxLength: count,
  });

/** `run` takes each frame's size, and the baseline if its deadlines are to be kept. */
export async function holdsOn(frames, run, keepsDeadlines = true) {
  const baseline = JSON.parse(JSON.stringify(withoutFrames(await run(frames.map(({ size }) => size)))));
  const statusesWith = async (sizeOf) => {
    const { runs } = compareResults(baseline, await run(frames.map(sizeOf), keepsDeadlines ? baseline : undefined));
    return runs.map(({ policy, status }) => `${policy}: ${status}`);
  };
  const all = (status) => baseline.runs.map(({ policy }) => `${policy}: ${status}`);
  expect(await statusesWith(({ size, percent }) => (size * percent) / 100)).toEqual(all('improved'));
  expect(await statusesWith(({ size }) => size * 1.05)).toEqual(all('regressed'));
}
