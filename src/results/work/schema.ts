import type { Static } from 'typebox';
import { amount } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';

const SeriesSchema = Type.Object({
  name: Type.String({ description: 'What is measured, such as cycles, or timeS at the top clock.' }),
  total: amount('Over all the frames.'),
  levels: Type.String({ description: 'Each frame to within 0.07%, packed.', pattern: '^[A-Za-z0-9+/]*$' }),
});

export const WorkSchema = Type.Object(
  {
    frames: Type.Integer({ description: 'The counted frames, without any that repeat them.', minimum: 1 }),
    framesPerLevel: Type.Optional(
      Type.Integer({ description: 'In a long stream, each level is the greatest of so many frames.', minimum: 1 }),
    ),
    slowestS: Type.Optional(amount('The slowest frame, at the top clock of the fastest core.')),
    series: Type.Array(SeriesSchema, { description: 'The first is what a comparison calls the work.', minItems: 1 }),
    byType: Type.Optional(
      Type.Array(Type.Object({ type: Type.String(), frames: amount('Of this type.'), total: amount('Their sum.') }), {
        description: 'The first series by frame type, if there are several.',
      }),
    ),
  },
  { description: 'What each frame asks of the processor, whatever the policy. A baseline keeps it.' },
);

export const TypeTotalsSchema = Type.Object({
  type: Type.String(),
  frames: Type.Integer({ minimum: 1 }),
  energyJ: Type.Number(),
  timeS: Type.Number(),
  misses: Type.Number(),
  cycles: Type.Number(),
  instructions: Type.Optional(Type.Number()),
});

export type Work = Static<typeof WorkSchema>;
export type TypeTotals = Static<typeof TypeTotalsSchema>;
