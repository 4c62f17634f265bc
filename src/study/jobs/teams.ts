/** Puts runs into teams, each of which traces its workload once. How they are teamed touches no result. */

import { group, sum } from 'd3-array';
import { MOST_SHARED_FRAME_OPERATIONS } from '../../engine/core/shared-guest.js';
import { Policy } from '../../policy/policy.js';
import { partFilesIn } from '../../policy/syntax.js';
import { estimatePasses } from './cost.js';
import { dealt } from './deal.js';
import type { RunRequest } from './simulate.js';

/** A team's runs reach the cache together, so an interruption loses no more than this many. */
const MOST_RUNS = 8;

export const costOf = ({ workload, policy, machine, priced }: RunRequest): number =>
  priced ? workload.frames.length : workload.estimatedOperations * estimatePasses(policy, machine);

/** A user's part is watched on a thread of its own, and a compiler's hints change the operations. */
function canShare({ workload, policy, machine, priced }: RunRequest): boolean {
  return (
    !priced &&
    workload.estimatedOperations / workload.frames.length <= MOST_SHARED_FRAME_OPERATIONS &&
    partFilesIn(policy).length === 0 &&
    !new Policy(policy, machine).issueLogic?.planHints
  );
}

/** Makes as few teams as keep all the threads busy. */
export function inTeams<Run extends { readonly request: RunRequest }>(runs: readonly Run[], threads: number): Run[][] {
  const costOfAll = (some: readonly Run[]): number => sum(some, ({ request }) => costOf(request));
  const mostCost = costOfAll(runs) / threads;
  const alike = group(runs, ({ request }, index) =>
    canShare(request) ? JSON.stringify([request.workload.sourcePath, request.machine]) : index,
  );
  return [...alike.values()].flatMap((same) => {
    const count = Math.max(Math.ceil(costOfAll(same) / mostCost - 1e-9), Math.ceil(same.length / MOST_RUNS));
    return dealt(same, count, ({ request }) => costOf(request), MOST_RUNS);
  });
}
