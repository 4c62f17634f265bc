import { thisBuild } from '../base/build.js';
import { InputError } from '../base/errors.js';
import { plural } from '../base/format.js';
import { asSampled } from '../machine/order.js';
import { partFilesIn } from '../policy/syntax.js';
import type { PartSources } from '../policy/user/source.js';
import { targetOf } from '../results/config/replay.js';
import type { Study } from '../results/config/study.js';
import type { JobResult, Results } from '../results/format.js';
import { DeviceStudy } from './device/device-study.js';
import { assembleResults, type Heading, headingOf, jobResultOf, partialResults } from './jobs/gather.js';
import { type Job, jobsInShard, jobsOf, type ShardChoice } from './jobs/plan.js';
import { type FinishedJob, StudyRun } from './jobs/study-run.js';
import { QueueClient } from './queue/client.js';
import { sweepStudies } from './request/resolve.js';
import type { Shard } from './shards.js';
import { inRunContext, type RunContext, type WorkOptions } from './threads/run-context.js';

export interface RunOptions extends WorkOptions {
  /** A redis:// address. The runs then go to the workers there. */
  readonly queue?: string;
}

/** Some runs failed. The message is that of the first. */
export class IncompleteStudy extends Error {
  override readonly name = 'IncompleteStudy';

  constructor(
    readonly failures: readonly Error[],
    /** The study's own runs that did finish, if any did. */
    readonly results: Results | undefined,
  ) {
    const others = failures.length > 1 ? ` (and ${plural(failures.length - 1, 'other run')} failed)` : '';
    super(failures[0].message + others);
  }
}

/** The parts of every job count, so that all the shards of a study have the same heading. */
async function partSourcesOf({ partFiles }: Study, jobs: readonly Job[], { pool }: RunContext): Promise<PartSources> {
  if (!partFiles) return {};
  const own = jobs.filter(({ policy }) => partFilesIn(policy).length > 0);
  const uses = new Map(
    own.map(({ point, policy, study }) => [
      `${point} ${policy}`,
      { policy, machine: study.fidelity === 'sampled' && !study.device ? asSampled(study.machine) : targetOf(study) },
    ]),
  );
  return pool.discover({ partFiles, uses: [...uses.values()] });
}

/** Runs the `chosen` of a study's jobs. If any fails, the error is thrown once all have had their turn. */
export function runJobs(
  study: Study,
  jobs: readonly Job[],
  options: RunOptions,
  chosen: readonly Job[] = jobs,
  recordsWork = false,
): Promise<{ heading: Heading; finished: FinishedJob[]; results: JobResult[] }> {
  const onDevice = chosen.filter((job) => job.study.device);
  if (options.queue !== undefined && onDevice.length > 0)
    throw new InputError('a study on a device does not go to a queue; leave --queue out, or use --shard');
  if (options.queue !== undefined && chosen.some((job) => job.study.fidelity === 'sampled'))
    throw new InputError('a sampled study does not go to a queue; leave --queue out, or use --shard');
  return inRunContext(options, async (context) => {
    const queue = options.queue === undefined ? undefined : await QueueClient.connect(options.queue, context);
    const partSources = await partSourcesOf(study, jobs, context);
    const heading = headingOf(study, partSources);
    const run = new StudyRun(context, partSources, queue);
    const finished = await run.run(
      chosen.filter((job) => !job.study.device),
      recordsWork,
    );
    const deviceStudy = new DeviceStudy(context, partSources);
    const results = [...finished.map(jobResultOf), ...(await deviceStudy.run(onDevice))].sort(
      (a, b) => a.number - b.number,
    );
    const failures = [...run.failures, ...deviceStudy.failures];
    if (failures.length === 0) return { heading, finished, results };
    if (failures.every((error) => error instanceof InputError)) throw failures[0];
    throw new IncompleteStudy(failures, partialResults(heading, results));
  });
}

/** Runs one share of a study's jobs. `mergeShards` makes the results from all the shares. */
export async function runShard(study: Study, shard: ShardChoice, options: RunOptions = {}): Promise<Shard> {
  const jobs = jobsOf([study, ...sweepStudies(study)]);
  const { heading, results } = await runJobs(study, jobs, options, jobsInShard(jobs, shard), true);
  return {
    ...heading,
    build: thisBuild(),
    shard: { index: shard.index, count: shard.count, jobsInAll: jobs.length },
    jobs: results,
  };
}

/** Runs every policy of a study on every workload, and then its sweeps. */
export async function runStudy(study: Study, options: RunOptions = {}): Promise<Results> {
  const whole = await runShard(study, { index: 1, count: 1 }, options);
  return assembleResults(whole, whole.jobs);
}
