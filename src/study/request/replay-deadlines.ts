/** When the frames of each log of a replay arrive, and when they are due. */

import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../base/errors.js';
import { listed, withUnit } from '../../base/format.js';
import { parseDurationS } from '../../base/settings/quantity.js';
import { type Deadline, referencePolicy } from '../../engine/deadline.js';
import { needsCore } from '../../policy/traits.js';
import type { FrameLog } from '../../workload/logs/frame-log.js';
import type { LogOptions } from '../../workload/logs/log-options.js';
import { flagTime } from '../../workload/logs/plausibility/magnitudes.js';
import { listWord } from './log-flags.js';
import { resolveDeadline, type StudyRequest } from './resolve.js';

export type Arrivals = Pick<StudyRequest, 'deadline' | 'late' | 'buffer' | 'period'>;

const USUAL_DEADLINE = '16.7ms';

export function replayDeadline({ deadline, late, buffer, period }: Arrivals): Deadline {
  const resolved = resolveDeadline({ deadline: deadline ?? 'period', late, buffer, period });
  const reference = referencePolicy(resolved);
  if (reference !== undefined && needsCore(reference)) {
    throw new InputError(
      `the deadline ${resolved.name} needs the simulated core, which a replay does not have; give a duration`,
    );
  }
  return resolved;
}

export function givenTimesOf({ basis, factor = 1, period = '' }: Deadline): LogOptions['givenTimes'] {
  const basisS = parseDurationS(basis);
  return { periodS: parseDurationS(period), deadlineS: basisS && factor * basisS };
}

const hasOwnTimes = ({ deadlinesS, periodsS }: FrameLog): boolean => (deadlinesS ?? periodsS) !== undefined;

/** Refuses a deadline that goes by a period which nothing gives. The advice goes by a log's timestamps, if it has any. */
export function requirePeriods(
  asked: readonly Arrivals[],
  deadlines: readonly Deadline[],
  logs: readonly FrameLog[],
): void {
  const lacks = deadlines.map(
    ({ basis, period = 'deadline' }, at) => basis === 'period' && period === 'deadline' && !hasOwnTimes(logs[at]),
  );
  const first = lacks.indexOf(true);
  if (first < 0) return;
  const key = asked[first].deadline === undefined && asked[first].period === undefined ? 'deadline' : 'period';
  const values = logs.map(({ stepS }, at) => {
    const given = asked[at][key];
    return lacks[at]
      ? stepS === undefined
        ? USUAL_DEADLINE
        : flagTime(stepS)
      : typeof given === 'string'
        ? given
        : '';
  });
  const isStamped = logs.every(({ stepS }, at) => !lacks[at] || stepS !== undefined);
  const flag = `--${key} ${listWord(values)}${isStamped ? ', which is the step of the timestamps' : ''}`;
  throw new InputError(
    key === 'deadline'
      ? `a replay needs a deadline; give ${logs.length > 1 ? 'one for all logs or one for each' : 'a time or a rate'}, as in ${flag}`
      : `the deadline ${deadlines[first].name} goes by the period, which the log does not give; add it, as in ${flag}`,
  );
}

export function areAlike(deadlines: readonly Deadline[]): boolean {
  return deadlines.every((deadline) => isDeepStrictEqual(deadline, deadlines[0]));
}

/** Video and audio seldom have one period, so one duration for streams that run together is more likely a slip. */
export function sharedDeadlineWarning(
  written: unknown,
  deadlines: readonly Deadline[],
  logs: readonly FrameLog[],
  names: readonly string[],
): string | undefined {
  const { deadlineS } = givenTimesOf(deadlines[0]) ?? {};
  const isList = typeof written !== 'string' || written.includes(',');
  const bound = names.filter((_, at) => !logs[at].deadlinesS || !logs[at].periodsS);
  if (deadlineS === undefined || isList || bound.length < 2) return undefined;
  return `${listed(bound)} share the deadline of ${withUnit(deadlineS, 's')}. If each has its own, list them in the order of the logs, with commas between.`;
}
