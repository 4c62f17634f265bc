import type { Static } from 'typebox';
import { record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';
import { SettingValueSchema } from './sweeps.js';

/** The metrics that compare a policy with another. The rest are the policy's own. */
const COMPARISONS = [
  'energySaving',
  'speedup',
  'ipcLoss',
  'edpGain',
  'queueSaving',
  'queueLogicSaving',
  'wakeupSaving',
  'queueStaticSaving',
] as const;
/** The metrics of the program's dependences, which come from a run with a conventional queue. */
const DEPENDENCES = [
  'reusedValues',
  'multipleSuccessors',
  'wakeupsWithin16',
  'wakeupsWithin31',
  'cyclesWithin3Tags',
] as const;
const PARTITIONS = ['meanClusters', 'criticalShare', 'steeringShare'] as const;
export const METRICS = [
  ...COMPARISONS,
  'missRate',
  'meanWindow',
  'meanAlus',
  'meanFpus',
  ...DEPENDENCES,
  ...PARTITIONS,
] as const;
export type Metric = (typeof METRICS)[number];

export function isComparison(metric: Metric): boolean {
  return COMPARISONS.some((comparison) => comparison === metric);
}

const text = (description: string): Type.TString => Type.String({ description });

const FigureSchema = record({
  label: text('What the report calls it.'),
  metric: Type.Enum([...METRICS], { description: 'What is measured.' }),
  policy: text('As the study or the sweep spells it.'),
  against: Type.Optional(
    Type.Array(Type.String(), {
      description: 'For each workload, the fastest of these; base by default.',
      minItems: 1,
    }),
  ),
  workloads: Type.Optional(
    Type.Array(Type.String(), { description: 'The mean is over these; all by default.', minItems: 1 }),
  ),
  sweep: Type.Optional(text('The sweep that the runs come from.')),
  at: Type.Optional(SettingValueSchema),
  againstAt: Type.Optional(SettingValueSchema),
  value: Type.Optional(Type.Number({ description: 'The published figure, a fraction where it is a percentage.' })),
});

export const PublishedSchema = record({
  source: text('The author and title of the paper.'),
  figures: Type.Array(FigureSchema, { minItems: 1 }),
});

export type Published = Static<typeof PublishedSchema>;
export type Figure = Static<typeof FigureSchema>;
