/** Holds one cluster's rows to the check that every table passes, whatever its format. */

import { basename } from 'node:path';
import { greatest } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { implausibility, PLAUSIBLE } from '../../base/plausible.js';
import { type Notation, pointDoubt, pointFaults, switchDoubt } from '../devices/plausibility.js';
import { hertzOf } from '../frequencies.js';
import { flagValue } from './table-flags.js';
import type { PlacedPoint, TableOptions } from './table-format.js';

const MAX_POINTS = 1000;
/** A table whose frequencies come this often on average is a meter's samples. */
const SAMPLES_A_POINT = 5;

/** Results keep warnings, and have no absolute paths. A file of an energy model keeps its domain and its state. */
export function doubtAt(place: string, text: string): string {
  return `${/[^/\\]+[/\\][pc]s\D?\d+[/\\][^/\\]+$/.exec(place)?.[0] ?? basename(place)}: ${text}.`;
}

/** A row that is given twice is one point. */
function withoutRepeats(rows: readonly PlacedPoint[], { splitAdvice }: Notation): PlacedPoint[] {
  const byHz = new Map<number, PlacedPoint>();
  for (const row of rows) {
    const earlier = byHz.get(hertzOf(row)) ?? row;
    byHz.set(hertzOf(row), earlier);
    if ((['activeW', 'idleW', 'sharedW', 'switchUs'] as const).every((key) => earlier[key] === row[key])) continue;
    const fix =
      rows.length >= SAMPLES_A_POINT * new Set(rows.map(hertzOf)).size
        ? 'these look like samples, so give one row for each frequency, with the mean power of one busy core'
        : ['keep one', splitAdvice ?? []].flat().join(', ');
    throw new InputError(`${row.place}: ${row.frequencyMhz} MHz has other values at ${earlier.place}; ${fix}`);
  }
  return [...byHz.values()];
}

function requirePowers({ place, activeW, idleW = 0 }: PlacedPoint): void {
  if (activeW === 0) throw new InputError(`${place}: the power is zero; give what the processor draws while busy`);
  if (idleW > activeW)
    throw new InputError(
      `${place}: the idle power (${idleW} W) is above the busy power (${activeW} W); check both and their units`,
    );
}

/** Returns the rows from the slowest, with the flags' values in place of their own. */
export function checkedRows(
  written: readonly PlacedPoint[],
  notation: Notation,
  { idlePower, switchLatency }: TableOptions,
  isCore: boolean,
): { rows: PlacedPoint[]; doubts: string[] } {
  const replaced = {
    ...(idlePower !== undefined && { idleW: flagValue('--idle-power', idlePower, 'W', '25mW') }),
    ...(switchLatency !== undefined && { switchUs: flagValue('--switch-latency', switchLatency, 'us', '50us') }),
  };
  const rows = withoutRepeats(
    written.map((row) => ({ ...row, ...replaced })),
    notation,
  );
  if (rows.length > MAX_POINTS)
    throw new InputError(
      `${rows[MAX_POINTS].place}: there are ${rows.length} operating points; give at most ${MAX_POINTS}`,
    );
  for (const { index, text } of pointFaults(rows, notation, isCore))
    throw new InputError(`${rows[index].place}: ${text}`);
  rows.forEach(requirePowers);

  const { place, switchUs = 0 } = greatest(rows, (row: PlacedPoint) => row.switchUs ?? 0) as PlacedPoint;
  const switchPlace = switchLatency === undefined ? place : '--switch-latency';
  const switchFault = implausibility(switchUs / 1e6, PLAUSIBLE.switchLatency);
  if (switchFault)
    throw new InputError(`${switchPlace}: ${switchFault}; check its unit, or give one such as --switch-latency 50us`);
  const [doubt, slowSwitch] = [pointDoubt(rows, notation), switchDoubt(switchUs)];
  return {
    rows: rows.toSorted((a, b) => a.frequencyMhz - b.frequencyMhz),
    doubts: [
      ...(doubt ? [doubtAt(rows[doubt.index].place, doubt.text)] : []),
      ...(slowSwitch ? [doubtAt(switchPlace, slowSwitch)] : []),
    ],
  };
}
