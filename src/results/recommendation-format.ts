import type { Static } from 'typebox';
import Type from '../base/settings/typebox.js';

const policy = (description: string): Type.TOptional<Type.TString> => Type.Optional(Type.String({ description }));

export const RecommendationSchema = Type.Object(
  {
    policy: Type.String({ description: 'The policy to use. On a device or a table, it can be set today.' }),
    maxMissRate: Type.Optional(Type.Number({ description: 'The bound on the misses of each workload.' })),
    meetsBound: Type.Optional(Type.Boolean({ description: 'If false, nothing did, and this is the least late.' })),
    defaultPolicy: policy('What runs if nothing is set, if it was among the policies. On a machine, the baseline.'),
    savingOverDefault: Type.Optional(Type.Number({ description: "The share of that policy's energy that it saves." })),
    tiesWith: policy('A cheaper policy, whose lead over the default is within the error or fails a sensitivity check.'),
    applicationPolicy: policy('A policy that is clearly better still, and needs a change to the application.'),
  },
  { description: 'Absent if only one policy that can be built ran, or none that can be set today.' },
);

export type Recommendation = Static<typeof RecommendationSchema>;
