/** One share of a study's jobs as a file, and the results that all the shares make. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { group } from 'd3-array';
import { type Build, describeBuild } from '../base/build.js';
import { InputError } from '../base/errors.js';
import { isFolder } from '../base/files/readable-file.js';
import { listed } from '../base/format.js';
import { changesBetween } from '../base/settings/changes.js';
import Type from '../base/settings/typebox.js';
import { type JobResult, JobSchema, type Results, ResultsSchema } from '../results/format.js';
import { readStored } from '../results/read-results.js';
import { assembleResults, type Heading } from './jobs/gather.js';
import { MAX_SHARDS, type ShardChoice } from './jobs/plan.js';

export interface Shard extends Heading {
  readonly build: Build;
  readonly shard: ShardChoice & { readonly jobsInAll: number };
  readonly jobs: readonly JobResult[];
}

const { formatVersion, modelVersion, config, parts } = ResultsSchema.properties;
const place = Type.Integer({ minimum: 1, maximum: MAX_SHARDS });

const ShardSchema = Type.Object({
  shard: Type.Object({ index: place, count: place, jobsInAll: Type.Integer() }),
  formatVersion,
  modelVersion,
  config,
  parts,
  build: Type.Object({ version: Type.String(), sha256: Type.String() }),
  jobs: Type.Array(JobSchema),
});

const SHARD_FILE = /^shard-\d+-of-\d+\.json$/;
const MOST_NAMED = 10;

export function shardFileName({ index, count }: ShardChoice): string {
  return `shard-${index}-of-${count}.json`;
}

/** A folder stands for the shards in it. */
function shardPaths(path: string): string[] {
  if (!isFolder(path)) return [path];
  const names = readdirSync(path).filter((name) => SHARD_FILE.test(name));
  if (names.length === 0)
    throw new InputError(`${path} holds no shard; give the --out folder of framewatt run --shard`);
  return names.sort().map((name) => join(path, name));
}

/** Reads the shards, and returns them by path. */
export async function readShards(filesOrFolders: readonly string[]): Promise<Map<string, Shard>> {
  const shards = new Map<string, Shard>();
  for (const path of filesOrFolders.flatMap(shardPaths))
    shards.set(path, (await readStored(path, ShardSchema, 'shard')) as Shard);
  return shards;
}

function requireSameStudy([firstName, first]: [string, Shard], [name, shard]: [string, Shard]): void {
  const refuse = (reason: string): never => {
    throw new InputError(
      `${firstName} and ${name} ${reason}; run all the shards again with one command and one release`,
    );
  };
  if (shard.build.sha256 !== first.build.sha256)
    refuse(`come from Framewatt ${describeBuild(first.build)} and ${describeBuild(shard.build)}`);
  if (shard.shard.count !== first.shard.count) refuse(`are of ${first.shard.count} and of ${shard.shard.count} shards`);
  const [change] = changesBetween({ ...first.config, parts: first.parts }, { ...shard.config, parts: shard.parts });
  if (change) refuse(`differ in ${change.path.join('.')}`);
}

function requireEachOnce(shards: readonly [string, Shard][]): void {
  const { count } = shards[0][1].shard;
  const byIndex = group(shards, ([, { shard }]) => shard.index);
  for (const [index, [first, second]] of byIndex)
    if (second) throw new InputError(`${first[0]} and ${second[0]} are both shard ${index}/${count}; give one of them`);
  const missing = Array.from({ length: count }, (_, at) => `${at + 1}`).filter((index) => !byIndex.has(Number(index)));
  if (missing.length === 0) return;
  const named = listed(missing.length > MOST_NAMED ? [...missing.slice(0, MOST_NAMED), 'more'] : missing);
  throw new InputError(
    `of ${count} shards, ${named} ${missing.length > 1 ? 'are' : 'is'} missing; run and give them too`,
  );
}

/** Merges shards into the same results as one whole run gives. Each shard has a name, for the messages. */
export function mergeShards(shards: ReadonlyMap<string, Shard>): Results {
  const all = [...shards];
  if (all.length === 0) throw new InputError('there is no shard to merge; give at least one');
  for (const other of all) requireSameStudy(all[0], other);
  requireEachOnce(all);
  const [[, first]] = all;
  const jobs = all
    .flatMap(([name, { jobs }]) => jobs.map((job) => ({ ...job, name })))
    .sort((a, b) => a.number - b.number);
  if (jobs.length !== first.shard.jobsInAll || jobs.some(({ number }, at) => number !== at))
    throw new InputError('the shards do not hold each job once; run them again');
  for (const [at, { point, workload, name }] of jobs.entries()) {
    const before = jobs[at - 1];
    const isSameCase = before?.point === point && before.workload.name === workload.name;
    if (isSameCase && changesBetween(before.workload, workload).length > 0)
      throw new InputError(
        `${before.name} and ${name} ran ${workload.name} on different input; give every shard the same files and environment`,
      );
  }
  return assembleResults(first, jobs);
}
