/** Runs the jobs of a study that are on a device. */

import { group, max, sum } from 'd3-array';
import type { Device } from '../../machine/devices/schema.js';
import type { DeviceStream } from '../../policy/device/system.js';
import type { PartSources } from '../../policy/user/source.js';
import { fixedDeadlineOf } from '../../results/config/fixed-deadlines.js';
import type { Study } from '../../results/config/study.js';
import type { Estimate, JobResult, WorkloadResult } from '../../results/format.js';
import { workOnClusters } from '../../results/work/record.js';
import type { Workload } from '../../workload/workload.js';
import { describeTiming, describeWorkload } from '../jobs/gather.js';
import { Inputs } from '../jobs/inputs.js';
import type { Job } from '../jobs/plan.js';
import { requireRoomForRuns } from '../request/limits.js';
import type { RunContext } from '../threads/run-context.js';
import { runStage } from '../threads/stage.js';
import { DemandStore } from './demand-store.js';
import { deviceRuns, framesIn, needsVariants } from './runs.js';
import { countedFramesOf, durationOf, lasting, scaledDemands, timingOn } from './streams.js';

/** The workloads that share the device in one run. */
interface Ensemble {
  readonly streams: readonly DeviceStream[];
  readonly workloads: readonly WorkloadResult[];
  readonly estimates: readonly (Estimate | undefined)[];
}

/** Gives a workload other frames, once its deadline has been set. */
export type Reshape = (clip: DeviceStream, workload: string) => DeviceStream;

const companyOf = ({ study, manifest }: Job): readonly Workload[] => (study.concurrent ? study.workloads : [manifest]);
const ensembleKeyOf = ({ study, point, manifest }: Job): string =>
  study.concurrent ? `${point}` : `${point} ${manifest.name}`;

export class DeviceStudy {
  /** One error for each run that failed. The other runs go on. */
  readonly failures: Error[] = [];
  private readonly inputs: Inputs;
  private readonly store: DemandStore;

  constructor(
    private readonly context: RunContext,
    private readonly partSources: PartSources,
  ) {
    this.inputs = new Inputs(context);
    this.store = new DemandStore(context, this.inputs);
  }

  /** Returns the jobs that finished. A job of a concurrent study needs all the streams, whichever shard has them. */
  async run(jobs: readonly Job[], reshape?: Reshape): Promise<JobResult[]> {
    if (jobs.length === 0) return [];
    const { context, inputs } = this;
    const groups = [...group(jobs, ensembleKeyOf).values()];
    const sources = groups.flatMap(([job]) => companyOf(job).map((manifest) => ({ study: job.study, manifest })));
    await inputs.describe(sources);
    await this.store.complete(sources.map((source) => ({ input: inputs.of(source), study: source.study })));

    const plays = groups.flatMap((own) => {
      const ensemble = this.ensembleOf(own[0].study, companyOf(own[0]), reshape);
      return [...group(own, ({ policy }) => policy).values()].map((same) => ({
        ensemble,
        jobs: same,
        steps: framesIn(ensemble.streams),
      }));
    });
    const frames = sum(plays, ({ steps }) => steps);
    requireRoomForRuns(frames, 'shorten --duration, use --shard');
    context.onFramesKnown(frames);
    const tasks = plays.map(({ ensemble, jobs: same, steps }) => ({
      cost: steps,
      steps,
      start: (framesDone: Int32Array) => this.play(ensemble, same, framesDone),
    }));
    return (await runStage('running policies', tasks, context)).flat();
  }

  /** Streams that run together all last as long as the longest, unless the study says how long. */
  private ensembleOf(study: Study, manifests: readonly Workload[], reshape: Reshape = (clip) => clip): Ensemble {
    const device = study.device as Device;
    const inputs = manifests.map((manifest) => this.inputs.of({ study, manifest }));
    const clips = inputs.map((input, index): DeviceStream => {
      const { name, workScale = 1 } = manifests[index];
      const { warmupFrames } = input.workload;
      const clip = {
        warmupFrames,
        demands: this.store.demandsOf({ input, study }).map((demands) => scaledDemands(demands, workScale)),
      };
      const timing = timingOn(device, clip, study.deadline, input.workload, fixedDeadlineOf(study, name));
      return reshape({ ...clip, timing }, name);
    });
    const durationS = study.durationS ?? max(clips, durationOf);
    const streams = clips.map((clip) => lasting(clip, durationS));
    const workloads = streams.map((stream, index) => {
      const described = describeWorkload(inputs[index].workload, study.deadline);
      const sourceFrames = stream === clips[index] ? undefined : described.frames;
      const range = { start: stream.warmupFrames, end: stream.warmupFrames + countedFramesOf(stream) };
      return {
        ...described,
        frames: countedFramesOf(stream),
        sourceFrames,
        workScale: manifests[index].workScale,
        ...describeTiming(stream.timing),
        work: workOnClusters(device, clips[index].demands, range),
      };
    });
    return { streams, workloads, estimates: inputs.map((input) => this.store.estimateOf({ input, study })) };
  }

  private async play(
    { streams, workloads, estimates }: Ensemble,
    jobs: readonly Job[],
    framesDone: Int32Array,
  ): Promise<JobResult[]> {
    const { pool, signal } = this.context;
    const [{ study, policy }] = jobs;
    const names = workloads.map(({ name }) => name);
    const request = {
      device: study.device as Device,
      streams,
      policy,
      partSources: this.partSources,
      hasVariants: needsVariants(policy, study.policies),
    };
    try {
      const runs = await deviceRuns(request, names, { pool, signal, framesDone });
      return jobs.map(({ number, point, manifest }) => {
        const index = names.indexOf(manifest.name);
        const { frames, ...run } = runs[index];
        return {
          number,
          point,
          workload: workloads[index],
          run: { ...run, estimate: estimates[index], frames: [...frames] },
        };
      });
    } catch (error) {
      signal.throwIfAborted();
      this.failures.push(error as Error);
      return [];
    }
  }
}
