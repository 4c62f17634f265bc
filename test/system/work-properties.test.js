/** Less work in every frame of a simulated codec never fails, and 5% more never passes. */

import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { group } from 'd3-array';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { profileDemands } from '../../dist/engine/demands/demand-profile.js';
import { resolveStudy, withDeadlinesOf } from '../../dist/index.js';
import { DeviceStudy } from '../../dist/study/device/device-study.js';
import { assembleResults, headingOf, jobResultOf } from '../../dist/study/jobs/gather.js';
import { JobCache } from '../../dist/study/jobs/job-cache.js';
import { jobsOf } from '../../dist/study/jobs/plan.js';
import { simulateRun } from '../../dist/study/jobs/simulate.js';
import { StudyRun } from '../../dist/study/jobs/study-run.js';
import { prepareWorkload } from '../../dist/workload/prepare.js';
import { CLOCK_POLICIES, framesOf, holdsOn, machineOf, POLICIES } from '../support/verdicts.js';
import { assemble } from '../support/wasm.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);

const BY_MACHINE = group(POLICIES.filter(machineOf), machineOf);

test('a policy that runs on no machine is tried on the device', () => {
  expect(CLOCK_POLICIES).toEqual(expect.arrayContaining(POLICIES.filter((policy) => !machineOf(policy))));
});

/** Runs a study on this thread, for a module that counts down from 20 times each frame's size. */
async function simulated(request, sizes, baseline) {
  const bytes = Buffer.from(Int32Array.from(sizes, (size) => Math.round(20 * size)).buffer).toString('hex');
  const module = assemble(`(memory 1) (data (i32.const 0) "${bytes.replace(/../g, '\\$&')}")
    (func (export "frame") (param i32) (local.set 0 (i32.load (i32.shl (local.get 0) (i32.const 2))))
      (loop (br_if 0 (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))))`);
  const workload = { name: 'mine', kind: 'wasm', module, frameFunction: 'frame', frames: sizes.length, period: '50us' };
  const plain = resolveStudy({ workloads: [workload], ...request });
  const study = baseline ? withDeadlinesOf(baseline, plain) : plain;
  const ignore = () => {};
  const context = {
    pool: {
      prepare: ({ manifest, input, directory }) => prepareWorkload(manifest, input, directory),
      simulate: (job) => simulateRun(job, ignore),
      profile: (job) => profileDemands(job, ignore),
    },
    threads: 1,
    scratchDirectory: mkdtempSync(join(folder.path, 'study-')),
    jobCache: new JobCache(undefined, false, ignore),
    signal: new AbortController().signal,
    ...{ onProgress: ignore, onNotice: ignore, onFramesKnown: ignore },
  };
  const runner = new (study.device ? DeviceStudy : StudyRun)(context, {});
  const jobs = await (study.device ? runner.run(jobsOf([study])) : runner.run(jobsOf([study]), true));
  expect(runner.failures).toEqual([]);
  return assembleResults(headingOf(study, {}), study.device ? jobs : jobs.map(jobResultOf));
}

test.each([
  ...[...BY_MACHINE].map(([machine, policies]) => [machine, { machine, policies }]),
  ['rk3399', { device: 'rk3399', policies: CLOCK_POLICIES }],
])('on the simulated %s', async (_, request) => {
  const property = fc.asyncProperty(framesOf(4), (frames) =>
    holdsOn(frames, (sizes, baseline) => simulated(request, sizes, baseline)),
  );
  await fc.assert(property, { seed: 27, numRuns: 1, endOnFailure: true });
});
