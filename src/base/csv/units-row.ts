/** A row of units under a header, as data loggers and spreadsheets write it. Its units become part of the names. */

import { unitOf } from '../settings/quantity.js';
import { looksLikeNumber } from './cell.js';
import { squashed, unitIn } from './headings.js';
import { scaleIn } from './scale-words.js';

const unbracketed = (field: string): string => field.replace(/^[([{]\s*(.*?)\s*[)\]}]$/, '$1').replace(/^in /i, '');

function isUnit(text: string): boolean {
  const { powerOfTen, rest } = scaleIn(`(${text})`);
  const bare = squashed(rest);
  return unitOf(bare) !== undefined || /^(cycles?|bytes)$/.test(bare) || (bare === '' && powerOfTen !== 0);
}

/** `below` is the row after `fields`. A unit has a number under it, and only brackets tell `(100 ns)` from a value. */
export function isUnitsRow(names: readonly string[], fields: readonly string[], below: readonly string[]): boolean {
  const couldBeUnit = (field: string, at: number): boolean =>
    field === '' || ((at === 0 || Boolean(names[at])) && !looksLikeNumber(field));
  return (
    fields.every(couldBeUnit) &&
    fields.some((field, at) => names[at] && isUnit(unbracketed(field)) && looksLikeNumber(below[at] ?? ''))
  );
}

/** The powers of ten that a name and the unit under it state, if both state one. */
function statedPowers(name: string, unit: string): [number, number] | undefined {
  const [own, under] = [name, `(${unit})`].map(scaleIn);
  const { dimension, powerOfTen = 0 } = unitOf(squashed(under.rest)) ?? {};
  const named = dimension && unitOf(unitIn(name, dimension) ?? '');
  if (named) return [named.powerOfTen + own.powerOfTen, powerOfTen + under.powerOfTen];
  return !dimension && own.powerOfTen !== 0 && under.powerOfTen !== 0 ? [own.powerOfTen, under.powerOfTen] : undefined;
}

export function namesWithUnits(names: readonly string[], fields: readonly string[]): string[] {
  return names.map((name, at) => {
    const unit = unbracketed(fields[at] ?? '');
    if (!isUnit(unit) || statedPowers(name, unit)) return name;
    // Under cycles, the unit Mcycles adds only its scale.
    const { powerOfTen, rest } = scaleIn(`(${unit})`);
    const isRepeated = !unitOf(squashed(rest)) && squashed(name).includes(squashed(rest));
    return isRepeated ? (powerOfTen === 0 ? name : `${name} (x1e${powerOfTen})`) : `${name} (${unit})`;
  });
}

/** What is wrong, if a name and the unit under it disagree. */
export function unitsClash(names: readonly string[], fields: readonly string[]): string | undefined {
  const at = names.findIndex((name, column) => {
    const unit = unbracketed(fields[column] ?? '');
    const [own, under] = (isUnit(unit) && statedPowers(name, unit)) || [];
    return own !== under;
  });
  return at < 0 ? undefined : `"${names[at]}" has the unit "${fields[at]}" under it; correct one of the two`;
}
