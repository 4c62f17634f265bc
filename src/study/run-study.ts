import { sweepStudies } from '../config/resolve.js';
import type { Study } from '../config/study.js';
import { InputError } from '../errors.js';
import { thisBuild } from '../io/build.js';
import { type PartSources, sourcesOf } from '../policy/user/source.js';
import { QueueClient } from '../queue/client.js';
import { plural } from '../report/format.js';
import { assembleResults, headingOf, jobResultOf, partialResults } from './gather.js';
import { type Job, jobsInShard, jobsOf, type ShardChoice } from './plan.js';
import type { Results } from './results.js';
import type { Shard } from './shards.js';
import { type FinishedJob, StudyRun } from './study-run.js';
import { inWorkplace, type WorkOptions } from './workplace.js';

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

/** Throws, once all the jobs have had their turn, if any failed. */
export function runJobs(
  study: Study,
  jobs: readonly Job[],
  options: RunOptions,
  partSources: PartSources = {},
): Promise<FinishedJob[]> {
  return inWorkplace(options, async (workplace) => {
    const queue = options.queue === undefined ? undefined : await QueueClient.connect(options.queue, workplace);
    const run = new StudyRun(workplace, partSources, queue);
    const finished = await run.run(jobs);
    if (run.failures.length === 0) return finished;
    if (run.failures.every((error) => error instanceof InputError)) throw run.failures[0];
    throw new IncompleteStudy(run.failures, partialResults(headingOf(study, partSources), finished.map(jobResultOf)));
  });
}

/** Runs one share of a study's jobs. `mergeShards` makes the results from all the shares. */
export async function runShard(study: Study, shard: ShardChoice, options: RunOptions = {}): Promise<Shard> {
  const partSources = sourcesOf(study.partFiles);
  const jobs = jobsOf([study, ...sweepStudies(study)]);
  const finished = await runJobs(study, jobsInShard(jobs, shard), options, partSources);
  return {
    ...headingOf(study, partSources),
    build: thisBuild(),
    shard: { index: shard.index, count: shard.count, jobsInAll: jobs.length },
    jobs: finished.map(jobResultOf),
  };
}

/** Runs every policy of a study on every workload, and then its sweeps. */
export async function runStudy(study: Study, options: RunOptions = {}): Promise<Results> {
  const whole = await runShard(study, { index: 1, count: 1 }, options);
  return assembleResults(whole, whole.jobs);
}
