import { join } from 'node:path';
import { ignoresDeadline, timingOf, yardstickPolicy } from '../config/deadline.js';
import type { Study } from '../config/study.js';
import { partFilesIn } from '../policy/syntax.js';
import type { PartSources } from '../policy/user/source.js';
import type { PreparedWorkload } from '../workload/workload.js';
import { estimatePasses } from './cost.js';
import type { FinishedWorkload } from './gather.js';
import type { Pool } from './pool.js';
import type { RunRequest, SimulatedRun } from './simulate.js';
import { type Progress, runStage, type Task } from './stage.js';
import { areFramesIndependent, type Timing } from './timeline.js';

export interface Workplace {
  readonly pool: Pool;
  readonly scratchDirectory: string;
  readonly cacheDirectory: string;
  readonly onProgress: (progress: Progress) => void;
}

/** One workload of one study. */
interface Case {
  readonly study: Study;
  readonly workload: PreparedWorkload;
}

/** Runs studies together, in three stages. Whatever several of them have in common is done once. */
export class StudyRun {
  private readonly prepared = new Map<string, PreparedWorkload>();
  private readonly simulated = new Map<string, SimulatedRun>();

  constructor(
    private readonly workplace: Workplace,
    private readonly partSources: PartSources,
  ) {}

  /** By study, then by workload. */
  async run(studies: readonly Study[]): Promise<FinishedWorkload[][]> {
    await this.checkUserParts(studies);
    const cases = await this.prepare(studies);
    await this.simulate(
      'finding deadlines',
      cases.flat().flatMap((one) => this.yardstickOf(one) ?? []),
    );
    const planned = cases.map((ofStudy) =>
      ofStudy.map((one) => {
        const timing = this.timingOf(one);
        return {
          ...one,
          timing,
          requests: one.study.policies.map((policy) => this.request(one, policy, timing)),
        };
      }),
    );
    await this.simulate(
      'running policies',
      planned.flat().flatMap(({ requests }) => requests),
    );
    return planned.map((ofStudy) =>
      ofStudy.map(({ workload, timing, requests }) => ({
        workload,
        timing,
        runs: requests.map((request) => this.runOf(request)),
      })),
    );
  }

  private async checkUserParts(studies: readonly Study[]): Promise<void> {
    const { partSources } = this;
    for (const { policies, machine } of studies) {
      for (const policy of policies.filter((one) => partFilesIn(one).length > 0)) {
        await this.workplace.pool.check({ policy, machine, partSources });
      }
    }
  }

  private async prepare(studies: readonly Study[]): Promise<Case[][]> {
    const { pool, scratchDirectory } = this.workplace;
    const jobs = studies.map(({ workloads, input, seed }) =>
      workloads.map((manifest) => ({
        manifest,
        input: { inputPath: input ?? ('input' in manifest ? manifest.input : undefined), seed },
      })),
    );
    const tasks = jobs
      .flat()
      .map((job, index): [string, Task<PreparedWorkload>] => [
        JSON.stringify(job),
        { cost: 1, steps: 1, start: () => pool.prepare({ ...job, directory: join(scratchDirectory, `${index}`) }) },
      ]);
    await this.complete('preparing input', tasks, this.prepared);
    return studies.map((study, index) =>
      jobs[index].map((job) => ({ study, workload: this.prepared.get(JSON.stringify(job)) as PreparedWorkload })),
    );
  }

  private simulate(stage: Progress['stage'], requests: readonly RunRequest[]): Promise<void> {
    const tasks = requests.map((request): [string, Task<SimulatedRun>] => [
      keyOf(request),
      {
        cost: request.workload.estimatedOperations * estimatePasses(request.policy, request.machine),
        steps: request.workload.frames.length,
        start: (framesDone) => this.workplace.pool.simulate(request, framesDone),
      },
    ]);
    return this.complete(stage, tasks, this.simulated);
  }

  /** Runs each task whose key is not in `done` yet, once. */
  private async complete<Value>(
    stage: Progress['stage'],
    tasks: readonly [string, Task<Value>][],
    done: Map<string, Value>,
  ): Promise<void> {
    const missing = new Map(tasks.filter(([key]) => !done.has(key)));
    const values = await runStage(stage, [...missing.values()], this.workplace.onProgress);
    for (const [index, key] of [...missing.keys()].entries()) done.set(key, values[index]);
  }

  private request({ study, workload }: Case, policy: string, timing: Timing): RunRequest {
    const { scratchDirectory, cacheDirectory } = this.workplace;
    const { partSources } = this;
    return { workload, policy, partSources, timing, machine: study.machine, scratchDirectory, cacheDirectory };
  }

  private runOf(request: RunRequest): SimulatedRun {
    return this.simulated.get(keyOf(request)) as SimulatedRun;
  }

  private yardstickOf(one: Case): RunRequest | undefined {
    const policy = yardstickPolicy(one.study.deadline);
    const { periodS } = one.workload;
    const alone: Timing = { periodS, deadlineS: periodS, late: 'independent', bufferFrames: 0 };
    return policy === undefined ? undefined : this.request(one, policy, alone);
  }

  private timingOf(one: Case): Timing {
    const yardstick = this.yardstickOf(one);
    const frames = yardstick ? this.runOf(yardstick).frames : [];
    const slowestS = frames.reduce((slowest, { timeS }) => Math.max(slowest, timeS), 0);
    return timingOf(one.study.deadline, one.workload.periodS, slowestS);
  }
}

/** All that a run's result depends on. A user's part counts by its contents, so an edit makes another run. */
function keyOf({ workload, machine, policy, partSources = {}, timing }: RunRequest): string {
  const digests = partFilesIn(policy).map((spelling) => partSources[spelling].sha256);
  const times = ignoresDeadline(policy) && areFramesIndependent(timing) ? timing.periodS : timing;
  return JSON.stringify([workload.sourcePath, machine, policy, digests, times]);
}
