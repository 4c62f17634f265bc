/** Numbers as people read them. No locale is used, so reports are the same everywhere. */

const PREFIXES = [
  [1e9, 'G'],
  [1e6, 'M'],
  [1e3, 'k'],
  [1, ''],
  [1e-3, 'm'],
  [1e-6, 'µ'],
  [1e-9, 'n'],
  [1e-12, 'p'],
] as const;

/** Three significant digits and an SI prefix: `12.3 mJ`. */
export function withUnit(value: number, unit: string): string {
  if (value === 0) return `0 ${unit}`;
  const rounded = Number(value.toPrecision(3));
  const [scale, prefix] = PREFIXES.find(([least]) => rounded >= least) ?? PREFIXES[PREFIXES.length - 1];
  return `${(rounded / scale).toPrecision(3)} ${prefix}${unit}`;
}

export function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(1).replace(/^-(0\.0)$/, '$1')}%`;
}

export function signedPercent(fraction: number): string {
  const text = percent(fraction);
  return text.startsWith('-') || text === '0.0%' ? text : `+${text}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Control characters in a user's names would break a table's rows, or drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
