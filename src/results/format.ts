/**
 * The contents of results.json. Nothing in it depends on the host, the date or the number of jobs. Its objects are
 * open, because later releases may add keys.
 */

import type { Static } from 'typebox';
import { amount } from '../base/settings/schema-parts.js';
import Type from '../base/settings/typebox.js';
import type { Dependences } from '../core/issue/scheme.js';
import type { InputDescription } from '../workload/workload.js';
import type { Metric } from './config/published.js';
import type { ReplayConfig } from './config/replay.js';
import type { Study } from './config/study.js';
import { SettingValueSchema } from './config/sweeps.js';
import { ThresholdsSchema } from './config/thresholds.js';
import { RecommendationSchema } from './recommendation-format.js';
import { TypeTotalsSchema, WorkSchema } from './work/schema.js';

export const FORMAT_VERSION = 1;
/** Raise this version whenever the same study would give other numbers. */
export const MODEL_VERSION = 5;

const maybe = (description: string): Type.TOptional<Type.TNumber> => Type.Optional(amount(description));
const text = (description: string): Type.TString => Type.String({ description });
const amountsBy = (description: string): Type.TRecord<'^.*$', Type.TNumber> =>
  Type.Record(Type.String(), Type.Number(), { description });
const range = (description: string): Type.TOptional<Type.TArray<Type.TNumber>> =>
  Type.Optional(Type.Array(Type.Number(), { description, minItems: 2, maxItems: 2 }));
const named = Type.Object({ name: Type.String() });

const work = {
  instructions: maybe('Operations retired.'),
  cycles: amount('Busy cycles.'),
  timeS: amount('Busy time.'),
  stallS: maybe(
    'The busy time that is not in cycles: changes of frequency, in a replay memory stalls, and on a device waking, moving and other tasks.',
  ),
  energyJ: amount('With idle power until the end of the period.'),
  meanWindow: maybe('Window entries powered, averaged over busy cycles.'),
  meanAlus: maybe('ALUs powered, likewise.'),
  meanFpus: maybe('FPUs powered, likewise.'),
};

const FrameSchema = Type.Object({
  type: text('Such as I, P or B.'),
  bytes: maybe('The compressed size, for a decoder. In a replay, the column that --hint names.'),
  ...work,
  frequencyHz: amount('Cycles over time, if it changed inside the frame.'),
  configuration: Type.Optional(
    Type.Object(
      { windowEntries: Type.Number(), alus: Type.Number(), fpus: Type.Number() },
      { description: 'What the policy chose before the frame. Controllers work below it.' },
    ),
  ),
  deadlineS: Type.Number({ description: 'From its start until it was due. Negative if it started late.' }),
  cluster: Type.Optional(text('On a device, the cluster that did most of it.')),
  sleepS: maybe('On a device with idle states, how long its core slept before the next frame.'),
  temperatureC: Type.Optional(
    Type.Number({ description: 'On a device with a thermal model, at the end of its period.' }),
  ),
  missed: Type.Boolean(),
  dropped: Type.Optional(Type.Boolean({ description: 'It was abandoned at its deadline.' })),
  doneShare: maybe('The share of its work that was done by then, where that is known.'),
});

/** Each field is present where the machine and the policy have such a thing. Times leave out halts between modes. */
const residency = {
  timeAtLevelS: Type.Optional(amountsBy('By window level.')),
  levelSwitches: maybe('Changes of window level.'),
  timeInModeS: Type.Optional(amountsBy('By turbo mode.')),
  modeSwitches: maybe('Changes of turbo mode.'),
  timeAtClustersS: Type.Optional(amountsBy('By the number of clusters that were on, draining ones included.')),
  timeInDomainStateS: Type.Optional(
    Type.Record(Type.String(), amountsBy('By slowdown.'), { description: 'By clock domain.' }),
  ),
  energyByDomainJ: Type.Optional(amountsBy('Busy energy, by clock domain.')),
  operationsByDomain: Type.Optional(amountsBy('By the clock domain that ran them.')),
  predictedCritical: maybe(
    'Operations that the predictor sent to the critical cluster. Loads and stores are not among them.',
  ),
  runaheadEpisodes: maybe('Times that runahead ran ahead of a load.'),
};

