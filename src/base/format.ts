/** Numbers as people read them. No locale is used, so reports are the same everywhere. */

import { roundedTo } from './numbers.js';

const PREFIXES = [
  [1e15, 'P'],
  [1e12, 'T'],
  [1e9, 'G'],
  [1e6, 'M'],
  [1e3, 'k'],
  [1, ''],
  [1e-3, 'm'],
  [1e-6, 'µ'],
  [1e-9, 'n'],
  [1e-12, 'p'],
] as const;

export function prefixOf(value: number): readonly [scale: number, prefix: string] {
  return PREFIXES.find(([least]) => Math.abs(value) >= least) ?? PREFIXES[PREFIXES.length - 1];
}

/** Formats a value with three significant digits and an SI prefix: `12.3 mJ`. */
export function withUnit(value: number, unit: string): string {
  if (value === 0) return `0 ${unit}`;
  const rounded = roundedTo(value, 3);
  const [scale, prefix] = prefixOf(rounded);
  return `${(rounded / scale).toPrecision(3)} ${prefix}${unit}`;
}

export function percent(fraction: number, decimals = 1): string {
  return `${(100 * fraction).toFixed(decimals).replace(/^-([0.]+)$/, '$1')}%`;
}

/** A share as the user may have written it: `0.25%`. */
export function exactPercent(share: number): string {
  return `${roundedTo(100 * share, 6)}%`;
}

export function signedPercent(fraction: number, decimals = 1): string {
  const text = percent(fraction, decimals);
  return /^(-|[0.]+%)/.test(text) ? text : `+${text}`;
}

/** Joins items as in `a, b and c`. */
export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Control characters in a user's names would break a table's rows, or drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Formats a count as in `1,000,000`. */
export function counted(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A word as a POSIX shell must be given it. */
export function shellWord(word: string): string {
  return /^[\w.,:=+/%@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
