import { sum } from 'd3-array';
import { counted, plural } from '../../base/format.js';
import { requireHeap } from '../../base/heap.js';
import { referencePolicy, timingOf } from '../../engine/deadline.js';
import { Clock } from '../../machine/clock.js';
import { BASELINE_POLICY, needsCore, orBaseline } from '../../policy/traits.js';
import type { PartSources } from '../../policy/user/source.js';
import { fixedDeadlineOf } from '../../results/config/fixed-deadlines.js';
import type { Estimate } from '../../results/format.js';
import { workOfBaseRun } from '../../results/work/record.js';
import type { Work } from '../../results/work/schema.js';
import type { Timing } from '../../workload/timing.js';
import type { PreparedWorkload } from '../../workload/workload.js';
import { type Sampled, Sampler, type SamplingRequest } from '../sampling/sampler.js';
import type { RunContext } from '../threads/run-context.js';
import { type Progress, runStage } from '../threads/stage.js';
import { estimatePasses } from './cost.js';
import { Inputs } from './inputs.js';
import { runKeyOf } from './job-cache.js';
import { isWorthSampling, timeNotice } from './likely-time.js';
import type { Job } from './plan.js';
import type { RunRequest, SimulatedRun } from './simulate.js';
import { costOf, inTeams } from './teams.js';

/** A frame is held twice: as it was simulated, and as it was judged. */
const HEAP_BYTES_A_FRAME = 600;

/** The local pool, or a queue. */
export interface Simulator {
  simulate(request: RunRequest, framesDone: Int32Array): Promise<SimulatedRun>;
  simulateTogether?(requests: readonly RunRequest[], framesDone: Int32Array): Promise<SimulatedRun>[];
}

export interface FinishedJob {
  readonly job: Job;
  readonly workload: PreparedWorkload;
  readonly timing: Timing;
  readonly run: SimulatedRun;
  readonly estimate?: Estimate;
  readonly work?: Work;
}

/** A run that a job needs: its own, the one that sets its deadline, or the one that measures its work. */
interface Wanted {
  readonly job: Job;
  readonly policy: string;
  readonly timing: Timing;
  readonly key: string;
}

/** Runs jobs in three stages. Work that several jobs share is done once, and work that the cache has is skipped. */
export class StudyRun {
  /** One error for each run that failed. The other runs go on. */
  readonly failures: Error[] = [];
  private readonly inputs: Inputs;
  private readonly sampler: Sampler;
  /** The runs, by key. A run that failed is undefined. */
  private readonly runs = new Map<string, SimulatedRun | undefined>();
  private cachedRuns = 0;
  private hasToldTime = false;

  constructor(
    private readonly context: RunContext,
    private readonly partSources: PartSources,
    private readonly simulator: Simulator = context.pool,
  ) {
    this.inputs = new Inputs(context);
    this.sampler = new Sampler(context, this.inputs);
  }

  /** Returns the jobs that finished, in their order. To record their work, the baseline policy runs too. */
  async run(jobs: readonly Job[], recordsWork = false): Promise<FinishedJob[]> {
    if (jobs.length === 0) return [];
    await this.inputs.describe(jobs);
    const frames = jobs.reduce((sum, job) => sum + this.inputs.of(job).workload.frames.length, 0);
    requireHeap(
      frames * HEAP_BYTES_A_FRAME,
      `the ${counted(frames)} frames of these runs`,
      'lower --frames, use --shard',
    );
    this.context.onFramesKnown(frames);
    await this.sampler.complete(jobs.flatMap((job) => this.samplingOf(job) ?? []));
    const references = jobs.map((job) => this.referenceRunOf(job));
    const missingReferences = this.missingOf(references.filter((one) => one !== undefined));
    const missingKeys = new Set<string | undefined>(missingReferences.map(({ key }) => key));
    // A job whose deadline the cache lacks is not likely to be there itself.
    const unlikely = jobs.filter((_, index) => missingKeys.has(references[index]?.key));
    this.tellTime([...missingReferences, ...unlikely.map((job) => ({ job, policy: job.policy }))]);
    await this.complete('finding deadlines', missingReferences);
    const wanted = jobs.flatMap((job, index) => this.ownRunOf(job, references[index]) ?? []);
    const baseRuns = recordsWork ? wanted.map(({ job }) => this.runAlone(job, BASELINE_POLICY)) : [];
    const missing = this.missingOf([...wanted, ...baseRuns]);
    this.tellTime(missing);
    await this.complete('running policies', missing);
    if (this.cachedRuns > 0)
      this.context.onNotice(`${this.cachedRuns} of ${plural(this.runs.size, 'run')} came from the cache`);
    const works = new Map([...new Set(baseRuns.map(({ key }) => key))].map((key) => [key, this.workIn(key)]));
    return wanted.flatMap(({ job, timing, key }, at) => {
      const [run, work] = [this.runs.get(key), works.get(baseRuns[at]?.key)];
      const { workload } = this.inputs.of(job);
      return run ? [{ job, workload, timing, run, estimate: this.sampledOf(job)?.estimate, work }] : [];
    });
  }

  private workIn(key: string): Work | undefined {
    const run = this.runs.get(key);
    return run && workOfBaseRun(run.frames);
  }

