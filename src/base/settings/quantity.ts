/** Numbers with units, as people spell them. */

export type Dimension = 'time' | 'frequency' | 'power' | 'voltage' | 'current';

export interface Unit {
  readonly dimension: Dimension;
  /** The unit's size, as a power of ten of the SI unit. */
  readonly powerOfTen: number;
}

/** Case is ignored: nobody means millihertz or megawatts here. */
const SPELLINGS: readonly (readonly [Dimension, powerOfTen: number, pattern: RegExp])[] = [
  ['time', 0, /^(s|secs?|seconds?)$/],
  ['time', -3, /^(ms|msecs?|milliseconds?)$/],
  ['time', -6, /^(us|usecs?|microseconds?)$/],
  ['time', -9, /^(ns|nsecs?|nanoseconds?)$/],
  ['frequency', 0, /^(hz|fps)$/],
  ['frequency', 3, /^khz$/],
  ['frequency', 6, /^mhz$/],
  ['frequency', 9, /^ghz$/],
  ['power', 0, /^(w|watts?)$/],
  ['power', -3, /^(mw|milliwatts?)$/],
  ['power', -6, /^(uw|microwatts?)$/],
  ['voltage', 0, /^(v|volts?)$/],
  ['voltage', -3, /^(mv|millivolts?)$/],
  ['voltage', -6, /^(uv|microvolts?)$/],
  ['current', 0, /^(a|amps?)$/],
  ['current', -3, /^(ma|milliamps?)$/],
  ['current', -6, /^(ua|microamps?)$/],
];

export function unitOf(spelling: string): Unit | undefined {
  const plain = spelling.toLowerCase().replace(/[µμ]/, 'u');
  const found = SPELLINGS.find(([, , pattern]) => pattern.test(plain));
  return found && { dimension: found[0], powerOfTen: found[1] };
}

/** Shifting the decimal exponent gives the nearest double, where multiplying would round twice. */
export function timesPowerOfTen(decimal: string, powerOfTen: number): number {
  const [digits, exponent = '0'] = decimal.split(/e/i);
  return Number(`${digits}e${Number(exponent) + powerOfTen}`);
}

/**
 * Reads text such as `1.2GHz` as a number of `wanted`, such as `MHz`. Returns undefined unless the text has a unit of
 * that dimension.
 */
export function parseQuantity(text: string, wanted: string): number | undefined {
  const [, decimal, spelling = ''] = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\p{L}+)\s*$/iu.exec(text) ?? [];
  const [from, to] = [unitOf(spelling), unitOf(wanted)];
  return from && from.dimension === to?.dimension
    ? timesPowerOfTen(decimal, from.powerOfTen - to.powerOfTen)
    : undefined;
}

/** `96/48000` and `96/48kHz` are samples over their rate, `1/60s` is a time, and `30000/1001fps` a rate. */
function parseFractionS(count: number, below: string): number | undefined {
  const [, divisor, unit] = /^(\d+\.?\d*)\s*(\p{L}*)\s*$/u.exec(below) ?? [];
  if (divisor === undefined) return undefined;
  if (unit.toLowerCase() === 'fps') return Number(divisor) / count;
  const rateHz = unit === '' ? Number(divisor) : parseQuantity(below, 'Hz');
  const timeS = parseQuantity(`${count}${unit}`, 's');
  return rateHz === undefined ? timeS && timeS / Number(divisor) : count / rateHz;
}

/** Seconds for a time such as `16.7ms`, for one period of a rate such as `30fps`, or for a fraction. */
export function parseDurationS(text: string): number | undefined {
  const [, count, below] = /^\s*(\d+\.?\d*)\s*\/\s*(.*)$/.exec(text) ?? [];
  if (count !== undefined) return parseFractionS(Number(count), below);
  const rateHz = parseQuantity(text, 'Hz');
  return rateHz === undefined ? parseQuantity(text, 's') : rateHz && 1 / rateHz;
}

export function isPositiveDuration(text: string): boolean {
  const durationS = parseDurationS(text) ?? 0;
  return durationS > 0 && Number.isFinite(durationS);
}

const LONG_DURATION =
  /^(?:(\d+\.?\d*|\.\d+) ?(?:h|hrs?|hours?) ?)?(?:(\d+\.?\d*|\.\d+) ?(?:m|mins?|minutes?) ?)?(?:(\d+\.?\d*) ?s)?$/i;

/**
 * Takes minutes and hours too, as in `10min`, `10h` and `1h30min`. They are only for the lengths of runs and clips, since
 * in a column's name `min` is the least.
 */
export function parseLongDurationS(text: string): number | undefined {
  const [, hours, minutes, seconds] = LONG_DURATION.exec(text.trim()) ?? [];
  const durationS =
    (hours ?? minutes) === undefined
      ? parseQuantity(text, 's')
      : 3600 * Number(hours ?? 0) + 60 * Number(minutes ?? 0) + Number(seconds ?? 0);
  return Number.isFinite(durationS) ? durationS : undefined;
}
