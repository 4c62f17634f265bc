import Type, { type Static } from 'typebox';
import { count, record } from './schema-parts.js';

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

export const ThresholdsSchema = record({
  energy: limit('energy'),
  time: limit('busy time'),
  misses: Type.Optional(count('How many more missed deadlines a run may have.', 0, 1e9)),
  cycles: limit('of the cycles'),
  instructions: limit('of the operations'),
});

export type Thresholds = Static<typeof ThresholdsSchema>;
export type Measure = keyof Thresholds;

export const MEASURES = Object.keys(ThresholdsSchema.properties) as Measure[];

const DEFAULTS: Thresholds = { energy: '1%', time: '1%', misses: 0 };

/** A count for misses and a fraction for the rest. A measure that is not checked has none. */
export type Limits = Partial<Record<Measure, number>>;

/** Later thresholds win, measure by measure. */
export function limitsOf(...layers: readonly (Thresholds | undefined)[]): Limits {
  const limits: Limits = {};
  for (const measure of MEASURES) {
    const written = [DEFAULTS, ...layers].map((layer) => layer?.[measure]).findLast((one) => one !== undefined);
    const value = typeof written === 'string' ? Number.parseFloat(written) / 100 : written;
    if (Number.isFinite(value)) limits[measure] = value;
  }
  return limits;
}
