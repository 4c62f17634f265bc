import { InputError } from '../base/errors.js';
import { parseQuantity } from '../base/settings/quantity.js';
import { clockOf, type Target } from '../machine/target.js';
import { FRACTIONS, guessedValues, ladder, numbersAround, wholeNumbersFor } from './search-values.js';

/** A part's parameters, and what it runs on. */
export interface Setting<Values = Readonly<Record<string, number | string>>> {
  readonly target: Target;
  readonly parameters: Values;
}

/** Values in an order in which neighbours act alike. A function is given the defaults and what the user has fixed. */
export type SearchValues<Value> = readonly Value[] | ((setting: Setting) => readonly Value[]);

export interface Parameter<Value> {
  readonly description: string;
  readonly default: Value;
  /** The words that complete "must be ...". */
  readonly expected: string;
  /** Linux's own name for it, which may be written too, and what turns Linux's value into ours where they differ. */
  readonly sysfs?: { readonly name: string; translate?(text: string): string };
  /** What `tune` tries beside the default. An empty list keeps the default, and without one the values are guessed. */
  readonly search?: SearchValues<Value>;
  /** The text that `parse` reads a value from, where that is more than the value itself. */
  write?(value: Value): string;
  /** Returns undefined for text that is not such a value. */
  parse(text: string): Value | undefined;
}

/** A bare default stands for a parameter that takes any number, or any name. */
export type ParameterTable = Readonly<Record<string, Parameter<number | string> | number | string>>;

type ValueOf<Entry> = Entry extends Parameter<infer Value> ? Value : Entry extends number ? number : string;

export type ValuesOf<Table> = { readonly [Key in keyof Table]: ValueOf<Table[Key]> };

const MAX_WHOLE_NUMBER = 1e9;

export function wholeNumber(
  description: string,
  fallback: number,
  least: number,
  most = MAX_WHOLE_NUMBER,
): Parameter<number> {
  return {
    description,
    default: fallback,
    expected: `a whole number from ${least} to ${most}`,
    search: () => wholeNumbersFor(fallback, least, most),
    parse: (text) => (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined),
  };
}

export function fraction(description: string, fallback: number): Parameter<number> {
  return {
    description,
    default: fallback,
    expected: `a number from 0 up to but not including 1, such as ${fallback}`,
    search: FRACTIONS,
    parse: (text) => (/^(0|0?\.\d+)$/.test(text) ? Number(text) : undefined),
  };
}

export function quantity(description: string, fallback: number): Parameter<number> {
  return {
    description,
    default: fallback,
    expected: `a number of 0 or more, such as ${fallback}`,
    search: () => numbersAround(fallback),
    parse: (text) => (/^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : undefined),
  };
}

export function inSysfs<Value>(
  name: string,
  parameter: Parameter<Value>,
  translate?: (text: string) => string,
): Parameter<Value> {
  return { ...parameter, sysfs: { name, translate } };
}

export function searching<Value>(search: SearchValues<Value>, parameter: Parameter<Value>): Parameter<Value> {
  return { ...parameter, search };
}

/** No clock is under 20 MHz or over 20 GHz, so a bare number can only be one of megahertz, kilohertz and hertz. */
const LEAST_BARE_HZ = 2e7;

/** A frequency in hertz, which is 0 if it is left out. */
export function frequency(description: string): Parameter<number> {
  const parse = (text: string): number | undefined => {
    const bare = /^\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
    const hz = bare
      ? [1, 1e3, 1e6].map((unitHz) => bare * unitHz).find((one) => one >= LEAST_BARE_HZ)
      : (bare ?? parseQuantity(text, 'Hz'));
    return hz !== undefined && hz >= 0 && Number.isFinite(hz) ? Math.round(hz) : undefined;
  };
  return {
    description,
    default: 0,
    expected: 'a frequency with its unit, such as 1.2GHz',
    search: ({ target }) => clockOf(target).stopsHz,
    write: (hz) => (hz > 0 ? `${hz / 1e6}MHz` : '0'),
    parse,
  };
}

/** A time in seconds, which is 0 if it is left out. */
export function duration(description: string): Parameter<number> {
  const parse = (text: string): number | undefined => {
    const timeS = text === '0' ? 0 : parseQuantity(text, 's');
    return timeS !== undefined && timeS >= 0 && Number.isFinite(timeS) ? timeS : undefined;
  };
  return {
    description,
    default: 0,
    expected: 'a time with its unit, such as 4ms',
    search: () => ladder(1e-5, 1),
    write: (timeS) => `${timeS}s`,
    parse,
  };
}

/** A name that the part itself looks up. */
export function anyName(description: string, fallback: string): Parameter<string> {
  return { description, default: fallback, expected: 'a name', parse: (text) => text || undefined };
}

/** A parameter that takes one of `choices`, the first of which is the default. */
export function oneOf<const Choice extends string>(description: string, choices: readonly Choice[]): Parameter<Choice> {
  return {
    description,
    default: choices[0],
    expected: choices.join(' or '),
    search: choices,
    parse: (text) => choices.find((choice) => choice === text),
  };
}

function anyNumber(fallback: number): Parameter<number> {
  const parse = (text: string): number | undefined =>
    text !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined;
  return { description: '', default: fallback, expected: `a number, such as ${fallback}`, parse };
}

export function parametersIn(table: ParameterTable = {}): Map<string, Parameter<number | string>> {
  const spelledOut = (entry: ParameterTable[string]): Parameter<number | string> => {
    if (typeof entry === 'object') return entry;
    return typeof entry === 'number' ? anyNumber(entry) : anyName('', entry);
  };
  return new Map(Object.entries(table).map(([key, entry]) => [key, spelledOut(entry)]));
}

/** The values to try for a parameter, with its default among them. */
export function searchValuesOf(
  { search, default: fallback }: Parameter<number | string>,
  setting: Setting,
): readonly (number | string)[] {
  const guessed = (): number[] => (typeof fallback === 'number' ? guessedValues(fallback) : []);
  const values = typeof search === 'function' ? search(setting) : (search ?? guessed());
  if (!Array.isArray(values)) throw new InputError('search must be a list of values, as in search: [1, 2, 4]');
  return values.includes(fallback)
    ? values
    : [...values.filter((one) => one < fallback), fallback, ...values.filter((one) => !(one < fallback))];
}

/** Sasanka's controllers all act every 200 cycles. */
export const periodParameter: Parameter<number> = wholeNumber('Cycles between decisions.', 200, 1);