const QueueSchema = Type.Object(
  {
    dynamicJ: amount("The sum of the next three. It is part of the window's energy."),
    wakeupJ: amount('Telling operations of their operands.'),
    selectJ: amount('Choosing which of them issue.'),
    storageJ: amount("Writing and reading the queue's entries."),
    staticJ: amount("The queue's part of the leakage."),
    wakeupBits: maybe('Memory cells of the wake-up logic, for the designs of Chen and Hsiao.'),
    dependences: Type.Optional(
      Type.Unsafe<Dependences>(
        Type.Record(Type.String(), Type.Array(Type.Number()), {
          description: 'Histograms, from a conventional queue.',
        }),
      ),
    ),
  },
  { description: 'Under a design of issue logic.' },
);

const byCluster = (description: string, inner: string): Type.TRecord<'^.*$', ReturnType<typeof amountsBy>> =>
  Type.Record(Type.String(), amountsBy(inner), { description });

const DeviceSummarySchema = Type.Object(
  {
    timeOnClusterS: amountsBy('The time that this stream had a core, by cluster.'),
    timeAtClockS: byCluster('The same, by cluster.', 'By MHz.'),
    migrations: amount('Moves of this stream from one core to another.'),
    wakeUps: amount('Times that it woke a core from an idle state.'),
    wakeEnergyJ: maybe('What those wake-ups took. It is a part of the active energy.'),
    placement: Type.Optional(
      Type.Union([Type.Literal('energy-model'), Type.Literal('idle-core'), Type.Literal('deadline')], {
        description:
          "How Linux chose its cores, unless the policy did: by EAS, by select_idle_sibling, or as a deadline task's.",
      }),
    ),
    startCluster: Type.Optional(text('Where Linux then started it.')),
    informed: Type.Optional(
      Type.Object(
        { energyJ: Type.Number(), misses: Type.Number(), timeOnClusterS: amountsBy('By cluster.') },
        { description: "The default policy's run, with the kernel given the table of power as its energy model." },
      ),
    ),
    streams: amount(
      'Streams that ran together. The figures from here on are of the whole device, and the same for each.',
    ),
    durationS: amount('From the first counted frame until the last period ends, if no frame is late.'),
    meanPowerW: amount('All the energy over that time, which is the same for every policy.'),
    elapsedS: maybe('How long the run took. Late frames lengthen it.'),
    clockSwitches: amount('Changes of any clock.'),
    timeInIdleStateS: byCluster("The idle time of all of a cluster's cores together.", 'By idle state, or awake.'),
    peakTemperatureC: Type.Optional(Type.Number()),
    throttledS: maybe('The time for which heat capped a clock.'),
    firstThrottleS: maybe('When that began.'),
  },
  { description: 'On a device.' },
);

const EstimateSchema = Type.Object(
  {
    learntFrames: amount('Frames that were simulated, whole or in windows, to learn what each block costs.'),
    checkedFrames: amount('Frames that were simulated and not learnt from.'),
    simulatedShare: amount('The share of all the operations that were simulated.'),
    totalError: amount("The error of the checked frames' cycles together, on the worst core, without its sign."),
    medianFrameError: amount('The same for the median of those frames.'),
    meetsTarget: Type.Boolean({ description: 'Whether those are within 3% and 4%.' }),
  },
  { description: "In a sampled run, whose figures are estimates from each frame's counts of blocks." },
);

const VariantSchema = Type.Object({
  name: text('Such as another table of power, or more work.'),
  energyJ: Type.Number(),
  misses: Type.Number(),
  unfinishedJ: maybe('As in the summary.'),
});

