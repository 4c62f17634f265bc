import { mean, sharesOf } from '../base/numbers.js';
import type { Dependences } from '../core/issue/scheme.js';
import { OpKind } from '../core/ops.js';
import { namesWith } from '../policy/registry.js';
import { BASELINE_POLICY, orBaseline } from '../policy/traits.js';
import type { Reference } from '../results/config/study.js';
import type { MeasuredFrame, WorkloadResult } from '../results/format.js';
import { type EventCounts, sumEvents } from '../results/tallies/events.js';
import { byHistogram } from '../results/tallies/queue-tally.js';
import { describeWorkload } from './jobs/gather.js';
import { jobsOf } from './jobs/plan.js';
import { resolveStudy, type StudyRequest } from './request/resolve.js';
import { type RunOptions, runJobs } from './run-study.js';

export interface InspectRequest
  extends Pick<
    StudyRequest,
    | 'machine'
    | 'input'
    | 'track'
    | 'frames'
    | 'start'
    | 'warmupFrames'
    | 'frameInstructions'
    | 'warmupInstructions'
    | 'set'
  > {
  readonly workload: Reference;
}

export interface Spread {
  readonly mean: number;
  /** The standard deviation of these frames as a population, not an estimate from a sample. */
  readonly standardDeviation: number;
  readonly min: number;
  readonly max: number;
}

const MIX: Readonly<Record<string, readonly OpKind[]>> = {
  intAlu: [OpKind.IntAlu],
  intMultiplyDivide: [OpKind.IntMultiply, OpKind.IntDivide],
  float: [OpKind.Float, OpKind.FloatMultiply, OpKind.FloatDivide],
  load: [OpKind.Load],
  store: [OpKind.Store],
  branch: [OpKind.Branch],
  jumpCallReturn: [OpKind.Jump, OpKind.Call, OpKind.Return, OpKind.IndirectJump, OpKind.IndirectCall],
};

export interface FrameGroup {
  readonly frames: number;
  readonly instructions: Spread;
  readonly ipc: Spread;
  /** Shares of the operations. They add up to one. */
  readonly mix: Readonly<Record<string, number>>;
  readonly perThousand: Omit<EventCounts, 'operationsByKind' | 'dependences'>;
  /**
   * The histograms, each as shares that add up to one. They are of a single queue, so a partitioned machine has none.
   */
  readonly dependences?: Dependences;
}

/** What a workload does on the whole machine at its top frequency. */
export interface Inspection {
  readonly workload: Omit<WorkloadResult, 'deadlineS' | 'oracle'>;
  readonly machine: string;
  readonly byType: Readonly<Record<string, FrameGroup>>;
  readonly all: FrameGroup;
}

export function spreadOf(values: readonly number[]): Spread {
  const average = mean(values);
  return {
    mean: average,
    standardDeviation: Math.sqrt(mean(values.map((value) => (value - average) * (value - average)))),
    min: values.reduce((least, value) => Math.min(least, value)),
    max: values.reduce((most, value) => Math.max(most, value)),
  };
}

function groupOf(
  frames: readonly MeasuredFrame[],
  { operationsByKind, dependences, ...events }: EventCounts,
): FrameGroup {
  const operations = operationsByKind.reduce((sum, count) => sum + count);
  const shareOf = (kinds: readonly OpKind[]): number =>
    kinds.reduce((sum: number, kind) => sum + operationsByKind[kind], 0) / operations;
  const perThousand = Object.entries(events).map(([event, count]) => [event, (1000 * count) / operations]);
  return {
    frames: frames.length,
    instructions: spreadOf(frames.map(({ instructions }) => instructions)),
    ipc: spreadOf(frames.map(({ instructions, cycles }) => instructions / cycles)),
    mix: Object.fromEntries(Object.entries(MIX).map(([name, kinds]) => [name, shareOf(kinds)])),
    perThousand: Object.fromEntries(perThousand),
    dependences: dependences && byHistogram((key) => sharesOf(dependences[key])),
  };
}

export async function inspectWorkload(
  { workload, ...rest }: InspectRequest,
  options: RunOptions = {},
): Promise<Inspection> {
  const study = resolveStudy({ ...rest, workloads: [workload], policies: [BASELINE_POLICY], deadline: 'period' });
  const policy = orBaseline(namesWith('dependence-probe')[0], study.machine);
  const {
    finished: [finished],
  } = await runJobs(study, jobsOf([{ ...study, device: undefined, policies: [policy] }]), options);
  const { frames, eventsByType } = finished.run;
  const groups = eventsByType.map(([type, events]) => [
    type,
    groupOf(
      frames.filter((frame) => frame.type === type),
      events,
    ),
  ]);
  return {
    workload: describeWorkload(finished.workload),
    machine: study.machine.name,
    byType: Object.fromEntries(groups),
    all: groupOf(frames, sumEvents(eventsByType.map(([, events]) => events))),
  };
}
