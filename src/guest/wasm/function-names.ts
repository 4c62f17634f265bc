import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/settings/suggest.js';
import { linkerWrappers } from './linker-wrappers.js';
import type { ModuleLayout } from './module-layout.js';
import { readNames } from './name-section.js';
import { plainName } from './plain-names.js';

const MOST_LISTED = 5;

/**
 * The index of one of the module's own functions, by its export or by the name section. A C++ or Rust function is also
 * found by its plain name, with as much of its path as is needed.
 */
export function findFunction(bytes: Uint8Array, layout: ModuleLayout, wanted: string): number {
  const { exported, named } = readNames(bytes, layout);
  const wrappers = linkerWrappers(bytes, layout);
  const all = [...exported, ...named].map(([name, index]) => ({
    name,
    plain: plainName(name),
    index: wrappers.get(index)?.inner ?? index,
  }));
  const found = [
    all.slice(0, exported.length).filter(({ name }) => name === wanted),
    all.filter(({ name }) => name === wanted),
    all.filter(({ plain }) => plain === wanted),
    all.filter(({ plain }) => plain.endsWith(`::${wanted}`)),
  ].find(({ length }) => length > 0);
  if (!found) {
    const known = [...new Set(all.map(({ plain }) => (wanted.includes('::') ? plain : plain.replace(/.*::/, ''))))];
    const advice = 'Export the function or keep the name section, and keep it from being inlined.';
    throw new InputError(
      `${known.length > 0 ? unknownName('frame function', wanted, known) : 'it names no function.'} ${advice}`,
    );
  }
  const count = new Set(found.map(({ index }) => index)).size;
  if (count === 1) return found[0].index;
  const areApart = new Set(found.map(({ plain }) => plain)).size === count;
  const choices = [...new Set(found.map(({ name, plain }) => `"${areApart ? plain : name}"`))];
  const fix =
    choices.length > 1
      ? `write one of ${choices.slice(0, MOST_LISTED).join(', ')}`
      : 'rename or export the one you mean';
  throw new InputError(`it has ${count} functions called "${wanted}"; ${fix}`);
}
