import { InputError } from '../base/errors.js';
import { unknownName } from '../base/settings/suggest.js';
import { parametersIn } from './parameters.js';
import type { AnyPart, Knob } from './part.js';
import { ALIASES, builtInParts, PARTS } from './registry.js';
import { isPartFile, splitPolicy, type WrittenPart } from './syntax.js';
import type { UserParts } from './user/load.js';

export interface ChosenPart {
  readonly part: AnyPart;
  /** The name that the user wrote, which may be an alias. */
  readonly spelling: string;
  readonly parameters: Readonly<Record<string, number | string>>;
}

const KNOB_WORDS: Readonly<Record<Knob, string>> = {
  configuration: "choose each frame's configuration",
  frequency: 'choose the frequency',
  window: 'resize the window',
  issue: 'replace the issue logic',
  clusters: 'choose how many clusters are on',
  domains: "set the back end's clock domains",
  'front-end': "set the front end's clock",
  placement: 'choose the cluster',
  clamps: "clamp the tasks' utilization",
  idle: 'choose the idle state',
  units: 'power functional units up and down inside a frame',
};

/** The values that a part's settings give, by the part's own names for them. */
export function givenParameters(
  { name, parameters, unmodelled = [] }: AnyPart,
  settings: readonly string[],
): Map<string, number | string> {
  const given = new Map<string, number | string>();
  const table = parametersIn(parameters);
  const sysfsKeys = new Map([...table].flatMap(([key, { sysfs }]) => (sysfs ? [[sysfs.name, key]] : [])));
  const keys = [...table.keys(), ...sysfsKeys.keys()];
  for (const setting of settings) {
    if (keys.length === 0) throw new InputError(`${name} takes no parameters; remove ":${setting}"`);
    const [, written, text] = /^\s*(.*?)\s*=\s*(.*?)\s*$/s.exec(setting) ?? [];
    if (written === undefined) throw new InputError(`"${setting}" has no value; write ${name}:key=value`);
    if (unmodelled.includes(written)) throw new InputError(`${name}:${written} is not modelled; remove it`);
    const key = sysfsKeys.get(written) ?? written;
    const parameter = table.get(key);
    if (!parameter) throw new InputError(unknownName(`${name} parameter`, key, keys));
    if (given.has(key)) throw new InputError(`${name}:${key} is given twice; keep one`);
    const value = parameter.parse((key !== written && parameter.sysfs?.translate?.(text)) || text);
    if (value === undefined) throw new InputError(`${name}:${written} is "${text}" but must be ${parameter.expected}`);
    given.set(key, value);
  }
  return given;
}

export function parseParameters(part: AnyPart, settings: readonly string[]): ChosenPart['parameters'] {
  const given = givenParameters(part, settings);
  return Object.fromEntries(
    [...parametersIn(part.parameters)].map(([key, parameter]) => [key, given.get(key) ?? parameter.default]),
  );
}

function parsePart({ spelling, settings }: WrittenPart, userParts: UserParts | undefined): ChosenPart[] {
  if (isPartFile(spelling)) {
    const part = userParts?.get(spelling);
    return part ? [{ part, spelling, parameters: parseParameters(part, settings) }] : [];
  }
  if (spelling === '') throw new InputError('a part is missing; join parts with one +, as in inter+dvs');
  const aliased = ALIASES.get(spelling);
  if (aliased && settings.length > 0) {
    const longForm = aliased.map(({ name }) => name).join('+');
    throw new InputError(`${spelling} takes no parameters; write ${longForm} and give them to each part`);
  }
  const parts = builtInParts(spelling);
  if (parts.length === 0) {
    throw new InputError(unknownName('policy part', spelling, [...PARTS.map(({ name }) => name), ...ALIASES.keys()]));
  }
  return parts.map((part) => ({ part, spelling, parameters: parseParameters(part, settings) }));
}

function refuseConflicts(chosen: readonly ChosenPart[]): void {
  const owners = new Map<Knob, string>();
  for (const { part, spelling } of chosen) {
    for (const knob of part.controls ?? []) {
      const owner = owners.get(knob);
      if (owner) throw new InputError(`${owner} and ${spelling} both ${KNOB_WORDS[knob]}; keep one of them`);
      owners.set(knob, spelling);
    }
  }
}

/**
 * Parses `part:key=value+part`, and puts the part that chooses the configuration first. Users' modules are loaded on
 * worker threads alone, so without `userParts` they are left out.
 */
export function parsePolicy(text: string, userParts?: UserParts): ChosenPart[] {
  const chosen = splitPolicy(text).flatMap((written) => parsePart(written, userParts));
  refuseConflicts(chosen);
  const rank = ({ part }: ChosenPart): number => (part.controls?.includes('configuration') ? 0 : 1);
  return chosen.sort((a, b) => rank(a) - rank(b));
}

/** The part that varies the frequency, if one does. */
export function frequencyPartOf(chosen: readonly ChosenPart[]): string | undefined {
  return chosen.find(({ part }) => part.controls?.includes('frequency') && !part.fixesFrequency)?.spelling;
}

/** A user's part or a fixed frequency could overrule the oracle, so a policy with one is no reference. */
export function isEnergyOracle(text: string): boolean {
  // Stored results may name a part of a later release, which counts as a user's does.
  const written = splitPolicy(text).map(({ spelling }) => builtInParts(spelling));
  const parts = written.flat();
  return (
    written.every(({ length }) => length > 0) &&
    !parts.some(({ fixesFrequency }) => fixesFrequency) &&
    parts.some((part) => 'seeks' in part && part.seeks === 'energy')
  );
}
