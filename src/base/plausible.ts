/** What clocks, times and powers can be. Every log and every table of power is held to these ranges. */

import { withUnit } from './format.js';
import { roundedTo } from './numbers.js';
import { unitOf } from './settings/quantity.js';

/** The values are in the SI unit. */
export interface Range {
  /** It completes "is not ...". */
  readonly what: string;
  readonly unit: keyof typeof UNITS;
  /** A value outside these is a fault. */
  readonly possible: readonly [least: number, most: number];
  /** These are at most a thousandfold apart, so only one unit can put a value between them. */
  readonly usual: readonly [least: number, most: number];
}

const UNITS = {
  Hz: ['Hz', 'kHz', 'MHz', 'GHz'],
  s: ['ns', 'us', 'ms', 's'],
  W: ['uW', 'mW', 'W'],
  V: ['uV', 'mV', 'V'],
} as const;

export const PLAUSIBLE = {
  clock: { what: "a processor's clock", unit: 'Hz', possible: [1e3, 20e9], usual: [10e6, 10e9] },
  frameWork: { what: "one frame's work", unit: 's', possible: [0, 600], usual: [1e-4, 0.1] },
  /** A period or a deadline. A still picture can stay for hours. */
  framePeriod: { what: "a frame's period or deadline", unit: 's', possible: [1e-6, 86_400], usual: [1e-3, 1] },
  corePower: { what: "a processor's power", unit: 'W', possible: [1e-7, 2000], usual: [0.02, 20] },
  switchLatency: { what: 'the latency of a change of clock', unit: 's', possible: [0, 1], usual: [5e-6, 5e-3] },
  voltage: { what: "a core's voltage", unit: 'V', possible: [0.1, 6], usual: [0.1, 6] },
} as const satisfies Record<string, Range>;

export function isPossible(value: number, { possible: [least, most] }: Range): boolean {
  return value >= least && value <= most;
}

/** The unit in which a number, as it was written, would be a usual value. */
export function likelyUnit(written: number, { unit, usual: [least, most] }: Range): string | undefined {
  return UNITS[unit].find((one) => {
    const value = written * 10 ** (unitOf(one)?.powerOfTen ?? 0);
    return value >= least && value < most;
  });
}

const LONG_TIMES = [
  [365.25 * 86_400, 'years'],
  [86_400, 'days'],
  [3600, 'hours'],
  [60, 'minutes'],
] as const;

/** As `withUnit`, but a long time is in minutes, hours, days or years. */
export function spoken(value: number, unit: Range['unit']): string {
  const long = unit === 's' ? LONG_TIMES.find(([lengthS]) => value >= 1.5 * lengthS) : undefined;
  return long ? `${roundedTo(value / long[0], 3)} ${long[1]}` : withUnit(value, unit);
}

/**
 * Why a value cannot be right, as in "1.80 THz is not a processor's clock, which is from 1.00 kHz to 20.0 GHz". Given
 * the unit that it was read in, this also names the one that would fit. The caller adds the place and the fix.
 */
export function implausibility(value: number, range: Range, readIn?: string): string | undefined {
  if (isPossible(value, range)) return undefined;
  const { what, unit, possible } = range;
  const [least, most] = possible.map((bound) => spoken(bound, unit));
  const fitting = readIn && likelyUnit(value / 10 ** (unitOf(readIn)?.powerOfTen ?? 0), range);
  const bounds = possible[0] > 0 ? `from ${least} to ${most}` : `at most ${most}`;
  return `${spoken(value, unit)} is not ${what}, which is ${bounds}${fitting ? `; the number fits ${fitting}, not ${readIn}` : ''}`;
}
