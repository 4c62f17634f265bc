/** Lists of values for `tune` to try, in rising order. They are round, since a person has to read the result. */

import { range } from 'd3-array';
import { roundedTo } from '../base/numbers.js';

/** Steps of about 6% through a decade, after the R40 series of preferred numbers. */
const DECADE = [
  100, 105, 110, 120, 125, 130, 140, 150, 160, 170, 180, 190, 200, 210, 220, 240, 250, 260, 280, 300, 320, 340, 360,
  380, 400, 420, 450, 480, 500, 530, 560, 600, 630, 670, 700, 750, 800, 850, 900, 950,
];
/** A number with no range of its own is tried up to this many times above and below its default. */
const REACH = 32;
const EVEN_STEPS = 64;
/** Up to this many whole numbers are all tried. */
const MOST_LISTED = 128;
/** A range of whole numbers that ends by here is taken to be a scale, and a longer one only to bar nonsense. */
const LONGEST_SCALE = 1024;

const distinct = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** Steps of an equal ratio, between two numbers above 0. */
export function ladder(least: number, most: number): number[] {
  // Text gives the decimal exactly, on any machine.
  const all = range(-14, 14).flatMap((exponent) => DECADE.map((digits) => Number(`${digits}e${exponent}`)));
  return all.filter((value) => value >= least && value <= most);
}

export function wholeLadder(least: number, most: number): number[] {
  return distinct(ladder(least, most).map(Math.round));
}

export function evenSteps(least: number, most: number, steps: number): number[] {
  return distinct(range(steps + 1).map((step) => roundedTo(least + ((most - least) * step) / steps, 10)));
}

export function wholeNumbersFor(fallback: number, least: number, most: number): number[] {
  if (most - least < MOST_LISTED) return range(least, most + 1);
  if (most <= LONGEST_SCALE) return distinct(evenSteps(least, most, EVEN_STEPS).map(Math.round));
  const near = fallback > 0 ? wholeLadder(fallback / REACH, fallback * REACH) : wholeLadder(1, LONGEST_SCALE);
  return distinct([0, ...near]).filter((value) => value >= least && value <= most);
}

/** Margins are small as a rule, so the steps are finer near 0. */
export const FRACTIONS: readonly number[] = distinct([...evenSteps(0, 0.2, 20), ...evenSteps(0.2, 0.98, 39)]);

/** Values of the default's sign. A default of 0 tells nothing of the scale, so it gets 0.01 to 10. */
export function numbersAround(fallback: number): number[] {
  const size = Math.abs(fallback);
  const sizes = size > 0 ? ladder(size / REACH, size * REACH) : ladder(0.01, 10);
  return distinct([0, ...sizes.map((one) => (fallback < 0 ? -one : one))]);
}

/** A whole default from here on is likely to be a count. A smaller one may as well be a factor. */
const LEAST_COUNT = 4;

/** The values for a parameter of which nothing is known but its default. */
export function guessedValues(fallback: number): number[] {
  const isCount = Number.isInteger(fallback) && fallback >= LEAST_COUNT;
  return isCount ? wholeNumbersFor(fallback, 1, Number.MAX_SAFE_INTEGER) : numbersAround(fallback);
}
