/** A copy of /sys/kernel/debug/energy_model: a folder for each performance domain, with a folder for each state. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { requireReadableFile } from '../../base/files/readable-file.js';
import type { TablePoint } from '../opp-table.js';

export interface PlacedPoint {
  readonly place: string;
  readonly point: TablePoint;
}

/** Before Linux 6.0 power was in milliwatts, and had to fit 16 bits. */
const MOST_MILLIWATTS = 0xffff;
/**
 * Real cores spend from tens to a few thousand picojoules a cycle, so one that seems to spend less is in milliwatts.
 */
const LEAST_PICOJOULES_A_CYCLE = 8;
const REAL_POWER_FLAG = 1;

function foldersIn(path: string): string[] {
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => join(path, name))
    .sort();
}

/** Finds the states by their files, since a copy on Windows loses the colon of `ps:300000`. */
function statesIn(domain: string): string[] {
  return foldersIn(domain).filter((folder) => existsSync(join(folder, 'frequency')));
}

function textIn(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, 'utf8').trim() : undefined;
}

function numberIn(path: string): number {
  requireReadableFile(path);
  const text = textIn(path) ?? '';
  if (!/^\d+$/.test(text))
    throw new InputError(`${path}:1: "${text.slice(0, 40)}" is not a whole number; copy the folder again`);
  return Number(text);
}

function domainIn(path: string): string {
  const domains = [path, ...foldersIn(path)].filter((folder) => statesIn(folder).length > 0);
  if (domains.length === 1) return domains[0];
  if (domains.length === 0) {
    throw new InputError(
      `${path} holds no states such as cpu0/ps:300000/frequency; give a copy of /sys/kernel/debug/energy_model, or a CSV file`,
    );
  }
  const names = domains.map((domain) => basename(domain)).join(', ');
  throw new InputError(`${path} has several performance domains (${names}); choose one, as in --opp ${domains[0]}`);
}

export function readEnergyModel(path: string): { rows: PlacedPoint[]; warnings: string[] } {
  const domain = domainIn(path);
  const states = statesIn(domain);
  const powers = states.map((state) => numberIn(join(state, 'power')));
  const [flags, units] = ['flags', 'units'].map((name) => textIn(join(domain, name)));
  const isLarge = powers.some((power) => power > MOST_MILLIWATTS);
  const frequenciesMhz = states.map((state) => numberIn(join(state, 'frequency')) / 1e3);
  // The flags file came one release before the microwatts, and the same bit stands for both units.
  const suitsMicrowatts = Math.max(...powers) / Math.max(...frequenciesMhz) >= LEAST_PICOJOULES_A_CYCLE;
  const isMicrowatts = isLarge || (flags !== undefined && suitsMicrowatts);
  const isAbstract = flags === undefined ? /bogo/i.test(units ?? '') : !(Number(flags) & REAL_POWER_FLAG);
  const warnings = [
    isAbstract && "The energy model's powers are on an abstract scale, so only ratios of energy mean anything.",
    !isMicrowatts &&
      units === undefined &&
      'The energy model names no unit, and its powers are small, so they are taken as milliwatts, as before Linux 6.0.',
  ];
  const rows = states.map((place, index) => ({
    place,
    point: {
      frequencyMhz: frequenciesMhz[index],
      powerW: powers[index] / (isMicrowatts ? 1e6 : 1e3),
      idleW: 0,
      switchUs: 0,
    },
  }));
  return { rows, warnings: warnings.filter((warning) => typeof warning === 'string') };
}
