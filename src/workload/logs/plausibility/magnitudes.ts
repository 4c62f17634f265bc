/** Work, clocks, periods and deadlines that are too large or too small for what they are said to be. */

import { maxIndex, median } from 'd3-array';
import { unitIn } from '../../../base/csv/headings.js';
import { counted, plural, withUnit } from '../../../base/format.js';
import { roundedTo } from '../../../base/numbers.js';
import { implausibility, isPossible, likelyUnit, PLAUSIBLE, type Range, spoken } from '../../../base/plausible.js';
import { flagText } from '../columns.js';
import type { WorkColumn } from '../work-column.js';
import { fittingUnit, givenUnit, sizeOf, USUAL_PERIOD_S } from '../work-unit.js';
import type { Finding } from './finding.js';

/** The work of a typical frame over its period. A slip of the unit is a factor of 1,000 on a load of 1 to 200%. */
const LOAD = { refused: 100, high: 10, low: 1 / 500 } as const;
/** A value this many times the typical one stands out. Key frames of a still picture come to about half of it. */
const OUTLIER = 100;
const OUTLIER_PERIODS = 30;
const LONG_FRAME_S = 60;

/** A column of clocks or times beside the work, in the SI unit. */
export interface Measured {
  readonly name: string;
  /** How `--ignore` names it. */
  readonly reference: string;
  readonly values: Float64Array;
}

/** A period or a deadline, from the log or from a flag. */
export interface Allowance {
  readonly role: 'period' | 'deadline';
  readonly timeS: number;
  readonly column?: Measured;
}

export interface Work {
  readonly column: WorkColumn;
  /** Seconds, or cycles. */
  readonly values: Float64Array;
  /** The clock at which cycles are taken to run. Times have none. */
  readonly clockHz?: number;
  /** Whether `--unit` would change the values. It does not where the cells name their own. */
  readonly takesUnit: boolean;
  readonly isUnitGiven: boolean;
  readonly isUnitCertain: boolean;
}

/** The median of the values above zero. */
export function typicalOf(values: Float64Array): number {
  return median(values, (value) => (value > 0 ? value : undefined)) ?? 0;
}

export function flagTime(timeS: number): string {
  return `${roundedTo(1000 * timeS, 4)}ms`;
}

const timesOver = (ratio: number): string => counted(roundedTo(ratio, 2));
const isUsual = (value: number, { usual: [least, most] }: Range): boolean => value >= least && value <= most;
const rowsWhere = (values: Float64Array, matches: (value: number) => boolean): number[] => {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (matches(values[row])) rows.push(row);
  return rows;
};

/** Single frames that no processor worked on for so long, such as those whose end was never written. */
export function impossibleWork({ column, values, clockHz = 1 }: Work): Finding | undefined {
  const isLong = (value: number): boolean => value / clockHz > LONG_FRAME_S;
  if (!values.some(isLong)) return undefined;
  const typical = typicalOf(values);
  // If the others are not far behind, it is the unit that is wrong.
  if (typical / clockHz >= 1) return undefined;
  const isImpossible = (value: number): boolean =>
    !isPossible(value / clockHz, PLAUSIBLE.frameWork) || (isLong(value) && value > 10 * OUTLIER * typical);
  const rows = rowsWhere(values, isImpossible);
  if (rows.length === 0) return undefined;
  return {
    row: rows[0],
    fault: `${column.name} comes to ${spoken(values[rows[0]] / clockHz, 's')}, which is no frame's work, so ${plural(rows.length, 'row')} like this ${rows.length === 1 ? 'was' : 'were'} left out; correct any that is a frame`,
    leftOut: { rows, reason: 'with an impossible time' },
  };
}

/** The fix for a column beside the work whose typical value is `typical`, if another unit suits it. */
function renaming(role: string, { name, reference, values }: Measured, typical: number, range: Range): string {
  const dimension = range.unit === 'Hz' ? 'frequency' : 'time';
  const written = typical / sizeOf({ unit: unitIn(name, dimension), powerOfTen: 0 });
  const unit = unitIn(name, dimension) && likelyUnit(written, range);
  if (!unit) return `correct it, or leave it out with ${flagText('--ignore', reference)}`;
  const rename = `the numbers fit ${unit}, so call it ${role}_${unit.toLowerCase()}`;
  // A flag can stand in only for a column that has one value.
  if (values.some((value) => value !== values[0])) return rename;
  const flag = flagText(role === 'clock' ? '--measured-at' : `--${role}`, `${roundedTo(written, 9)}${unit}`);
  return `${rename}, or give ${flagText('--ignore', reference)} ${flag}`;
}

function unitFix(
  { column, values, clockHz, takesUnit, isUnitCertain }: Work,
  periodS: number | undefined,
): string | undefined {
  if (!takesUnit || isUnitCertain) return undefined;
  const unit = fittingUnit(column.name, typicalOf(values) / sizeOf(column), periodS, clockHz);
  return sizeOf(column) === sizeOf(givenUnit(column.name, unit))
    ? undefined
    : `the numbers fit ${unit}, as in --unit ${unit}`;
}

