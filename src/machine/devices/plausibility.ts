/**
 * The one check of operating points, whether a table of power or a device file gave them. A fault is impossible, and
 * is refused. A doubt is what a wrong unit, a slip or a placeholder looks like, and gets a warning.
 */

import { median, pairs, sum } from 'd3-array';
import { withUnit } from '../../base/format.js';
import { isNear, roundedTo } from '../../base/numbers.js';
import { isPossible, likelyUnit, PLAUSIBLE, type Range } from '../../base/plausible.js';
import { unitOf } from '../../base/settings/quantity.js';
import type { PowerPoint } from './schema.js';

/** Real cores spend from tens of picojoules to a few nanojoules a cycle, and a desktop's whole package some tens. */
export const JOULES_A_CYCLE = { least: 8e-12, most: 40e-9 } as const;
const FASTEST_MHZ = 6500;
/** A point that is slower than the next by this factor is in another unit. */
const UNIT_GAP = 100;
const SLOWEST_SWITCH_US = 10_000;
/** A sum of rounded figures may be off by this share. */
const SUM_TOLERANCE = 0.002;

export interface Finding {
  /** The point's place in the list. */
  readonly index: number;
  readonly text: string;
}

/** How a file writes its points, so that a finding can name the fix. A unit is left out where no other would do. */
export interface Notation {
  readonly clockUnit?: string;
  readonly powerUnit?: string;
  /** Whether each value has its own unit, and not its column's. */
  readonly hasOwnUnits?: boolean;
  /** Says how to have a number, as it is written, read in another unit. */
  readonly fixUnit: (written: number, unit: string) => string;
  /** How to tell apart rows that are of several clusters, if the file can. It follows a comma. */
  readonly splitAdvice?: string;
}

export const DEVICE_FILE: Notation = {
  clockUnit: 'MHz',
  powerUnit: 'W',
  hasOwnUnits: true,
  fixUnit: (written, unit) => `write ${UNIT_NAMES[unit] ?? 'it'} as ${written}${unit}`,
};
const UNIT_NAMES: Readonly<Record<string, string>> = { GHz: 'gigahertz', mW: 'milliwatts', uW: 'microwatts' };

const shown = (value: number): number => roundedTo(value, 6);
const hertz = ({ frequencyMhz }: PowerPoint): number => 1e6 * frequencyMhz;
const joulesACycle = (point: PowerPoint): number => (point.activeW + (point.sharedW ?? 0)) / hertz(point);

/** The fix for a value in the SI unit, by the unit in which its number would be usual. */
function unitFix(value: number, range: Range, readIn: string | undefined, { fixUnit }: Notation): string {
  const written = shown(value / 10 ** (unitOf(readIn ?? '')?.powerOfTen ?? 0));
  const unit = readIn && likelyUnit(written, range);
  const isOther = unit && unitOf(unit)?.powerOfTen !== unitOf(readIn)?.powerOfTen;
  return isOther ? fixUnit(written, unit) : 'check it and its unit';
}

const clockFix = (point: PowerPoint, notation: Notation): string =>
  unitFix(hertz(point), PLAUSIBLE.clock, notation.clockUnit, notation);

/** One unit holds for a whole column, so another is named only if it suits the typical point. */
function powerFix(point: PowerPoint, points: readonly PowerPoint[], notation: Notation): string {
  const { powerUnit = '' } = notation;
  const scale = 10 ** (unitOf(powerUnit)?.powerOfTen ?? Number.NaN);
  const typical = median(points, joulesACycle) as number;
  const fits = (unit: string): boolean => {
    const joules = (typical / scale) * 10 ** (unitOf(unit)?.powerOfTen ?? 0);
    return joules >= JOULES_A_CYCLE.least && joules <= JOULES_A_CYCLE.most;
  };
  const usual = likelyUnit(Math.max(...points.map(({ activeW }) => activeW)) / scale, PLAUSIBLE.corePower);
  const unit = [usual, 'mW', 'W', 'uW'].find((one) => one !== undefined && fits(one));
  return unit && !fits(powerUnit) ? notation.fixUnit(shown(point.activeW / scale), unit) : 'check it and its unit';
}

function drawText(point: PowerPoint, points: readonly PowerPoint[], notation: Notation): string {
  const isSlow = hertz(point) < PLAUSIBLE.clock.usual[0];
  const fix = isSlow ? clockFix(point, notation) : powerFix(point, notation.hasOwnUnits ? [point] : points, notation);
  return `draws ${shown(point.activeW)} W at ${shown(point.frequencyMhz)} MHz, which no core does; ${fix}`;
}

