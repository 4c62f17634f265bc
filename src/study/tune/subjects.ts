/** What trials run on: a study or a replay. Both go the way of `run` and `replay`, and so give the same figures. */

import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { group, sum } from 'd3-array';
import { asSampled } from '../../machine/order.js';
import type { Target } from '../../machine/target.js';
import { partFilesIn } from '../../policy/syntax.js';
import type { PartSources } from '../../policy/user/source.js';
import { withDeadlinesOf } from '../../results/baseline.js';
import type { Study } from '../../results/config/study.js';
import type { JobResult, ResultsView, RunView } from '../../results/format.js';
import { DeviceStudy, type Reshape } from '../device/device-study.js';
import { assembleResults, headingOf, jobResultOf } from '../jobs/gather.js';
import type { Job } from '../jobs/plan.js';
import { StudyRun } from '../jobs/study-run.js';
import { playersOf } from '../replay-players.js';
import type { Replay } from '../request/resolve-replay.js';
import { replayToTables } from '../run-replay.js';
import { sharedWord } from '../threads/pool.js';
import type { RunContext } from '../threads/run-context.js';
import type { Played } from './score.js';
import { type Stress, stressedLog, stressedStream } from './stress.js';

/** A `StudyRun` keeps the frames of all its runs, so a new one takes over after about 150 MB of them. */
const MOST_HELD_FRAMES = 500_000;

/** Gives an error in the place of a policy that cannot run. */
export type Play = (policies: readonly string[]) => Promise<(Played | Error)[]>;

export interface Subject {
  readonly target: Target;
  readonly partSources: PartSources;
  /** Whether each trial simulates the core, operation by operation. */
  readonly isCostly: boolean;
  /** A policy's ordinary results. The first call prepares the inputs, and shows its progress. */
  resultsOf(policy: string): Promise<ResultsView>;
  /** The runs of several policies, with the variants that check a ranking on a device. */
  rankingOf(policies: readonly string[]): Promise<readonly RunView[]>;
  readonly play: Play;
  /** Plays the stress run, under the deadlines of `usual`. A machine's frames cannot be changed, so it has none. */
  stressed?(stresses: readonly Stress[], usual: ResultsView): Play;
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
  const under = (some: readonly string[], own = replay): Replay => ({
    ...own,
    config: { ...own.config, policies: some },
  });
  const playOf = (own: Replay): Play => {
    const players = playersOf(under([policies[0]], own));
    const playOne = async (policy: string): Promise<Played> => {
      const options = { pool, signal, framesDone: sharedWord() };
      const played = [];
      for (const player of players)
        played.push(...(await player.play(policy, partSources, options)).map(({ frames }) => frames));
      return played;
    };
    return (some) => Promise.all(some.map((policy) => playOne(policy).catch((error: Error) => error)));
  };
  return {
    target: machine,
    partSources,
    isCostly: false,
    resultsOf: (policy) => replayToTables(under([policy]), { signal }, pool),
    rankingOf: async (some) => (await replayToTables(under(some), { signal }, pool)).runs,
    play: playOf(replay),
    stressed(stresses, usual): Play {
      const [log, ...moreLogs] = [replay.log, ...(replay.moreLogs ?? [])].map((own, at) =>
        stressedLog(own, stresses[at]),
      );
      return playOf({ ...replay, config: withDeadlinesOf(usual, replay.config), log, moreLogs });
    },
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

  const run = async (
    policies: readonly string[],
    studyOf = alone,
    reshape?: Reshape,
  ): Promise<(JobResult[] | Error)[]> => {
    const jobs = policies.flatMap((policy) =>
      studyOf(policy).workloads.map(
        (manifest, number): Job => ({ number, point: 0, study: studyOf(policy), manifest, policy }),
      ),
    );
    const done =
      runner instanceof StudyRun ? (await runner.run(jobs)).map(jobResultOf) : await runner.run(jobs, reshape);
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
  const playOf =
    (reshape?: Reshape): Play =>
    async (policies) =>
      (await run(policies, alone, reshape)).map((jobs) =>
        jobs instanceof Error ? jobs : jobs.map((job) => job.run.frames),
      );
  const stressed = (stresses: readonly Stress[]): Play =>
    playOf((clip, workload) =>
      stressedStream(clip, stresses[study.workloads.findIndex(({ name }) => name === workload)]),
    );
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
    async rankingOf(policies): Promise<RunView[]> {
      return (await run(policies, () => ({ ...study, policies: [...policies] }))).flatMap((jobs) => {
        if (jobs instanceof Error) throw jobs;
        return jobs.map((job) => job.run);
      });
    },
    play: playOf(),
    stressed: study.device && stressed,
  };
}
