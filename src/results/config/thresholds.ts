import type { Static } from 'typebox';
import { count, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';

/** A bare 1 could be 1% or 100%, so only zero may go without its sign. */
const limit = (what: string): Type.TOptional<Type.TUnsafe<string | 0>> =>
  Type.Optional(
    Type.Unsafe<string | 0>({
      description: `How much more ${what} is no regression yet.`,
      type: ['string', 'number'],
      pattern: '^\\s*((\\d+\\.?\\d*|\\.\\d+)\\s*%|0|off)\\s*$',
      minimum: 0,
      maximum: 0,
      examples: ['0.5%', '10%', 'off'],
    }),
  );

const measures = {
  energy: limit('energy'),
  time: limit('busy time'),
  misses: Type.Optional(count('How many more missed deadlines a run may have.', 0, 1e9)),
  cycles: limit('of the cycles'),
  instructions: limit('of the operations'),
};

export const ThresholdsSchema = record({
  ...measures,
  workloads: Type.Optional(
    Type.Record(Type.String(), record(measures), { description: "By a workload's name, those that differ for it." }),
  ),
});

export type Thresholds = Static<typeof ThresholdsSchema>;
export type Measure = keyof typeof measures;

export const MEASURES = Object.keys(measures) as Measure[];

export const DEFAULT_THRESHOLDS: Thresholds = { energy: '1%', time: '1%', misses: 0 };

/** The limit of each checked measure: a count for misses, and a fraction for the rest. */
export type Limits = Partial<Record<Measure, number>>;

export function thresholdFor(thresholds: Thresholds, measure: Measure, workload?: string): string | number | undefined {
  return (workload === undefined ? undefined : thresholds.workloads?.[workload]?.[measure]) ?? thresholds[measure];
}

/** A threshold as a number, or undefined if the threshold is off. */
export function limitOf(threshold: string | number | undefined): number | undefined {
  const value = typeof threshold === 'string' ? Number.parseFloat(threshold) / 100 : threshold;
  return Number.isFinite(value) ? value : undefined;
}
