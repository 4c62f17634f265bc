import { basename } from 'node:path';
import type { Study } from '../config/study.js';
import type { PartSources } from '../policy/user/source.js';
import type { PreparedWorkload, Workload } from '../workload/workload.js';
import { measureFigures } from './figures.js';
import {
  FORMAT_VERSION,
  type FrameResult,
  MODEL_VERSION,
  type Outcomes,
  type Results,
  type RunResult,
  type WorkloadResult,
} from './results.js';
import type { SimulatedRun } from './simulate.js';
import { summarize, withOracleGaps } from './summary.js';
import { isLate, Timeline, type Timing } from './timeline.js';

export interface FinishedWorkload {
  readonly workload: PreparedWorkload;
  readonly timing: Timing;
  /** In the order of the study's policies. */
  readonly runs: readonly SimulatedRun[];
}

/** A run of a policy that ignores deadlines serves under any of them, so frames meet their deadlines only here. */
function judged({ frames }: SimulatedRun, timing: Timing): FrameResult[] {
  const timeline = new Timeline(timing, frames.length);
  return frames.map((frame) => {
    const deadlineS = timeline.availableS;
    timeline.advance(frame.timeS);
    const missed = isLate(frame.timeS, deadlineS);
    return { ...frame, dropped: (missed && timing.late === 'drop') || undefined, deadlineS, missed };
  });
}

export function partDigests(partSources: PartSources): Results['parts'] {
  const parts = Object.entries(partSources).map(([file, { sha256 }]) => ({ file, sha256 }));
  return parts.length > 0 ? parts : undefined;
}

export function describeWorkload({
  manifest,
  input,
  frames,
  periodS,
}: PreparedWorkload): Omit<WorkloadResult, 'deadlineS'> {
  return { name: manifest.name, input, frames: frames.length, requestedFrames: manifest.frames, periodS };
}

function withoutFolders(workload: Workload): Workload {
  if (workload.kind !== 'wasm') return workload.input ? { ...workload, input: basename(workload.input) } : workload;
  const files = Object.entries(workload.files ?? {}).map(([name, path]) => [name, basename(path)]);
  return { ...workload, module: basename(workload.module), files: workload.files && Object.fromEntries(files) };
}

function gatherWorkload(
  study: Study,
  { workload, timing, runs: simulated }: FinishedWorkload,
): [WorkloadResult, RunResult[]] {
  const { oracle, runs } = withOracleGaps(
    simulated.map((run, index): RunResult => {
      const frames = judged(run, timing);
      return {
        workload: workload.manifest.name,
        policy: study.policies[index],
        machine: study.machine.name,
        summary: { ...summarize(frames, run.energyByUnitJ), ...run.residency, issueQueue: run.issueQueue },
        profiling: run.profiling,
        trace: run.trace,
        frames,
      };
    }),
  );
  return [{ ...describeWorkload(workload), periodS: timing.periodS, deadlineS: timing.deadlineS, oracle }, runs];
}

function gatherOutcomes(study: Study, finished: readonly FinishedWorkload[]): Outcomes {
  const gathered = finished.map((workload) => gatherWorkload(study, workload));
  return { workloads: gathered.map(([workload]) => workload), runs: gathered.flatMap(([, runs]) => runs) };
}

/** `studies` are the study itself and then the points of its sweeps, and `finished` is in the same order. */
export function gatherResults(
  studies: readonly Study[],
  finished: readonly FinishedWorkload[][],
  partSources: PartSources,
): Results {
  const [{ partFiles: _partFiles, ...study }] = studies;
  const [main, ...points] = studies.map((one, index) => gatherOutcomes(one, finished[index]));
  const sweeps = study.sweeps?.map(({ name, vary, values }) => ({
    name,
    vary: [...vary],
    points: values.map((value) => ({ value, ...(points.shift() as Outcomes) })),
  }));
  return {
    formatVersion: FORMAT_VERSION,
    modelVersion: MODEL_VERSION,
    config: { ...study, workloads: study.workloads.map(withoutFolders), input: study.input && basename(study.input) },
    parts: partDigests(partSources),
    figures: measureFigures(study, main.runs, sweeps ?? []),
    ...main,
    sweeps,
  };
}
