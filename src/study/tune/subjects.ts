/** What trials run on: a study or a replay. Both go the way of `run` and `replay`, and so give the same figures. */

import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { group, sum } from 'd3-array';
import { asSampled } from '../../machine/order.js';
import type { Target } from '../../machine/target.js';
import { partFilesIn } from '../../policy/syntax.js';
import type { PartSources } from '../../policy/user/source.js';
import type { Study } from '../../results/config/study.js';
import type { JobResult, ResultsView } from '../../results/format.js';
import { DeviceStudy } from '../device/device-study.js';
import { assembleResults, headingOf, jobResultOf } from '../jobs/gather.js';
import type { Job } from '../jobs/plan.js';
import { StudyRun } from '../jobs/study-run.js';
import type { Replay } from '../request/resolve-replay.js';
import { playersOf, replayToTables } from '../run-replay.js';
import { sharedWord } from '../threads/pool.js';
import type { RunContext } from '../threads/run-context.js';
import type { Played } from './score.js';

/** A `StudyRun` keeps the frames of all its runs, so a new one takes over after about 150 MB of them. */
const MOST_HELD_FRAMES = 500_000;

export interface Subject {
  readonly target: Target;
  readonly partSources: PartSources;
  /** Whether each trial simulates the core, operation by operation. */
  readonly isCostly: boolean;
  /** A policy's ordinary results. The first call prepares the inputs, and shows its progress. */
  resultsOf(policy: string): Promise<ResultsView>;
  /** Gives an error in the place of a policy that cannot run. */
  play(policies: readonly string[]): Promise<(Played | Error)[]>;
}

function discover(
  policies: readonly string[],
  machine: Target,
  paths: Study['partFiles'],
  { pool }: RunContext,
): Promise<PartSources> | PartSources {
  const uses = policies.filter((policy) => partFilesIn(policy).length > 0).map((policy) => ({ policy, machine }));
  const partFiles = Object.fromEntries(policies.flatMap(partFilesIn).map((path) => [path, paths?.[path] ?? path]));
  return uses.length > 0 ? pool.discover({ partFiles, uses }) : {};
}

export async function replaySubject(replay: Replay, context: RunContext): Promise<Subject> {
  const { pool, signal } = context;
  const { policies, machine } = replay.config;
  const partSources = await discover(policies, machine, undefined, context);
  // A policy that runs alone is spared the further runs that check a ranking.
  const alone = (policy: string): Replay => ({ ...replay, config: { ...replay.config, policies: [policy] } });
  const players = playersOf(alone(policies[0]));
  const playOne = async (policy: string): Promise<Played> => {
    const options = { pool, signal, framesDone: sharedWord() };
    const played = [];
    for (const player of players) played.push((await player.play(policy, partSources, options)).frames);
    return played;
  };
  return {
    target: machine,
    partSources,
    isCostly: false,
    resultsOf: (policy) => replayToTables(alone(policy), { signal }, pool),
    play: (some) => Promise.all(some.map((policy) => playOne(policy).catch((error: Error) => error))),
  };
}

export async function studySubject(whole: Study, context: RunContext): Promise<Subject> {
  const { sweeps: _sweeps, published: _published, ...study } = whole;
  const isSampled = study.fidelity === 'sampled';
  const target = study.device ?? (isSampled ? asSampled(study.machine) : study.machine);
  const partSources = await discover(study.policies, target, study.partFiles, context);
  let isPrepared = false;
  // After the first run, the progress and the cache's hits of each batch would only hide the search's own.
  const quiet: RunContext = {
    ...context,
    onProgress: (progress) => isPrepared || context.onProgress(progress),
    onNotice: (message) => isPrepared || context.onNotice(message),
  };
  let runner = study.device ? new DeviceStudy(quiet, partSources) : new StudyRun(quiet, partSources);
  let heldFrames = 0;
  const alone = (policy: string): Study => ({ ...study, policies: [policy] });

  const run = async (policies: readonly string[]): Promise<(JobResult[] | Error)[]> => {
    const jobs = policies.flatMap((policy) =>
      study.workloads.map((manifest, number): Job => ({ number, point: 0, study: alone(policy), manifest, policy })),
    );
    const done = runner instanceof StudyRun ? (await runner.run(jobs)).map(jobResultOf) : await runner.run(jobs);
    isPrepared = true;
    const failures = runner.failures.splice(0);
    heldFrames += sum(done, (job) => job.run.frames.length);
    if (runner instanceof StudyRun && heldFrames > MOST_HELD_FRAMES) {
      const scratchDirectory = mkdtempSync(join(context.scratchDirectory, 'trials-'));
      [runner, heldFrames] = [new StudyRun({ ...quiet, scratchDirectory }, partSources), 0];
    }
    const byPolicy = group(done, (job) => job.run.policy);
    return policies.map((policy) => {
      const own = byPolicy.get(policy) ?? [];
      if (own.length === study.workloads.length) return own.sort((a, b) => a.number - b.number);
      return failures.find(({ message }) => message.includes(` under ${policy}: `)) ?? failures[0];
    });
  };
  return {
    target,
    partSources,
    isCostly: !study.device && !isSampled,
    async resultsOf(policy): Promise<ResultsView> {
      const [jobs] = await run([policy]);
      if (jobs instanceof Error) throw jobs;
      const used = partFilesIn(policy).map((spelling) => [spelling, partSources[spelling]]);
      return assembleResults(headingOf(alone(policy), Object.fromEntries(used)), jobs);
    },
    play: async (policies) =>
      (await run(policies)).map((jobs) => (jobs instanceof Error ? jobs : jobs.map((job) => job.run.frames))),
  };
}