  /** Takes what the cache has, and returns each of the other runs once. */
  private missingOf(wanted: readonly Wanted[]): Wanted[] {
    const { runs, context } = this;
    const missing: Wanted[] = [];
    for (const one of wanted) {
      if (runs.has(one.key)) continue;
      const run = context.jobCache.get<SimulatedRun>(one.key);
      runs.set(one.key, run);
      if (run) this.cachedRuns++;
      else missing.push(one);
    }
    return missing;
  }

  /** A queue's workers are not known, so nothing is said of its time. */
  private tellTime(coming: readonly Pick<Wanted, 'job' | 'policy'>[]): void {
    const { context, inputs } = this;
    if (this.hasToldTime || this.simulator !== context.pool) return;
    const tasks = coming
      .filter(({ job }) => !this.samplingOf(job))
      .map(({ job, policy }) => {
        const { workload } = inputs.of(job);
        const cost = workload.estimatedOperations * estimatePasses(policy, job.study.machine);
        return { cost, canBeSampled: isWorthSampling(workload) && !needsCore(policy) };
      });
    const notice = timeNotice(tasks, context.threads);
    if (notice) context.onNotice(notice);
    this.hasToldTime = notice !== undefined;
  }

  private async complete(stage: Progress['stage'], missing: readonly Wanted[]): Promise<void> {
    const { context, inputs, simulator } = this;
    await inputs.putOnDisk(missing.flatMap(({ job }) => (this.samplingOf(job) ? [] : inputs.of(job))));
    const runs = missing.map((one) => ({ key: one.key, request: this.requestOf(one) }));
    const teams = simulator.simulateTogether ? inTeams(runs, context.threads) : runs.map((run) => [run]);
    const tasks = teams.map((team) => {
      const requests = team.map(({ request }) => request);
      const start = (framesDone: Int32Array): Promise<(Error | undefined)[]> => {
        const started = (team.length > 1 && simulator.simulateTogether?.(requests, framesDone)) || [
          simulator.simulate(requests[0], framesDone),
        ];
        return Promise.all(started.map((run, index) => this.keep(team[index].key, run)));
      };
      return { cost: sum(requests, costOf), steps: requests[0].workload.frames.length, start };
    });
    const errors = (await runStage(stage, tasks, context)).flat();
    const errorsByRun = new Map(teams.flat().map((run, index) => [run, errors[index]]));
    this.failures.push(...runs.flatMap((run) => errorsByRun.get(run) ?? []));
  }

  /** The run is stored as soon as it is done, so that nothing that happens later can lose it. */
  private async keep(key: string, started: Promise<SimulatedRun>): Promise<Error | undefined> {
    try {
      const run = await started;
      if (!run.isUncacheable) this.context.jobCache.set(key, run);
      this.runs.set(key, run);
      return undefined;
    } catch (error) {
      return error as Error;
    }
  }

  private requestOf({ job, policy, timing }: Omit<Wanted, 'key'>): RunRequest {
    const { scratchDirectory, cacheDirectory } = this.context;
    const { partSources } = this;
    const { workload } = this.inputs.of(job);
    const priced = this.sampledOf(job)?.byCore[0];
    return {
      workload,
      policy,
      partSources,
      timing,
      machine: job.study.machine,
      scratchDirectory,
      cacheDirectory,
      priced,
    };
  }

  private samplingOf(job: Job): SamplingRequest | undefined {
    const { machine, fidelity } = job.study;
    if (fidelity !== 'sampled') return undefined;
    const { minHz, maxHz } = new Clock(machine.clock);
    return {
      input: this.inputs.of(job),
      cores: [{ machine, slowestHz: minHz, fastestHz: maxHz }],
      learnsActivity: true,
    };
  }

  private sampledOf(job: Job): Sampled | undefined {
    const request = this.samplingOf(job);
    return request && this.sampler.resultOf(request);
  }

  private wanted(job: Job, policy: string, timing: Timing): Wanted {
    return { job, policy, timing, key: runKeyOf(this.requestOf({ job, policy, timing })) };
  }

  /** A run in which each frame has the workload's own period to itself, whatever the study's deadline. */
  private runAlone(job: Job, policy: string): Wanted {
    const { workload } = this.inputs.of(job);
    return this.wanted(job, policy, timingOf({ name: 'period', basis: 'period' }, workload, Number.NaN));
  }

  /** The run that sets a job's deadline, if one does. */
  private referenceRunOf(job: Job): Wanted | undefined {
    const policy = referencePolicy(job.study.deadline);
    return policy === undefined || fixedDeadlineOf(job.study, job.manifest.name) !== undefined
      ? undefined
      : this.runAlone(job, orBaseline(policy, job.study.machine));
  }

  /** The run of the job's own policy, or undefined if the job's reference run failed. */
  private ownRunOf(job: Job, reference: Wanted | undefined): Wanted | undefined {
    const frames = reference ? this.runs.get(reference.key)?.frames : [];
    if (!frames) return undefined;
    const slowestS = frames.reduce((slowest, { timeS }) => Math.max(slowest, timeS), 0);
    const { workload } = this.inputs.of(job);
    return this.wanted(
      job,
      job.policy,
      timingOf(job.study.deadline, workload, slowestS, fixedDeadlineOf(job.study, job.manifest.name)),
    );
  }
}