const drawsTooMuch = (point: PowerPoint): boolean =>
  point.activeW > 1 && point.activeW / hertz(point) > JOULES_A_CYCLE.most;

/** A table of one clock may be of a whole package, so only a device's cluster is held to what one core can draw. */
export function* pointFaults(points: readonly PowerPoint[], notation: Notation, isCore: boolean): Generator<Finding> {
  for (const [index, point] of points.entries()) {
    const { frequencyMhz, activeW } = point;
    if (!isPossible(hertz(point), PLAUSIBLE.clock))
      yield { index, text: `${shown(frequencyMhz)} MHz is not between 1 kHz and 20 GHz; ${clockFix(point, notation)}` };
    if (activeW > PLAUSIBLE.corePower.possible[1] || (isCore && drawsTooMuch(point)))
      yield { index, text: `this point ${drawText(point, points, notation)}` };
  }
}

/** What the last point is of the others, if anything. In a table whose power is proportional to its clock, any may be. */
export function statisticAtEnd(points: readonly PowerPoint[]): 'sum' | 'mean' | undefined {
  const [others, last] = [points.slice(0, -1), points[points.length - 1]];
  if (others.length < 2 || others.every((point) => isNear(joulesACycle(point), joulesACycle(last), SUM_TOLERANCE)))
    return undefined;
  const isTotalOver = (divisor: number): boolean =>
    (['frequencyMhz', 'activeW'] as const).every((key) =>
      isNear(sum(others, (point) => point[key]) / divisor, last[key], SUM_TOLERANCE),
    );
  return isTotalOver(1) ? 'sum' : isTotalOver(others.length) ? 'mean' : undefined;
}

function doubtOf(points: readonly PowerPoint[], notation: Notation): [PowerPoint, string] | undefined {
  const rising = points.toSorted((a, b) => a.frequencyMhz - b.frequencyMhz);
  const [slowest, top, last] = [rising[0], rising[rising.length - 1], points[points.length - 1]];
  const clockOf = (point: PowerPoint): string => withUnit(hertz(point), 'Hz');
  const statistic = statisticAtEnd(points);
  if (statistic)
    return [last, `this point is the ${statistic} of those above it; remove it unless it is an operating point`];
  if (top.frequencyMhz > FASTEST_MHZ)
    return [top, `${clockOf(top)} is faster than any processor; check it for a digit too many`];
  if (hertz(top) < PLAUSIBLE.clock.usual[0])
    return [top, `the top clock is only ${clockOf(top)}; unless it is that slow, ${clockFix(top, notation)}`];
  const [stray] = pairs(rising).find(([a, b]) => b.frequencyMhz > UNIT_GAP * a.frequencyMhz) ?? [];
  if (stray) return [stray, `${clockOf(stray)} is far below the other clocks; give it in the same unit as those`];
  const odd = rising.findLast((point) => drawsTooMuch(point) || joulesACycle(point) < JOULES_A_CYCLE.least);
  if (odd) return [odd, `this point ${drawText(odd, points, notation)}`];
  if (rising.length > 1 && rising.every(({ activeW }) => activeW === top.activeW))
    return [top, 'every clock has the same power, so it is probably a placeholder; give a measured power for each'];
  const dips = pairs(rising).filter(([a, b]) => b.activeW < a.activeW);
  if (dips.length > 1 && top.activeW < slowest.activeW && dips.length === rising.length - 1)
    return [top, 'the power falls at every step as the clock rises; list the powers in the same order as the clocks'];
  const [[, dip] = []] = dips;
  const advice = ['check that it was read as meant', notation.splitAdvice ?? []].flat().join(', ');
  return (
    dip && [
      dip,
      `the power at ${shown(dip.frequencyMhz)} MHz, ${shown(dip.activeW)} W, is below that of a slower point; ${advice}`,
    ]
  );
}

/** The gravest doubt about one cluster's points. One slip causes several, so the others would be noise. */
export function pointDoubt(points: readonly PowerPoint[], notation: Notation): Finding | undefined {
  const [point, text] = doubtOf(points, notation) ?? [];
  return point && { index: points.indexOf(point), text: text as string };
}

export function switchDoubt(switchUs = 0): string | undefined {
  return switchUs > SLOWEST_SWITCH_US
    ? `a change of clock takes ${withUnit(switchUs / 1e6, 's')}, and real ones take microseconds; check it and its unit`
    : undefined;
}
