/** Which column of a log holds each frame's work. */

import { unitOf } from '../config/quantity.js';
import { unknownName } from '../config/suggest.js';
import { InputError } from '../errors.js';
import { findColumn, headerError, isNamed, squashed, unitIn } from './csv/headings.js';
import type { Header } from './csv/sheet.js';

export interface WorkColumn {
  readonly index: number;
  readonly isCycles: boolean;
  /** Of a time. Cells may also name their own. */
  readonly unit?: string;
  readonly tool?: 'PresentMon' | 'MangoHud';
  readonly includesWaiting: boolean;
}

export interface ColumnChoice {
  readonly column?: string;
  readonly unit?: string;
  readonly measuredAt?: string;
}

const CYCLES = /^(cpu|frame|core|clock)?cycles?(count)?$/;
const TIME = /^(frame|cpu|busy|cpubusy|decode|encode|exec|execution|run|work)?(time|duration)$|^(busy|decode|encode)$/;
/** PresentMon 2 has named its CPU-busy column both ways. */
const PRESENTMON_BUSY = /^(ms)?cpubusy$/;
/** From one frame to the next, whether the processor worked or waited. */
const FRAME_TO_FRAME = /^(frametime|msbetween(presents|displaychange|appstart|simulationstart)|displayedtime)$/;

const isCycles = (name: string): boolean => isNamed(name, CYCLES);
const isTime = (name: string): boolean => isNamed(name, TIME, 'time') || FRAME_TO_FRAME.test(squashed(name));

export function couldBeWork(name: string, { column }: ColumnChoice): boolean {
  if (column !== undefined && squashed(name) === squashed(column)) return true;
  return isCycles(name) || isTime(name) || PRESENTMON_BUSY.test(squashed(name));
}

function toolOf({ names }: Header): WorkColumn['tool'] {
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(squashed(name)));
  if (has(PRESENTMON_BUSY) || has(/^(msbetweenpresents|swapchainaddress)$/)) return 'PresentMon';
  return has(/^fps$/) && has(/^frametime$/) ? 'MangoHud' : undefined;
}

export function namedColumn(header: Header, name: string): number {
  const index = findColumn(header, (candidate) => squashed(candidate) === squashed(name));
  if (index === undefined) throw headerError(header, unknownName('column', name, header.names));
  return index;
}

function usualColumn(header: Header, { measuredAt }: ColumnChoice): number {
  const find = (matches: (name: string) => boolean): number | undefined =>
    findColumn(header, matches, 'choose one with --column');
  const known =
    find((name) => PRESENTMON_BUSY.test(squashed(name))) ?? find((name) => squashed(name) === 'msbetweenpresents');
  if (known !== undefined) return known;
  // --measured-at says that a time may be what is meant.
  const cycles = measuredAt === undefined ? find(isCycles) : undefined;
  const withUnit = (name: string): boolean => isCycles(name) || (isTime(name) && unitIn(name, 'time') !== undefined);
  return cycles ?? find(withUnit) ?? (find(isTime) as number);
}

export function workColumnOf(header: Header, choice: ColumnChoice): WorkColumn {
  const index = choice.column === undefined ? usualColumn(header, choice) : namedColumn(header, choice.column);
  const name = header.names[index];
  const tool = toolOf(header);
  if (choice.unit !== undefined && choice.unit !== 'cycles' && unitOf(choice.unit)?.dimension !== 'time') {
    throw new InputError(`--unit is "${choice.unit}" but must be cycles, s, ms, us or ns`);
  }
  const unit = choice.unit ?? (/cycle/.test(squashed(name)) ? 'cycles' : (unitIn(name, 'time') ?? (tool && 'ms')));
  const includesWaiting = tool !== undefined && FRAME_TO_FRAME.test(squashed(name));
  return { index, isCycles: unit === 'cycles', unit, tool, includesWaiting };
}
