import { afterAll, expect, test, vi } from 'vitest';
import { Pipeline } from '../../dist/core/pipeline.js';
import { simulateRun, simulateTogether } from '../../dist/study/jobs/simulate.js';
import { inTeams } from '../../dist/study/jobs/teams.js';
import { r10k } from '../support/core.js';
import { cacheDirectory, prepare, scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const workload = await prepare('ldcelp-enc', 12, folder.path);
const timing = { periodS: 60e-6, deadlineS: 40e-6, late: 'drop', bufferFrames: 0 };
const requestOf = (policy) => ({
  workload,
  policy,
  timing,
  machine: r10k,
  scratchDirectory: folder.path,
  cacheDirectory,
});

test('runs that share a guest give what each gives alone, with profiles, timers, drops and oracles among them', async () => {
  const requests = ['base', 'inter+intra+dvs', 'forecast', 'powersave', 'yds', 'oracle+dvs'].map(requestOf);
  const together = await Promise.all(simulateTogether(requests, () => {}));
  for (const [at, request] of requests.entries()) expect(together[at]).toEqual(await simulateRun(request, () => {}));
});

test('runs share a profile only if their hardware is the same', async () => {
  const policies = ['inter', 'inter+dvs', 'inter+intra', 'inter+hazard-fu', 'inter+hazard-fu:period=50'];
  const startFrame = vi.spyOn(Pipeline.prototype, 'startFrame');
  const counted = async (work) => {
    startFrame.mockClear();
    return { runs: await work(), simulations: startFrame.mock.calls.length };
  };
  const together = await counted(() => Promise.all(simulateTogether(policies.map(requestOf), () => {})));
  const alone = [];
  for (const policy of policies) alone.push(await counted(() => simulateRun(requestOf(policy), () => {})));
  startFrame.mockRestore();
  expect(together.runs).toEqual(alone.map(({ runs }) => runs));
  const profileOfInter = alone[1].simulations - workload.frames.length;
  expect(profileOfInter).toBeGreaterThan(0);
  expect(together.simulations).toBe(alone.reduce((sum, { simulations }) => sum + simulations, 0) - profileOfInter);
});

test('a run that fails, at its start or in a frame, takes no other with it', async () => {
  let calls = 0;
  const failOnce = () => {
    if (++calls === 5) throw new Error('broken');
  };
  const settled = await Promise.allSettled(simulateTogether(['base', 'no-such-part', 'dvs'].map(requestOf), failOnce));
  expect(settled.map(({ reason }) => reason?.message.match(/broken|unknown/)[0])).toEqual([
    'broken',
    'unknown',
    undefined,
  ]);
  expect(settled[2].value).toEqual(await simulateRun(requestOf('dvs'), () => {}));
});

test('teams keep every thread busy, and leave out runs whose operations differ', () => {
  const teamsOf = (policies, threads) =>
    inTeams(
      policies.map((policy) => ({ request: requestOf(policy) })),
      threads,
    ).map((team) => team.map(({ request }) => request.policy));
  expect(teamsOf(['base', 'dvs', 'compiler-iq'], 1)).toEqual([['base', 'dvs'], ['compiler-iq']]);
  expect(teamsOf(['base', 'dvs', 'pid', 'oracle'], 2)).toEqual([['oracle'], ['base', 'dvs', 'pid']]);
});