const SummarySchema = Type.Object({
  frames: Type.Integer({ minimum: 1 }),
  ...work,
  ipc: maybe('Operations retired in a cycle.'),
  energyByUnitJ: amountsBy('It adds up to energyJ.'),
  misses: amount('Frames that were late.'),
  missRate: amount('Their share of the frames.'),
  latenessS: Type.Optional(
    Type.Object(
      { p50: Type.Number(), p95: Type.Number(), p99: Type.Number(), max: Type.Number() },
      { description: 'Percentiles over all frames.' },
    ),
  ),
  lowFrameRatesHz: Type.Optional(
    Type.Object(
      { percent: Type.Number(), permille: Type.Number() },
      { description: 'In a replay, the mean frame rate of the slowest 1% and of the slowest 0.1% of the frames.' },
    ),
  ),
  longestMissRun: maybe('The most misses in a row.'),
  unfinishedJ: maybe('What finishing the dropped frames would have added to energyJ. Rankings charge it.'),
  unfinishedS: maybe('What it would have added to timeS.'),
  meanPowerW: maybe('Busy energy over busy time.'),
  edpJs: maybe('Busy energy times busy time.'),
  ...residency,
  issueQueue: Type.Optional(QueueSchema),
  device: Type.Optional(DeviceSummarySchema),
  oracleGap: Type.Optional(Type.Number({ description: "Energy over that of the workload's oracle, less one." })),
});

const ProfilingSchema = Type.Object(
  { frames: Type.Number(), timeS: Type.Number(), energyJ: Type.Number() },
  { description: 'Spent before the measured frames, and not part of the summary.' },
);

const signal = Type.Optional(Type.Array(Type.Number(), { description: 'The mean in each slice.' }));

const TraceSchema = Type.Object(
  {
    frame: amount('Its index.'),
    sliceS: amount('The length of a slice.'),
    frequencyHz: signal,
    windowEntries: signal,
    alus: signal,
    fpus: signal,
  },
  { description: 'The inside of one frame, in slices of equal time. Only what changed in it is present.' },
);

const RunSchema = Type.Object({
  workload: Type.String(),
  policy: text('As it was spelled.'),
  machine: Type.String(),
  summary: SummarySchema,
  profiling: Type.Optional(ProfilingSchema),
  trace: Type.Optional(TraceSchema),
  estimate: Type.Optional(EstimateSchema),
  warnings: Type.Optional(
    Type.Array(Type.String(), { description: "Mistakes of a user's part that did not stop it." }),
  ),
  variants: Type.Optional(
    Type.Array(VariantSchema, { description: 'On a device, the same run under other assumptions.' }),
  ),
  byType: Type.Optional(
    Type.Array(TypeTotalsSchema, { description: 'In place of frames that were left out, if they had several types.' }),
  ),
  frames: Type.Array(FrameSchema, { description: 'A baseline has none, nor does a run with --summary-only.' }),
});

const WorkloadSchema = Type.Object({
  name: Type.String(),
  input: Type.Unsafe<InputDescription>(Type.Object({ kind: Type.String() })),
  frames: amount('Fewer than requestedFrames when the input was too short.'),
  requestedFrames: Type.Number(),
  warmupFrames: Type.Optional(amount('Frames that ran before these and are in no figure.')),
  start: Type.Optional(
    Type.Union([Type.Number(), Type.String()], { description: 'How far into the input it began: frames, or a time.' }),
  ),
  track: maybe("The input's track that ran, by its stream number in ffprobe, if there was a choice."),
  sourceFrames: maybe('The frames that the input gave, if they were repeated or cut to fill a duration.'),
  workScale: maybe("What each frame's cycles were multiplied by."),
  periodS: Type.Number(),
  deadlineS: Type.Number(),
  periodRangeS: range('The least and the greatest period, where each frame has its own. periodS is then the mean.'),
  deadlineRangeS: range('Likewise for deadlines.'),
  work: Type.Optional(WorkSchema),
  reading: Type.Optional(
    text('How the input was read: the columns and rows of a log, or the track and lead-in of a clip.'),
  ),
  warnings: Type.Optional(Type.Array(Type.String(), { description: 'Doubts about the input.' })),
  oracle: Type.Optional(text('The policy that gaps are measured from: the cheapest of the oracles that missed least.')),
});

