/** Reads the text of flags into their values. */

import { InvalidArgumentError } from 'commander';

const MAX_JOBS = 1024;

export function commaList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter((item) => item !== ''),
  ];
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function count(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError('Give a whole number of 1 or more.');
  return Number(text);
}

export function factor(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Give a number above 0, such as 0.5.');
  return Number(text);
}

export function jobCount(text: string): number {
  if (count(text) > MAX_JOBS) throw new InvalidArgumentError(`Give at most ${MAX_JOBS}.`);
  return Number(text);
}

export function shardChoice(text: string): { index: number; count: number } {
  const [, index, total] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (index === undefined) throw new InvalidArgumentError('Write I/N, as in 1/4.');
  return { index: Number(index), count: Number(total) };
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number of 0 or more.');
  return Number(text);
}

/** A bare 1 could mean 1% or all, so only a number under 1 may go without its sign. */
export function share(text: string): number {
  const [, digits, sign] = /^(\d+\.?\d*|\.\d+)\s*(%?)$/.exec(text.trim()) ?? [];
  const value = Number(sign ? `${digits}e-2` : digits);
  if (sign ? value <= 1 : value < 1) return value;
  throw new InvalidArgumentError('Give a percentage from 0% to 100% with its sign, as in 1%.');
}
