/** Rows that are the sum or the mean of the others, and have no label that says so. */

import { sum } from 'd3-array';
import { isNear, roundedTo } from '../../../base/numbers.js';
import type { Finding } from './finding.js';

/** A spreadsheet may have added up more digits than it saved, so a last row gets the most room. */
const TOLERANCE = { last: 2e-3, first: 2e-4, among: 1e-5, doubt: 0.02 } as const;
/** Fewer frames than this add up to the next by chance. */
const LEAST_ADDED = 8;
const MOST_SUMMARY_ROWS = 8;

const matches = (value: number, other: number, share: number): boolean => other > 0 && isNear(value, other, share);

/** Made-up frames are round or all alike, and ten frames of 1 ms may well be followed by one of 10. */
function isNoAccident(total: number, added: Float64Array): boolean {
  return roundedTo(total, 3) !== roundedTo(total, 9) && added.some((value) => value !== added[0]);
}

/** The rows at the end that lack the frame number or the type that all the others have. */
function unlabelledEnd(work: Float64Array, labels: readonly number[], name: string): Finding | undefined {
  const end = labels.findIndex(Number.isNaN);
  const rows = Array.from({ length: Math.min(work.length - end, MOST_SUMMARY_ROWS) }, (_, at) => end + at);
  if (end < 2 || rows.at(-1) !== work.length - 1 || !rows.every((row) => Number.isNaN(labels[row]))) return undefined;
  const total = sum(work.subarray(0, end));
  const [what] =
    Object.entries({ sum: total, mean: total / end }).find(([, value]) =>
      rows.some((row) => matches(work[row], value, TOLERANCE.last)),
    ) ?? [];
  return what
    ? {
        row: end,
        fault: `the rows from here on have no label, and ${name} has the ${what} of the frames in them, so they were left out`,
        leftOut: { rows, reason: 'of a summary at the end' },
      }
    : {
        row: end,
        fault: 'the rows from here on lack the label that the others have; remove them if they are a summary',
      };
}

/** Each row that is the sum of those since the last such row, and the mean that may follow it. */
function sumRows(work: Float64Array, labels: readonly number[]): number[] {
  const rows: number[] = [];
  let [start, total] = [0, 0];
  for (let row = 0; row < work.length; row++) {
    const isAtEnd = row >= work.length - 2 && row - start >= LEAST_ADDED;
    const isSum =
      row - start >= (row === work.length - 1 ? 3 : LEAST_ADDED) &&
      matches(work[row], total, isAtEnd || Number.isNaN(labels[row]) ? TOLERANCE.last : TOLERANCE.among) &&
      (Number.isNaN(labels[row]) || isNoAccident(work[row], work.subarray(start, row)));
    if (!isSum) {
      total += work[row];
      continue;
    }
    rows.push(row);
    if (matches(work[row + 1], total / (row - start), TOLERANCE.last)) rows.push(++row);
    [start, total] = [row + 1, 0];
  }
  const rest = work.subarray(1);
  const isFirstSum =
    rest.length >= LEAST_ADDED && matches(work[0], sum(rest), TOLERANCE.first) && isNoAccident(work[0], rest);
  return isFirstSum ? [0] : rows;
}

/** A label is NaN in a row that lacks one. */
export function totalsIn(work: Float64Array, labels: readonly number[], name: string): Finding | undefined {
  const atEnd = unlabelledEnd(work, labels, name);
  const rows = sumRows(work, labels);
  if (rows.length > 0) {
    return {
      row: rows[0],
      fault: `${name} is the sum of other rows, so this row was left out; remove it`,
      leftOut: { rows: [...rows, ...(atEnd?.leftOut?.rows ?? [])], reason: 'of totals' },
    };
  }
  const row = work.length - 1;
  const isDoubtful =
    row >= 4 && matches(work[row], sum(work.subarray(0, row)), row >= LEAST_ADDED ? TOLERANCE.doubt : TOLERANCE.among);
  const doubt = `${name} is as much as in all the rows above together; remove the row if it is their sum`;
  return atEnd ?? (isDoubtful ? { row, fault: doubt } : undefined);
}
