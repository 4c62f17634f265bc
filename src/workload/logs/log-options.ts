import type { DecimalMark } from '../../base/csv/numbers.js';
import type { Device } from '../../machine/devices/schema.js';
import type { OppTable } from '../../machine/opp-table.js';
import { clockOf } from '../../machine/target.js';

/** How a log is to be read, and what it is held against. */
export interface LogOptions {
  readonly column?: string;
  readonly unit?: string;
  readonly measuredAt?: string;
  /** Row filters. Each is `COLUMN=VALUE`, and keeps only the rows with that value. */
  readonly where?: readonly string[];
  /** The column by which policies may predict a frame's work. */
  readonly hint?: string;
  readonly ignore?: readonly string[];
  readonly decimal?: DecimalMark;
  readonly frames?: number;
  /** What the frames will run on. A log's cycles come out as those of its cluster `measuredOn`, or else the fastest. */
  readonly target?: OppTable | Device;
  readonly measuredOn?: string;
  /** The times that `--period` and `--deadline` give, where they are durations. */
  readonly givenTimes?: { readonly periodS?: number; readonly deadlineS?: number };
}

const USUAL_CLOCK_HZ = 2e9;

export function topHzOf({ target }: LogOptions): number {
  return target ? clockOf(target).maxHz : USUAL_CLOCK_HZ;
}
