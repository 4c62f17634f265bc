import { basename } from 'node:path';
import type { Study } from '../config/study.js';
import { totalOf } from '../energy/model.js';
import { leastBy } from '../policy/least-by.js';
import { isEnergyOracle } from '../policy/parse.js';
import type { PartSources } from '../policy/user/source.js';
import type { PreparedWorkload, Workload } from '../workload/workload.js';
import { measureFigures } from './figures.js';
import {
  FORMAT_VERSION,
  type FrameResult,
  type MeasuredFrame,
  MODEL_VERSION,
  type Outcomes,
  type Results,
  type RunResult,
  type RunSummary,
  type WorkloadResult,
} from './results.js';
import type { SimulatedRun } from './simulate.js';

export interface FinishedWorkload {
  readonly workload: PreparedWorkload;
  readonly deadlineS: number;
  /** In the order of the study's policies. */
  readonly runs: readonly SimulatedRun[];
}

function summarize(
  { energyByUnitJ, residency }: SimulatedRun,
  frames: readonly (MeasuredFrame & FrameResult)[],
  oracleJ?: number,
): RunSummary {
  const sum = (measure: (frame: MeasuredFrame & FrameResult) => number): number =>
    frames.reduce((total, frame) => total + measure(frame), 0);
  const instructions = sum((frame) => frame.instructions);
  const cycles = sum((frame) => frame.cycles);
  const misses = sum((frame) => Number(frame.missed));
  const energyJ = totalOf(energyByUnitJ);
  const timeS = sum((frame) => frame.timeS);
  const busyJ = energyJ - energyByUnitJ.idle;
  return {
    frames: frames.length,
    instructions,
    cycles,
    ipc: instructions / cycles,
    timeS,
    energyJ,
    energyByUnitJ,
    misses,
    missRate: misses / frames.length,
    meanWindow: sum((frame) => frame.meanWindow * frame.cycles) / cycles,
    meanAlus: sum((frame) => frame.meanAlus * frame.cycles) / cycles,
    meanFpus: sum((frame) => frame.meanFpus * frame.cycles) / cycles,
    meanPowerW: busyJ / timeS,
    edpJs: busyJ * timeS,
    ...residency,
    oracleGap: oracleJ === undefined ? undefined : energyJ / oracleJ - 1,
  };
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
  if (workload.kind !== 'wasm') return workload;
  const files = Object.entries(workload.files ?? {}).map(([name, path]) => [name, basename(path)]);
  return { ...workload, module: basename(workload.module), files: workload.files && Object.fromEntries(files) };
}

function gatherWorkload(study: Study, { workload, deadlineS, runs }: FinishedWorkload): [WorkloadResult, RunResult[]] {
  const energyOf = (policy: string): number => totalOf(runs[study.policies.indexOf(policy)].energyByUnitJ);
  const oracles = study.policies.filter(isEnergyOracle);
  const oracle = oracles.length > 0 ? leastBy(oracles, energyOf) : undefined;
  const runResults = runs.map((run, index): RunResult => {
    const frames = run.frames.map((frame) => ({ ...frame, deadlineS, missed: frame.timeS > deadlineS }));
    return {
      workload: workload.manifest.name,
      policy: study.policies[index],
      machine: study.machine.name,
      summary: summarize(run, frames, oracle === undefined ? undefined : energyOf(oracle)),
      profiling: run.profiling,
      trace: run.trace,
      frames,
    };
  });
  return [{ ...describeWorkload(workload), deadlineS, oracle }, runResults];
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
  const [{ partFiles, ...study }] = studies;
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
    parts: partFiles && Object.entries(partSources).map(([file, { sha256 }]) => ({ file, sha256 })),
    figures: measureFigures(study, main.runs, sweeps ?? []),
    ...main,
    sweeps,
  };
}
