/** The values that the user wants tried, in place of a parameter's own: `part:key=LOW..HIGH` or `part:key=A,B,C`. */

import { InputError } from '../../base/errors.js';
import type { Parameter } from '../../policy/parameters.js';
import { evenSteps } from '../../policy/search-values.js';

const STEPS = 40;

type Value = number | string;

function valuesIn(text: string, parameter: Parameter<Value>): Value[] {
  const valueIn = (piece: string): Value => {
    const value = parameter.parse(piece.trim());
    if (value === undefined) throw new InputError(`--range has "${piece}", which must be ${parameter.expected}`);
    return value;
  };
  if (!text.includes('..')) return text.split(',').map(valueIn);
  const [low, high, ...more] = text.split('..').map(valueIn);
  if (typeof low !== 'number' || typeof high !== 'number' || low >= high || more.length > 0)
    throw new InputError(`--range has "${text}"; write two numbers, the lower first, as in 0.1..0.5, or a list`);
  const isTaken = (value: number): boolean => parameter.parse(parameter.write?.(value) ?? `${value}`) !== undefined;
  return evenSteps(low, high, STEPS).map((value) => (isTaken(value) ? value : Math.round(value)));
}

export class Ranges {
  private readonly texts = new Map<string, string>();
  private readonly searchable = new Set<string>();

  constructor(written: readonly string[] = []) {
    for (const one of written) {
      const [, name, text] = /^(.+:[^:=]+)=(.+)$/s.exec(one) ?? [];
      if (name === undefined)
        throw new InputError(`--range is "${one}"; write part:key=LOW..HIGH or a list, as in dvs:leeway=0..0.2`);
      if (this.texts.has(name)) throw new InputError(`--range gives ${name} twice; keep one`);
      this.texts.set(name, text);
    }
  }

  /** Whether a range is given for any of the part's parameters. */
  names(spelling: string): boolean {
    return [...this.texts.keys()].some((name) => name.startsWith(`${spelling}:`));
  }

  valuesFor(spelling: string, key: string, parameter: Parameter<Value>): Value[] | undefined {
    this.searchable.add(`${spelling}:${key}`);
    const text = this.texts.get(`${spelling}:${key}`);
    return text === undefined ? undefined : valuesIn(text, parameter);
  }

  /** To be called once every free parameter has asked for its values. */
  requireAllUsed(): void {
    const stray = [...this.texts.keys()].find((name) => !this.searchable.has(name));
    if (stray === undefined) return;
    const others = this.searchable.size > 0 ? `give one of ${[...this.searchable].join(', ')}` : 'remove it';
    throw new InputError(`--range names ${stray}, which --policy fixes or does not have; ${others}`);
  }
}
