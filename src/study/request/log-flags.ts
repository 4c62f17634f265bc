/** Flags that take one value for all the logs of a replay, or one for each with commas between. */

import { InputError } from '../../base/errors.js';
import { shellWord } from '../../base/format.js';

/** A list of these may have another length by mistake, since no single value has a comma in it. */
const STRICT = ['deadline', 'period', 'measuredAt', 'measuredOn', 'unit'] as const;
const NAMES = ['column', 'hint'] as const;
const REPEATED = ['where', 'ignore'] as const;

export type LogFlags = {
  readonly [Key in (typeof STRICT | typeof NAMES)[number]]?: string;
} & { readonly [Key in (typeof REPEATED)[number]]?: readonly string[] };

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`;

/** Each log's value. An empty place in a list is a value that is not given. A name may hold a comma, as in `Time, ms`. */
export function valuesOfEach(key: keyof LogFlags, text: string | undefined, logs: number): (string | undefined)[] {
  const isStrict = (STRICT as readonly string[]).includes(key);
  const items = text?.split(isStrict ? ',' : /,(?! )/).map((item) => item.trim() || undefined) ?? [];
  const isList =
    logs > 1 && items.length > 1 && (key !== 'where' || items.every((item) => item?.includes('=') ?? true));
  if (isList && items.length === logs) return items;
  if (isList && isStrict)
    throw new InputError(`${flagOf(key)} is "${text}"; give one value, or one for each of the ${logs} logs`);
  return new Array(logs).fill(text);
}

export function flagsOfEach(flags: LogFlags, logs: number): LogFlags[] {
  const single = [...STRICT, ...NAMES].map((key) => [key, valuesOfEach(key, flags[key], logs)] as const);
  const repeated = REPEATED.map((key) => [key, flags[key]?.map((text) => valuesOfEach(key, text, logs))] as const);
  return Array.from({ length: logs }, (_, at) =>
    Object.fromEntries([
      ...single.map(([key, values]) => [key, values[at]]),
      ...repeated.map(([key, lists]) => [key, lists?.flatMap((values) => values[at] ?? [])]),
    ]),
  );
}

/** A comma at the end is quoted, or it would pass for the sentence's. */
export function listWord(values: readonly string[]): string {
  const word = shellWord(values.join(','));
  return word.endsWith(',') ? `'${word}'` : word;
}

/** A message about one of several logs, with each flag that it proposes as a list that leaves the others alone. */
export function forOneLog(message: string, at: number, each: readonly LogFlags[]): string {
  const proposed =
    /(?<=(?:as in|give|add|write|with|or) (?:--[\w-]+ (?:'[^']*'|\S+) )*)(--[\w-]+) ('[^']*'|[^\s']+?)(?=[.,;]?(?: |$))/g;
  return message.replace(proposed, (whole, flag: string, word: string) => {
    const key = [...STRICT, ...NAMES, ...REPEATED].find((one) => flagOf(one) === flag);
    if (!key) return whole;
    const value = word.replace(/^'(.*)'$/, '$1');
    // Logs whose clock is not given either were most likely measured together.
    if (key === 'measuredAt' && each.every(({ measuredAt }) => measuredAt === undefined)) return whole;
    const others = each.map((flags) => (typeof flags[key] === 'string' ? flags[key] : ''));
    return `${flag} ${listWord(others.with(at, value))}`;
  });
}
