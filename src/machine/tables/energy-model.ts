/**
 * Linux's /sys/kernel/debug/energy_model, which has a folder for each performance domain, with a folder for each state.
 * It comes as a copy, or as what `grep -r .`, `tail -n +1` or `cat` printed of it.
 */

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { groups, maxIndex } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { listed } from '../../base/format.js';
import { JOULES_A_CYCLE } from '../devices/plausibility.js';
import {
  countsBetween,
  cpusIn,
  fixedUnits,
  type PowerTable,
  type ReadCluster,
  type TableFormat,
} from './table-format.js';

/** Before Linux 6.0 power was in milliwatts, and had to fit 16 bits. */
const MOST_MILLIWATTS = 0xffff;
const REAL_POWER_FLAG = 1;
const STATE_FILES = ['frequency', 'power', 'performance'];
const DOMAIN_FILES = ['flags', 'units', 'cpus'];
const PASTED = new RegExp(`^(?:==> )?(\\S*?\\b(?:${[...STATE_FILES, ...DOMAIN_FILES].join('|')}))(?::\\s*(.*)| <==)$`);

/** One file of the model. A domain's own files have no state. */
interface Entry {
  readonly domain: string;
  readonly state?: string;
  readonly name: string;
  readonly text: string;
  readonly place: string;
}

function entryOf(path: string, text: string, place: string): Entry {
  const [name, folder = '', above = ''] = path
    .split(/[/\\]/)
    .filter((part) => part !== '.')
    .reverse();
  const own = { name, text: text.trim(), place };
  return STATE_FILES.includes(name) ? { ...own, domain: above, state: folder } : { ...own, domain: folder };
}

function numberIn(state: readonly Entry[], name: string): number {
  const entry = state.find((one) => one.name === name);
  if (!entry)
    throw new InputError(`${state[0].place}: the state ${state[0].state} has no ${name}; copy the model again, whole`);
  if (/^\d+$/.test(entry.text)) return Number(entry.text);
  throw new InputError(`${entry.place}: "${entry.text.slice(0, 40)}" is not a whole number; copy the model again`);
}

function modelOf(path: string, entries: readonly Entry[]): PowerTable {
  const all = groups(entries, ({ domain }) => domain)
    .map(([name, own]) => ({
      name,
      states: groups(
        own.filter(({ state }) => state !== undefined),
        ({ state }) => state,
      ).map(([, files]) => files),
      ...(Object.fromEntries(
        own.filter(({ state }) => state === undefined).map((file) => [file.name, file.text]),
      ) as Partial<Record<'flags' | 'units' | 'cpus', string>>),
    }))
    .filter(({ states }) => states.length > 0);
  if (all.length === 0)
    throw new InputError(
      `${path} holds no states such as cpu0/ps:300000/frequency; give what grep -r . /sys/kernel/debug/energy_model prints, or a CSV file`,
    );
  // GPUs and other devices have domains too.
  const ofCpus = all.filter(({ name, cpus }) => cpus !== undefined || /^(cpu|pd)\d+$/.test(name));
  const firstCpuOf = ({ name, cpus }: (typeof all)[number]): number => Number(/\d+/.exec(cpus ?? name)?.[0]);
  const domains = ofCpus.length > 0 ? ofCpus.sort((a, b) => firstCpuOf(a) - firstCpuOf(b)) : all;

  // One kernel has one unit. Its flags file came one release before the microwatts, and the same bit stands for both.
  const [{ flags, units }] = domains;
  const most = (name: string): number =>
    Math.max(...domains.flatMap(({ states }) => states.map((state) => numberIn(state, name))));
  // A core that seems to spend less on a cycle than any does has its power in milliwatts.
  const suitsMicrowatts = most('power') / 1e6 / (1e3 * most('frequency')) >= JOULES_A_CYCLE.least;
  const isMicrowatts = most('power') > MOST_MILLIWATTS || (flags !== undefined && suitsMicrowatts);
  const isAbstract = flags === undefined ? /bogo/i.test(units ?? '') : !(Number(flags) & REAL_POWER_FLAG);

  const counts = countsBetween(domains.map(firstCpuOf));
  const clusters = domains.map(({ states, cpus }, at): ReadCluster => {
    const energyModel = states.map((state) => ({
      frequencyMhz: numberIn(state, 'frequency') / 1e3,
      activeW: numberIn(state, 'power') / (isMicrowatts ? 1e6 : 1e3),
    }));
    const top = maxIndex(energyModel, ({ frequencyMhz }) => frequencyMhz);
    const hasPerformance = states[top].some(({ name }) => name === 'performance');
    return {
      rows: energyModel.map((point, state) => ({ ...point, place: states[state][0].place })),
      energyModel,
      count: counts[at],
      cpus: cpusIn(cpus ?? ''),
      capacity: (hasPerformance && numberIn(states[top], 'performance') / energyModel[top].frequencyMhz) || undefined,
    };
  });
  const others = all.filter((domain) => !domains.includes(domain)).map(({ name }) => name);
  return {
    clusters,
    notation: fixedUnits('kHz', "the energy model's frequencies are in kHz"),
    warnings: [
      isAbstract && "The energy model's powers are on an abstract scale, so only ratios of energy mean anything.",
      !isMicrowatts &&
        units === undefined &&
        'The energy model names no unit, and its powers are small, so they are taken as milliwatts, as before Linux 6.0.',
      others.length > 0 && `Left out of the energy model, since they are no processors: ${listed(others)}.`,
    ],
  };
}

