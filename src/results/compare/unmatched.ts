/** What can be told of two runs whose frames differ in number, when it is not known which frames have no match. */

import { sum } from 'd3-array';

export interface Amounts {
  readonly frames: number;
  readonly total: number;
  /** Each frame's amount, if they were kept. */
  readonly each: readonly number[];
}

/** The change on the frames that both have, if the unmatched frames are those that excuse a rise the most. */
export function leastChange(before: Amounts, after: Amounts): number {
  const extra = after.frames - before.frames;
  if (extra === 0) return after.total / before.total - 1;
  const ascending = Float64Array.from(extra > 0 ? after.each : before.each).sort();
  if (extra < 0) return after.total / (before.total - sum(ascending.subarray(0, -extra))) - 1;
  return ascending.length === 0 ? -1 : (after.total - sum(ascending.subarray(-extra))) / before.total - 1;
}

/** Whether the frames of the shorter run can be matched in order with frames of the longer, so that none has risen. */
export function canMatch(before: number, after: number, hasRisen: (before: number, after: number) => boolean): boolean {
  let [earlier, later] = [0, 0];
  while (earlier < before && later < after) {
    const isMatch = !hasRisen(earlier, later);
    if (isMatch || before > after) earlier++;
    if (isMatch || before <= after) later++;
  }
  return before > after ? later === after : earlier === before;
}
