import { basename } from 'node:path';
import { extent, group } from 'd3-array';
import { Timeline } from '../../engine/timeline.js';
import type { PartSources } from '../../policy/user/source.js';
import type { Study } from '../../results/config/study.js';
import { measureFigures } from '../../results/figures.js';
import {
  FORMAT_VERSION,
  type FrameResult,
  type JobResult,
  MODEL_VERSION,
  type Outcomes,
  type Results,
  type WorkloadResult,
} from '../../results/format.js';
import { withRecommendation } from '../../results/recommendation.js';
import { ranTogether, summarize, withOracleGaps } from '../../results/summary.js';
import { withoutFolders } from '../../workload/files.js';
import { afterWarmup, isLate, type Timing } from '../../workload/timing.js';
import type { PreparedWorkload } from '../../workload/workload.js';
import type { SimulatedRun } from './simulate.js';
import type { FinishedJob } from './study-run.js';

/** What results say before their runs. */
export interface Heading extends Pick<Results, 'formatVersion' | 'modelVersion' | 'parts'> {
  readonly config: Study;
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

export function describeTiming({
  periodS,
  deadlineS,
  periodsS,
  deadlinesS,
}: Timing): Pick<WorkloadResult, 'periodS' | 'deadlineS' | 'periodRangeS' | 'deadlineRangeS'> {
  const rangeOf = (timesS: ArrayLike<number>): number[] => extent(Array.from(timesS)) as number[];
  return {
    periodS,
    deadlineS,
    periodRangeS: periodsS && rangeOf(periodsS),
    deadlineRangeS: deadlinesS && rangeOf(deadlinesS),
  };
}

/** A deadline with a period of its own settles any doubt about the input's. */
export function describeWorkload(
  workload: PreparedWorkload,
  deadline?: Study['deadline'],
): Omit<WorkloadResult, 'deadlineS'> {
  const { manifest, input, frames, warmupFrames, periodS } = workload;
  const { track, notes = [], warnings = [], periodWarnings = [] } = workload.reading ?? {};
  const doubts = deadline?.period === undefined ? [...warnings, ...periodWarnings] : [...warnings];
  return {
    name: manifest.name,
    input,
    frames: frames.length - warmupFrames,
    requestedFrames: manifest.frames - (manifest.warmupFrames ?? 0),
    start: manifest.start || undefined,
    track,
    warmupFrames: warmupFrames || undefined,
    periodS,
    reading: notes.join(' ') || undefined,
    warnings: doubts.length > 0 ? doubts : undefined,
  };
}

export function headingOf({ partFiles: _partFiles, ...study }: Study, partSources: PartSources): Heading {
  return {
    formatVersion: FORMAT_VERSION,
    modelVersion: MODEL_VERSION,
    config: { ...study, workloads: study.workloads.map(withoutFolders), input: study.input && basename(study.input) },
    parts: partDigests(partSources),
  };
}

export function jobResultOf({ job, workload, timing, run, estimate, work }: FinishedJob): JobResult {
  const frames = judged(run, afterWarmup(timing, workload.warmupFrames));
  return {
    number: job.number,
    point: job.point,
    workload: { ...describeWorkload(workload, job.study.deadline), ...describeTiming(timing), work },
    run: {
      workload: job.manifest.name,
      policy: job.policy,
      machine: job.study.machine.name,
      summary: { ...summarize(frames, run.energyByUnitJ), ...run.residency, issueQueue: run.issueQueue },
      estimate,
      profiling: run.profiling,
      trace: run.trace,
      warnings: run.warnings,
      frames,
    },
  };
}

function outcomesOf(jobs: readonly JobResult[] = []): Outcomes {
  const together = jobs.map(({ run }) => run);
  if (ranTogether(together)) {
    const { oracle, runs } = withOracleGaps(together);
    const workloads = new Map(jobs.map(({ workload }) => [workload.name, { ...workload, oracle }]));
    return { workloads: [...workloads.values()], runs };
  }
  const gathered = [...group(jobs, ({ workload }) => workload.name).values()].map((own) => {
    const { oracle, runs } = withOracleGaps(own.map(({ run }) => run));
    return { workload: { ...own[0].workload, oracle }, runs };
  });
  return { workloads: gathered.map(({ workload }) => workload), runs: gathered.flatMap(({ runs }) => runs) };
}

/** Assembles the results from all the jobs, which must be in their order. */
export function assembleResults(
  { formatVersion, modelVersion, config, parts }: Heading,
  jobs: readonly JobResult[],
): Results {
  const byPoint = group(jobs, ({ point }) => point);
  const main = outcomesOf(byPoint.get(0));
  let point = 0;
  const sweeps = config.sweeps?.map(({ name, vary, values }) => ({
    name,
    vary: [...vary],
    points: values.map((value) => ({ value, ...outcomesOf(byPoint.get(++point)) })),
  }));
  const figures = measureFigures(config, main.runs, sweeps ?? []);
  return withRecommendation({ formatVersion, modelVersion, config, parts, figures, ...main, sweeps });
}

/** Sweeps and figures need every run, so they are left out. */
export function partialResults(heading: Heading, jobs: readonly JobResult[]): Results | undefined {
  const main = outcomesOf(jobs.filter(({ point }) => point === 0));
  return main.runs.length > 0 ? { ...heading, ...main } : undefined;
}
