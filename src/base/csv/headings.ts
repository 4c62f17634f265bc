import { InputError } from '../errors.js';
import { type Dimension, unitOf } from '../settings/quantity.js';
import { scaleIn } from './scale-words.js';
import type { Header } from './sheet.js';

const MOST_HEADING_CHARACTERS = 200;
/** A unit with nothing before it to set it apart. Many words end as a unit of time does: instructions, items, status. */
const RUN_TOGETHER =
  /([kmg]hz|[mu]w)$|(?<=^|time|timein|dur|duration|latency|busy|code|work|elapsed|cpu|wall|real|user|period|deadline|budget|stall|stamp|start|end|delta|frame|render|draw|exec|total|switch)[mun]s$/;
/** `frames/s` is a rate, though `t/s` is how a physicist writes a time. */
const RATE =
  /((?<!\p{L})per|(bits?|bytes|(?<!\p{L})[kmg]?i?b|frames|cycles|samples|ops) ?\/)[ _]*[mun]?s(ec(ond)?)?\W*$/iu;

/** `Time (µs)`, `time_us` and `timeUs` all become `timeus`. */
export function squashed(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('μ', 'u')
    .replace(/[^\p{L}\d]/gu, '');
}

/** The unit that a name ends with, as in `decode_ms`, or starts with, as in `MsCPUBusy`. */
export function unitIn(heading: string, dimension: Dimension): string | undefined {
  // Any line of a file may be tried as a heading, and some of these patterns are slow on a very long one.
  const name = scaleIn(heading.slice(-MOST_HEADING_CHARACTERS)).rest;
  const words = name.match(/[\p{L}]+/gu) ?? [];
  const last = words.at(-1) ?? '';
  const candidates = [
    last,
    /(?<=\p{Ll})\p{Lu}\p{Ll}*$/u.exec(last)?.[0],
    /(?<=\p{Ll})[mMkGuµμ]?(W|Hz)$/u.exec(last)?.[0],
    /^[mM]s(?=\p{Lu})/u.exec(name)?.[0],
    // Only the last word counts, or `duration_s` would end in ns.
    /\d\W*$/.test(name) ? undefined : RUN_TOGETHER.exec(squashed(last))?.[0],
    /(\p{L}+)[ _]*(?:\/|[ _]per)[ _]*frame\W*$/iu.exec(name)?.[1],
  ];
  if (dimension === 'time' && RATE.test(name)) return undefined;
  const found = candidates.filter((word) => word !== undefined && unitOf(word)?.dimension === dimension) as string[];
  // In `powerMW` the last capital alone is a unit too, and the wrong one.
  return found.sort((a, b) => b.length - a.length)[0];
}

/** Whether a name is `stem`, alone or with a unit and its scale. */
export function isNamed(name: string, stem: RegExp, dimension?: Dimension): boolean {
  const unit = squashed((dimension && unitIn(name, dimension)) ?? '');
  const text = squashed(scaleIn(name).rest);
  const bare = unit !== '' && text.endsWith(unit) ? text.slice(0, -unit.length).replace(/in$/, '') : text;
  return stem.test(bare);
}

export function headerError({ path, line }: Header, message: string): InputError {
  return new InputError(`${path}:${line || 1}: ${message}`);
}

/** The only column whose name matches, if any does. */
export function findColumn(header: Header, matches: (name: string) => boolean): number | undefined {
  const found = header.names.filter(matches);
  if (found.length > 1)
    throw headerError(header, `both "${found[0]}" and "${found[1]}" could be meant; remove or rename one`);
  return found.length > 0 ? header.names.indexOf(found[0]) : undefined;
}
