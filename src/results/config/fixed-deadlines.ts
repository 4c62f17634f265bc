/** Deadlines that are given workload by workload, as `--baseline` does, in place of the study's rule. */

import type { Static } from 'typebox';
import { inUnit, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';

const FixedDeadlineSchema = record({
  workload: Type.String({ description: 'Its name.' }),
  point: Type.Optional(
    record({
      sweep: Type.String({ description: "The sweep's name." }),
      value: Type.String({ description: 'The value at the point, as reports write it.' }),
    }),
  ),
  deadlineS: inUnit('s', Type.Number({ description: 'Its deadline.', exclusiveMinimum: 0 })),
});

export const FixedDeadlinesSchema = Type.Array(FixedDeadlineSchema, {
  description: 'Deadlines of single workloads, in the main runs or at a point of a sweep. They replace the basis.',
});

export type FixedDeadline = Static<typeof FixedDeadlineSchema>;

interface HasFixedDeadlines {
  readonly fixedDeadlines?: readonly FixedDeadline[];
}

/** A workload's fixed deadline in the main runs, if it has one. */
export function fixedDeadlineOf({ fixedDeadlines }: HasFixedDeadlines, workload: string): number | undefined {
  return fixedDeadlines?.find((one) => one.workload === workload && !one.point)?.deadlineS;
}

/** The fixed deadlines of one point of a sweep, for the study that the point becomes. */
export function fixedDeadlinesAt(
  { fixedDeadlines }: HasFixedDeadlines,
  sweep: string,
  value: string,
): FixedDeadline[] | undefined {
  return fixedDeadlines?.flatMap(({ point, ...own }) => (point?.sweep === sweep && point.value === value ? [own] : []));
}