/** One run in a shard, before it is measured against an oracle. */
export const JobSchema = Type.Object({
  number: Type.Integer({ description: "Its place among all the study's jobs." }),
  point: Type.Integer({ description: '0 for the study itself, and from 1 on for the points of its sweeps.' }),
  workload: WorkloadSchema,
  run: RunSchema,
});

const outcomes = {
  workloads: Type.Array(WorkloadSchema, { minItems: 1 }),
  runs: Type.Array(RunSchema),
};

const SweepSchema = Type.Object({
  name: Type.String(),
  vary: Type.Array(Type.String()),
  points: Type.Array(Type.Object({ value: SettingValueSchema, ...outcomes })),
});

const FigureSchema = Type.Object({
  label: Type.String(),
  metric: Type.Unsafe<Metric>(Type.String()),
  published: Type.Optional(Type.Number()),
  ours: Type.Optional(
    Type.Number({ description: 'Absent when the study left out a policy or workload that it needs.' }),
  ),
});

/** Only what reports rely on is checked, so that a study of a later release still opens. */
const ConfigSchema = Type.Unsafe<Study | ReplayConfig>(
  Type.Object(
    {
      name: Type.String(),
      workloads: Type.Array(named),
      policies: Type.Array(Type.String()),
      machine: named,
      device: Type.Optional(named),
      deadline: named,
      thresholds: Type.Optional(Type.Object(ThresholdsSchema.properties)),
    },
    { description: 'The resolved study. Files appear by name alone.' },
  ),
);

export const ResultsSchema = Type.Object({
  formatVersion: Type.Literal(FORMAT_VERSION),
  modelVersion: Type.Integer(),
  config: ConfigSchema,
  parts: Type.Optional(
    Type.Array(Type.Object({ file: Type.String(), sha256: Type.String() }), { description: "Users' policy parts." }),
  ),
  figures: Type.Optional(Type.Array(FigureSchema)),
  ...outcomes,
  sweeps: Type.Optional(Type.Array(SweepSchema)),
  recommendation: Type.Optional(RecommendationSchema),
});

export type Results = Static<typeof ResultsSchema>;
export type Outcomes = Pick<Results, keyof typeof outcomes>;
export type WorkloadResult = Static<typeof WorkloadSchema>;
export type JobResult = Static<typeof JobSchema>;
export type RunResult = Static<typeof RunSchema>;
export type RunSummary = Static<typeof SummarySchema>;
export type Residency = Pick<RunSummary, keyof typeof residency>;
export type DeviceSummary = Static<typeof DeviceSummarySchema>;
export type Estimate = Static<typeof EstimateSchema>;
export type Variant = Static<typeof VariantSchema>;
export type QueueSummary = Static<typeof QueueSchema>;
export type ProfilingCost = Static<typeof ProfilingSchema>;
export type FrameTrace = Static<typeof TraceSchema>;
export type FrameResult = Static<typeof FrameSchema>;
export type SweepResult = Static<typeof SweepSchema>;
export type FigureResult = Static<typeof FigureSchema>;

/** A run's frames, as an array or in a more compact form. */
export interface FrameList extends Iterable<FrameResult> {
  readonly length: number;
  slice(start: number, end: number): FrameResult[];
}

/** Results as their readers take them, with the frames in any form. */
export type RunView = Omit<RunResult, 'frames'> & { readonly frames: FrameList };
export type OutcomesView = Omit<Outcomes, 'runs'> & { readonly runs: RunView[] };
export type ResultsView = Omit<Results, 'runs'> & OutcomesView;

/** A simulated frame, before it is held against its deadline. */
export type MeasuredFrame = Omit<
  Required<FrameResult>,
  'bytes' | 'stallS' | 'deadlineS' | 'missed' | 'dropped' | 'doneShare' | 'cluster' | 'sleepS' | 'temperatureC'
> &
  Pick<FrameResult, 'bytes' | 'stallS' | 'doneShare'>;