/** Finds the states by their files, since a copy on Windows loses the colon of `ps:300000`. */
function filesIn(folder: string, depth: number): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return depth > 0 ? filesIn(path, depth - 1) : [];
    return [...STATE_FILES, ...DOMAIN_FILES].includes(entry.name) && statSync(path).isFile() ? [path] : [];
  });
}

export function copiedEnergyModel(folder: string): PowerTable {
  const entries = filesIn(folder, 2)
    .sort()
    .map((path) => entryOf(resolve(path), readFileSync(path, 'utf8'), `${path}:1`));
  return modelOf(folder, entries);
}

/** The files that a `cat` command on a line printed, from the lines below it. A pattern stands for as many as it matched. */
function printedBy(lines: readonly string[], index: number, path: string): Entry[] {
  const files = /(?:^|\s|['"])cat\s+([^|;>]+)/.exec(lines[index])?.[1].match(/[^\s'"]+/g) ?? [];
  if (files.length === 0 || !files.every((file) => PASTED.test(`${file}:`))) return [];
  let end = index + 1;
  while (/^(\d[\w,-]*|\w*watts)$/i.test(lines[end] ?? '')) end++;
  const values = lines.slice(index + 1, end);
  if (files.length > 1 && files.length !== values.length) return [];
  return values.flatMap((value, at) => {
    const entry = entryOf((files[at] ?? files[0]).replaceAll('\\:', ':'), value, `${path}:${index + at + 2}`);
    const isOneDomain = /^[\w.-]+$/.test(entry.domain);
    // A domain is named after its first CPU.
    if (!isOneDomain) return entry.name === 'cpus' ? { ...entry, domain: `cpu${Number.parseInt(value, 10)}` } : [];
    return entry.state?.includes('*') ? { ...entry, state: `number ${at + 1}` } : entry;
  });
}

export const pastedEnergyModel: TableFormat = ({ path, text, head }) => {
  if (!head.some((line) => /\b[pc]s(\\?:\d+|\\?:?\*)\/(frequency|power|cost)\b/.test(line))) return undefined;
  const lines = text.split('\n').map((line) => line.trim());
  const entries = lines.flatMap((line, index) => {
    const [, file, value = lines[index + 1] ?? ''] = PASTED.exec(line) ?? [];
    return file === undefined ? printedBy(lines, index, path) : [entryOf(file, value, `${path}:${index + 1}`)];
  });
  return modelOf(path, entries);
};