function againstAllowance(work: Work, typicalS: number, { role, timeS, column }: Allowance): Finding | undefined {
  const load = typicalS / timeS;
  if (load < LOAD.high && load > LOAD.low) return undefined;
  const share = load > 1 ? `${timesOver(load)} times` : `1/${timesOver(1 / load)} of`;
  const fact = `${work.column.name} comes to ${spoken(typicalS, 's')} in a typical frame, ${share} the ${role} of ${spoken(timeS, 's')}`;
  const isFarOff = load >= LOAD.refused;
  if (isUsual(typicalS, PLAUSIBLE.frameWork) && !isUsual(timeS, PLAUSIBLE.framePeriod)) {
    if (!column) return { row: 0, fault: `${fact}; check the ${role} and its unit` };
    const fault = `${fact}, so the unit of ${column.name} may be wrong; ${renaming(role, column, timeS, PLAUSIBLE.framePeriod)}`;
    return { row: 0, fault, isRefusal: isFarOff };
  }
  if (work.isUnitCertain && load < 1) return { row: 0, fault: `${fact}; check that this is what you meant to time` };
  const fix = unitFix(work, timeS) ?? `check the cells and the ${role}`;
  const isRefusal =
    isFarOff && typicalS > PLAUSIBLE.frameWork.usual[1] && (!work.isUnitGiven || load >= 10 * LOAD.refused);
  return { row: 0, fault: `${fact}, so its unit ${isRefusal ? 'must' : 'may'} be wrong; ${fix}`, isRefusal };
}

/** Whether the work as a whole is in another unit than it was read in, and then whether one frame stands far out. */
export function workOutOfScale(work: Work, allowances: readonly Allowance[]): Finding | undefined {
  const { column, values, clockHz = 1 } = work;
  const typicalS = typicalOf(values) / clockHz;
  const findings = allowances.flatMap((allowance) => againstAllowance(work, typicalS, allowance) ?? []);
  if (findings.length > 0) return findings.find(({ isRefusal }) => isRefusal) ?? findings[0];
  const isTooLittle = typicalS < USUAL_PERIOD_S / 2000 && !work.isUnitCertain;
  if (allowances.length === 0 && (typicalS > LOAD.refused * USUAL_PERIOD_S || isTooLittle)) {
    const fault = `${column.name} comes to ${spoken(typicalS, 's')} in a typical frame, so its unit may be wrong; ${unitFix(work, undefined) ?? 'check the cells'}`;
    return { row: 0, fault, isRefusal: !isPossible(typicalS, PLAUSIBLE.frameWork) };
  }
  const row = maxIndex(values);
  const [longestS, periodS] = [values[row] / clockHz, allowances[0]?.timeS ?? USUAL_PERIOD_S];
  if (longestS < OUTLIER * typicalS || longestS < OUTLIER_PERIODS * periodS) return undefined;
  const fault = `${column.name} comes to ${spoken(longestS, 's')}, ${timesOver(longestS / typicalS)} times a typical frame's; remove the row if that is a pause, a total or a mark for no value`;
  return { row, fault, isRefusal: !isPossible(longestS, PLAUSIBLE.frameWork) && longestS > LOAD.refused * periodS };
}

/** Tools write the largest number for "no deadline". Such frames get the typical one, in place. */
export function mendAllowances(role: Allowance['role'], column: Measured): Finding | undefined {
  const { name, values } = column;
  const range = PLAUSIBLE.framePeriod;
  const rows = rowsWhere(values, (value) => !isPossible(value, range));
  const typicalS = typicalOf(rows.length > 0 ? values.filter((value) => isPossible(value, range)) : values);
  const [row = maxIndex(values)] = rows;
  const fact = `${name} comes to ${spoken(values[row], 's')}`;
  if (rows.length === 0) {
    const fault = `${fact}, ${timesOver(values[row] / typicalS)} times the typical ${role}, and the energy of all that time counts; correct it unless it was a pause`;
    return values[row] >= 10 * OUTLIER * typicalS ? { row, fault } : undefined;
  }
  if (!isUsual(typicalS, range)) {
    const fault = `${fact}, which is no frame's ${role}; ${renaming(role, column, typicalOf(values), range)}`;
    return { row, fault, isRefusal: true };
  }
  for (const one of rows) values[one] = typicalS;
  const fault = `${fact}, which is no frame's ${role}, so ${plural(rows.length, 'frame')} like this got the typical ${withUnit(typicalS, 's')}; correct any that had another`;
  return { row, fault };
}

/** Whether a clock is so far below the processor's that it was written in a smaller unit than it counts. */
export function isFarTooSlow(clockHz: number, topHz: number): boolean {
  return clockHz < PLAUSIBLE.clock.usual[0] && clockHz < topHz / OUTLIER;
}

export function impossibleClock(column: Measured, topHz: number): Finding | undefined {
  const { name, values } = column;
  const isWrong = (clockHz: number): boolean => !isPossible(clockHz, PLAUSIBLE.clock) || isFarTooSlow(clockHz, topHz);
  const row = values.findIndex(isWrong);
  if (row < 0) return undefined;
  const fact =
    implausibility(values[row], PLAUSIBLE.clock) ??
    `${withUnit(values[row], 'Hz')} is under a hundredth of the processor's ${withUnit(topHz, 'Hz')}`;
  const typicalHz = typicalOf(values);
  const fix = isWrong(typicalHz)
    ? renaming('clock', column, typicalHz, PLAUSIBLE.clock)
    : 'correct it or remove the row';
  return { row, fault: `in ${name}, ${fact}; ${fix}`, isRefusal: true };
}
