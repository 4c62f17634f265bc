/** The interface behind which each kind of power table stands. */

import { range } from 'd3-array';
import type { DecimalMark } from '../../base/csv/numbers.js';
import type { TextFile } from '../../base/csv/text-file.js';
import { InputError } from '../../base/errors.js';
import { parseQuantity } from '../../base/settings/quantity.js';
import type { Cluster, Device } from '../devices/schema.js';
import type { TablePoint } from '../opp-table.js';

export interface TableOptions {
  /** These are written with their units. The idle power and the switch latency replace the table's values. */
  readonly idlePower?: string;
  readonly switchLatency?: string;
  readonly batteryVoltage?: string;
  readonly decimal?: DecimalMark;
}

export interface PlacedPoint {
  readonly place: string;
  readonly point: TablePoint;
}

export interface ReadCluster extends Pick<Cluster, 'core' | 'capacity' | 'count' | 'cpus' | 'idleStates'> {
  /** Its name, if the table gives one. */
  readonly name?: string;
  readonly rows: readonly PlacedPoint[];
}

/** What a file says, unchecked. Its clusters are in the order of their processors. */
export interface PowerTable {
  readonly clusters: readonly ReadCluster[];
  readonly powerSource?: Device['powerSource'];
  readonly warnings: readonly (string | false)[];
}

/** Returns nothing for a file of another kind. */
export type TableFormat = (file: TextFile, options: TableOptions) => PowerTable | undefined;

export function pointOf(place: string, frequencyMhz: number, powerW: number, switchUs = 0): PlacedPoint {
  return { place, point: { frequencyMhz, powerW, idleW: 0, switchUs } };
}

/** The CPUs in a list such as `0-3,6` or `4 5`, or nothing if the text is no such list. */
export function cpusIn(list: string): number[] | undefined {
  const ranges = list
    .trim()
    .replace(/\s*[-–]\s*/g, '-')
    .split(/[\s,;]+/);
  if (!ranges.every((text) => /^\d{1,3}(-\d{1,3})?$/.test(text))) return undefined;
  const cpus = ranges.flatMap((text) => {
    const [first, last = first] = text.split('-').map(Number);
    return range(first, last + 1);
  });
  return cpus.length > 0 ? cpus : undefined;
}

/** Currents are measured at the battery, so only its voltage turns them into power. */
export function batteryVoltsFor(place: string, { batteryVoltage }: TableOptions): number {
  if (batteryVoltage === undefined)
    throw new InputError(
      `${place}: these are currents, not powers; give the battery's voltage to replay or to list devices --from, as in --battery-voltage 3.8V`,
    );
  const volts = parseQuantity(batteryVoltage, 'V') ?? Number(batteryVoltage);
  if (volts > 0 && volts <= 100) return volts;
  throw new InputError(`--battery-voltage is "${batteryVoltage}" but must be a voltage, such as 3.8V`);
}
