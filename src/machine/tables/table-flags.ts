/** The flags that complete a table of power. Every command that reads a table takes them all. */

import type { DecimalMark } from '../../base/csv/numbers.js';
import { InputError } from '../../base/errors.js';
import { plural } from '../../base/format.js';
import { implausibility, PLAUSIBLE } from '../../base/plausible.js';
import { parseQuantity } from '../../base/settings/quantity.js';
import { unknownName } from '../../base/settings/suggest.js';

/** Each is as it was typed. */
export interface TableFlags {
  /** These two replace the table's values. */
  readonly idlePower?: string;
  readonly switchLatency?: string;
  readonly batteryVoltage?: string;
  /** In µW for each MHz and square volt: one for all clusters, or one for each, with commas between. */
  readonly powerCoefficient?: string;
  /** The path of a file with each cpufreq policy's frequencies. */
  readonly frequencies?: string;
}

export interface TableRequest extends TableFlags {
  readonly decimal?: 'point' | 'comma';
}

export const TABLE_FLAGS = {
  idlePower: '--idle-power',
  switchLatency: '--switch-latency',
  batteryVoltage: '--battery-voltage',
  powerCoefficient: '--power-coefficient',
  frequencies: '--frequencies',
} as const satisfies Record<keyof TableFlags, string>;

export const TABLE_FLAG_KEYS = Object.keys(TABLE_FLAGS) as readonly (keyof TableFlags)[];
export const BATTERY_ADVICE = '--battery-voltage 3.8V';

const DECIMAL_MARKS: Readonly<Record<string, DecimalMark>> = { point: '.', comma: ',' };
const BATTERY_VOLTS = { least: 1, most: 100 } as const;
const COEFFICIENTS = { least: 1, most: 20_000 } as const;

export function decimalMarkOf(word: string | undefined): DecimalMark | undefined {
  if (word === undefined) return undefined;
  if (Object.hasOwn(DECIMAL_MARKS, word)) return DECIMAL_MARKS[word];
  throw new InputError(`--decimal: ${unknownName('mark', word, Object.keys(DECIMAL_MARKS))}`);
}

/** The options for reading a table, out of a command's flags. */
export function tableOptionsOf(request: TableRequest): TableFlags & { decimal?: DecimalMark } {
  return {
    ...Object.fromEntries(TABLE_FLAG_KEYS.map((key) => [key, request[key]])),
    decimal: decimalMarkOf(request.decimal),
  };
}

export function flagValue(flag: string, text: string, wanted: string, example: string): number {
  const value = Number(text) === 0 ? 0 : parseQuantity(text, wanted);
  if (value !== undefined && value >= 0 && Number.isFinite(value)) return value;
  throw new InputError(`${flag} is "${text}" but must be zero or more, with its unit, such as ${example}`);
}

/** Currents are measured at the battery, so only its voltage turns them into power. */
export function batteryVoltsFor(place: string, { batteryVoltage }: TableFlags): number {
  if (batteryVoltage === undefined)
    throw new InputError(
      `${place}: these are currents, not powers; give the battery's voltage, as in ${BATTERY_ADVICE}`,
    );
  const volts = parseQuantity(batteryVoltage, 'V') ?? Number(batteryVoltage);
  if (volts >= BATTERY_VOLTS.least && volts <= BATTERY_VOLTS.most) return volts;
  throw new InputError(`--battery-voltage is "${batteryVoltage}" but must be a battery's voltage, such as 3.8V`);
}

/** A coefficient for each of so many clusters, if the flag was given. */
export function coefficientsFor(clusters: number, { powerCoefficient: text }: TableFlags): number[] | undefined {
  if (text === undefined) return undefined;
  const values = text.split(',').map(Number);
  if (!values.every((value) => value >= COEFFICIENTS.least && value <= COEFFICIENTS.most))
    throw new InputError(
      `--power-coefficient is "${text}" but must be microwatts for each MHz and square volt, such as 100, or 100,436 for two clusters`,
    );
  if (values.length === 1 || values.length === clusters)
    return Array.from({ length: clusters }, (_, at) => values[at] ?? values[0]);
  throw new InputError(
    `--power-coefficient has ${values.length} values, and the table has ${plural(clusters, 'cluster')}; give one for each, in the order of their CPUs`,
  );
}

/** C·V²·f. `readIn` is the unit that the file has the voltage in, and `fix` says how to correct that. */
export function dynamicPowerW(
  coefficient: number,
  { place, frequencyMhz, volts }: { place: string; frequencyMhz: number; volts: number },
  readIn: string | undefined,
  fix: string,
): number {
  const fault = implausibility(volts, PLAUSIBLE.voltage, readIn);
  if (fault) throw new InputError(`${place}: ${fault}; ${fix}`);
  return (coefficient * volts * volts * frequencyMhz) / 1e6;
}

/** What a table says of powers that came from the formula. */
export function byFormula(isGiven: boolean): { powerSource: { name: string; isMeasured: false }; warning: string } {
  const name = `C·V²·f, with ${isGiven ? 'the coefficient that was given' : "the device tree's dynamic-power-coefficient"}`;
  const scale = isGiven
    ? " A cluster's energy is in proportion to its coefficient, so a guess leaves only ratios within one cluster true."
    : '';
  return {
    powerSource: { name, isMeasured: false },
    warning: `The powers are not measured, and come from a formula: ${name}. It has no leakage, so it overstates what a slow clock saves.${scale}`,
  };
}
