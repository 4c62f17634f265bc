import { mean } from 'd3-array';
import type { Static } from 'typebox';
import type { Problem } from '../base/settings/problem.js';
import { isPositiveDuration, parseDurationS } from '../base/settings/quantity.js';
import { count, name, positive, record } from '../base/settings/schema-parts.js';
import { unknownName } from '../base/settings/suggest.js';
import Type from '../base/settings/typebox.js';
import { namesWith } from '../policy/registry.js';
import type { OwnTimes, Timing } from '../workload/timing.js';
import { LATE_RULES } from '../workload/timing.js';

/** The reference policies, by the name of the deadline basis that is their slowest frame. */
const REFERENCE_POLICIES = new Map(namesWith('deadline-reference').map((name) => [`slowest-${name}-frame`, name]));

const NAMED_BASES = [...REFERENCE_POLICIES.keys(), 'period'];

export const DeadlineSchema = record({
  name: name(),
  description: Type.Optional(Type.String()),
  basis: Type.String({
    description: `${NAMED_BASES.join(', ')}, or a duration with its unit, such as 16.7ms, 60fps or 96/48000.`,
  }),
  factor: Type.Optional(positive('What the basis is multiplied by; 1 if left out.', 1e6)),
  late: Type.Optional(Type.Enum([...LATE_RULES], { description: 'What a late frame does; independent if left out.' })),
  bufferFrames: Type.Optional(count('Periods by which every frame is due later; 0 if left out.', 0, 1000)),
  period: Type.Optional(
    Type.String({
      description: "The time between arrivals, in place of the workload's: a duration with its unit, or deadline.",
    }),
  ),
});

export type Deadline = Static<typeof DeadlineSchema>;

export function looksLikeDuration(text: string): boolean {
  return /^\s*[-+]?\.?\d[\d.,e+-]*(\s*\/\s*\d[\d.,]*)?\s*\p{L}*\s*$/u.test(text) && !/\.(json|ya?ml)$/i.test(text);
}

export function* deadlineProblems({ basis, period }: Deadline): Generator<Problem> {
  if (period !== undefined && period !== 'deadline' && !isPositiveDuration(period)) {
    yield {
      path: ['period'],
      message: `is "${period}" but must be deadline, or a duration with its unit, such as 20ms or 50fps`,
    };
  }
  if (NAMED_BASES.includes(basis)) return;
  const path = ['basis'];
  const durationS = parseDurationS(basis);
  if (!looksLikeDuration(basis)) {
    yield { path, message: `is not valid: ${unknownName('basis', basis, NAMED_BASES)} Or give a duration.` };
  } else if ((durationS ?? Number(basis)) <= 0) {
    yield { path, message: `is ${basis}, but a deadline must be more than zero; give a duration such as 16.7ms` };
  } else if (!Number.isFinite(durationS)) {
    yield {
      path,
      message: `is "${basis}", which is not a duration; write a number and s, ms, us, ns or fps, as in 16.7ms, or seconds as a fraction, as in 96/48000`,
    };
  }
}

/** The policy that has to run before the deadline is known, if any. */
export function referencePolicy({ basis }: Deadline): string | undefined {
  return REFERENCE_POLICIES.get(basis);
}

/** The times that come with a workload. */
export interface WorkloadTimes extends OwnTimes {
  readonly periodS?: number;
}

/**
 * `slowestFrameS` is that of the reference policy. With no period of any kind, frames arrive a deadline apart. Frames
 * that have their own deadlines keep them.
 */
export function timingOf(deadline: Deadline, own: WorkloadTimes, slowestFrameS: number, fixedS?: number): Timing {
  const { basis, factor = 1, late = 'independent', bufferFrames = 0, period = '' } = deadline;
  const givenPeriodS = parseDurationS(period) ?? own.periodS;
  const deadlineS =
    fixedS ??
    factor * (REFERENCE_POLICIES.has(basis) ? slowestFrameS : (parseDurationS(basis) ?? givenPeriodS ?? Number.NaN));
  const timing = {
    periodS: period === 'deadline' ? deadlineS : (givenPeriodS ?? deadlineS),
    deadlineS,
    late,
    bufferFrames,
  };

  const followsPeriods = basis === 'period' && fixedS === undefined && parseDurationS(period) === undefined;
  const deadlinesS =
    own.deadlinesS ??
    (followsPeriods && own.periodsS ? Array.from(own.periodsS, (periodS) => factor * periodS) : undefined);
  const meanDeadlineS = own.deadlinesS ? (mean(Array.from(own.deadlinesS)) as number) : deadlineS;
  const due = deadlinesS && { deadlineS: meanDeadlineS, deadlinesS };
  if (due && (period === 'deadline' || Number.isNaN(timing.periodS)))
    return { ...timing, ...due, periodS: meanDeadlineS, periodsS: deadlinesS };
  return { ...timing, ...due, ...(period === '' && own.periodsS && { periodsS: own.periodsS }) };
}
