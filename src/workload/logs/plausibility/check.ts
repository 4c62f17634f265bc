/** The one check that every log passes, whatever wrote it. */

import { InputError } from '../../../base/errors.js';
import { withUnit } from '../../../base/format.js';
import { implausibility, likelyUnit, PLAUSIBLE } from '../../../base/plausible.js';
import { parseQuantity } from '../../../base/settings/quantity.js';
import { referenceTo } from '../columns.js';
import { type LogOptions, topHzOf } from '../log-options.js';
import type { ReadRows } from '../read-rows.js';
import type { Finding } from './finding.js';
import {
  type Allowance,
  impossibleClock,
  impossibleWork,
  isFarTooSlow,
  type Measured,
  mendAllowances,
  typicalOf,
  type Work,
  workOutOfScale,
} from './magnitudes.js';
import { repeatsIn } from './repeats.js';
import { totalsIn } from './totals.js';

function workIn({ log, work: column, numbers, cellsAt }: ReadRows, options: LogOptions): Work {
  return {
    column,
    values: numbers.work,
    clockHz: column.unit === 'cycles' ? topHzOf(options) : undefined,
    takesUnit: !/\p{L}$/u.test(cellsAt(column.index).texts[0]),
    isUnitGiven: options.unit !== undefined,
    isUnitCertain: log.isUnitCertain === true && options.unit === undefined,
  };
}

/** The warnings, each with its place. The first refusal is thrown. */
function reported({ log, lines }: ReadRows, findings: readonly (Finding | undefined)[]): string[] {
  return findings.flatMap((finding) => {
    if (!finding) return [];
    const { row, fault, isRefusal } = finding;
    if (isRefusal) throw new InputError(`${log.sheet.path}:${lines[row]}: ${fault}`);
    // Results keep the warnings, and have no paths.
    return `Line ${lines[row]}: ${fault}.`;
  });
}

/** Finds the rows that are no frames. It gives the reason for each, by its number among the rows that were read. */
export function screenRows(read: ReadRows, options: LogOptions): { leftOut: Map<number, string>; warnings: string[] } {
  const { log, work, numbers, id, labels, sample, lines } = read;
  const { sheet } = log;
  const repeats = id && !log.partOf ? repeatsIn(numbers.work, labels, id, { sheet, frames: sample, lines }) : undefined;
  // Rows that a format made out of a tool's lines have been through no spreadsheet.
  const totals = typeof sheet.body === 'string' ? totalsIn(numbers.work, labels, work.name) : undefined;
  const findings = [impossibleWork(workIn(read, options)), totals, repeats];
  const leftOut = new Map<number, string>();
  for (const { rows, reason } of findings.flatMap((finding) => finding?.leftOut ?? []))
    for (const row of rows) leftOut.set(row, reason);
  return { leftOut, warnings: reported(read, findings) };
}

/** Refuses values that cannot be, and warns of those that are unlikely. Impossible deadlines are mended in place. */
export function checkValues(read: ReadRows, options: LogOptions): string[] {
  const { log, others, numbers } = read;
  const measured = (role: 'clock' | 'deadline' | 'period'): Measured | undefined => {
    const [column, values] = [others.columns[role], numbers[role]];
    if (!column || !values) return undefined;
    const reference = referenceTo(log.sheet, { name: log.sheet.names[column.index], index: column.index });
    return { name: column.name, reference, values };
  };
  const clock = measured('clock');
  const findings = [clock && impossibleClock(clock, topHzOf(options))];
  const allowances: Allowance[] = [];
  for (const role of ['period', 'deadline'] as const) {
    // --period replaces a log's periods, and a log's deadlines replace --deadline.
    const givenS = options.givenTimes?.[`${role}S`];
    const column = role === 'period' && givenS !== undefined ? undefined : measured(role);
    if (column) findings.push(mendAllowances(role, column));
    const timeS = column ? typicalOf(column.values) : givenS;
    if (timeS !== undefined) allowances.push({ role, timeS, column });
  }
  return reported(read, [...findings, workOutOfScale(workIn(read, options), allowances)]);
}

/** The clock that `--measured-at` gives, and any doubt about it. */
export function measuredClock(text: string, options: LogOptions): { clockHz: number; warning?: string } {
  const clockHz = parseQuantity(text, 'Hz') ?? 0;
  const written = Number.parseFloat(text);
  const unit = likelyUnit(written, PLAUSIBLE.clock);
  const example = `--measured-at ${unit ? `${written}${unit}` : '1.8GHz'}`;
  if (!(clockHz > 0 && Number.isFinite(clockHz)))
    throw new InputError(`--measured-at is "${text}" but must be a frequency with its unit, as in ${example}`);
  const fault = implausibility(clockHz, PLAUSIBLE.clock);
  if (fault) throw new InputError(`--measured-at: ${fault}; check its unit, as in ${example}`);
  const topHz = topHzOf(options);
  const warning = `The clock of ${withUnit(clockHz, 'Hz')} is under a hundredth of the processor's ${withUnit(topHz, 'Hz')}; check its unit, as in ${example}.`;
  return { clockHz, warning: isFarTooSlow(clockHz, topHz) ? warning : undefined };
}
