/** The unit of a log's column of work, and the unit that its numbers suggest. */

import { least } from 'd3-array';
import { squashed, unitIn } from '../../base/csv/headings.js';
import { scaleIn } from '../../base/csv/scale-words.js';
import { InputError } from '../../base/errors.js';
import { unitOf } from '../../base/settings/quantity.js';

export interface WorkUnit {
  /** It is `cycles` or a unit of time. Without one, the cells must name their own. */
  readonly unit?: string;
  /** The numbers count this power of ten of the unit. */
  readonly powerOfTen: number;
}

/** What a frame is compared with where the log and the flags give no period. */
export const USUAL_PERIOD_S = 0.02;
/** The share of its period that a frame usually takes. Units are a thousand apart, so 0.2% to 200% is nearest to it. */
const USUAL_LOAD = 0.063;
const TIME_UNITS = ['ms', 'us', 'ns', 's'];
const CYCLE_UNITS = ['cycles', 'kcycles', 'Mcycles', 'Gcycles'];

/** `cycle_time_ms` is a time, and `duty_cycle` and `cycles_per_byte` are neither. */
export function unitInName(name: string): string | undefined {
  const words = squashed(scaleIn(name).rest);
  const isCycles = /cycle|cyc$/.test(words) && !/duty|cycletime|cycles?per(?!frame)|percycle/.test(words);
  return unitIn(name, 'time') ?? (isCycles ? 'cycles' : undefined);
}

/** The unit of the column `name` under `--unit`. It replaces the name's unit, and that unit's scale with it. */
export function givenUnit(name: string, flag: string): WorkUnit {
  const { powerOfTen, rest } = scaleIn(`(${flag})`);
  const unit = rest.replace(/[() ]/g, '');
  if (unit !== 'cycles' && unitOf(unit)?.dimension !== 'time')
    throw new InputError(`--unit is "${flag}" but must be cycles, kcycles, Mcycles, Gcycles, s, ms, us or ns`);
  return { unit, powerOfTen: powerOfTen || (unitInName(name) ? 0 : scaleIn(name).powerOfTen) };
}

/** The seconds or cycles that a 1 in the column stands for. */
export function sizeOf({ unit = '', powerOfTen }: WorkUnit): number {
  return 10 ** (powerOfTen + (unitOf(unit)?.powerOfTen ?? 0));
}

/** The `--unit` under which a typical number of the column is a usual share of a period. With a clock, it counts cycles. */
export function fittingUnit(name: string, written: number, periodS = USUAL_PERIOD_S, clockHz?: number): string {
  const loadUnder = (flag: string): number => (written * sizeOf(givenUnit(name, flag))) / (clockHz ?? 1) / periodS;
  const units = clockHz === undefined ? TIME_UNITS : CYCLE_UNITS;
  return least(units, (flag: string) => Math.abs(Math.log(loadUnder(flag) / USUAL_LOAD))) ?? units[0];
}
