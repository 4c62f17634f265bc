/** The interface behind which each kind of power table stands. */

import { range } from 'd3-array';
import type { DecimalMark } from '../../base/csv/numbers.js';
import type { TextFile } from '../../base/csv/text-file.js';
import type { Notation } from '../devices/plausibility.js';
import type { Cluster, Device, PowerPoint } from '../devices/schema.js';
import type { TableFlags } from './table-flags.js';

export interface TableOptions extends TableFlags {
  readonly decimal?: DecimalMark;
}

/** A row of a table. Its `sharedW` is drawn only while a core runs. */
export interface PlacedPoint extends PowerPoint {
  readonly place: string;
  readonly switchUs?: number;
}

export interface ReadCluster
  extends Pick<Cluster, 'core' | 'capacity' | 'count' | 'cpus' | 'coresPerClock' | 'energyModel' | 'idleStates'> {
  /** Its name, if the table gives one. */
  readonly name?: string;
  readonly rows: readonly PlacedPoint[];
}

/** What a file says, unchecked. Its clusters are in the order of their processors. */
export interface PowerTable {
  readonly clusters: readonly ReadCluster[];
  readonly notation: Notation;
  readonly powerSource?: Device['powerSource'];
  /** Which of the flags that only some tables need this one has used. */
  readonly used?: 'powerCoefficient' | 'frequencies';
  readonly warnings: readonly (string | false)[];
}

/** Returns nothing for a file of another kind. */
export type TableFormat = (file: TextFile, options: TableOptions) => PowerTable | undefined;

/** The notation of a format that fixes its units. `rule` says what they are. */
export function fixedUnits(clockUnit: string, rule: string): Notation {
  return { clockUnit, fixUnit: (_, unit) => `the number fits ${unit}, but ${rule}, so convert it` };
}

/** The CPUs in a list such as `0-3,6` or `4 5`, or nothing if the text is no such list. */
export function cpusIn(list: string): number[] | undefined {
  const ranges = list
    .trim()
    .replace(/\s*(-|–|\.\.)\s*/g, '-')
    .split(/[\s,;]+/);
  if (!ranges.every((text) => /^\d{1,3}(-\d{1,3})?$/.test(text))) return undefined;
  const cpus = ranges.flatMap((text) => {
    const [first, last = first] = text.split('-').map(Number);
    return range(first, last + 1);
  });
  return cpus.length > 0 ? cpus : undefined;
}

/**
 * Clusters that are numbered by their first CPU hold those up to the next, which leaves the last one's count unknown.
 * Numbers that all follow each other count the clusters instead.
 */
export function countsBetween(firstCpus: readonly number[]): (number | undefined)[] {
  const areIndexes = firstCpus.every((first, at) => first === firstCpus[0] + at);
  return firstCpus.map((first, at) => {
    const count = firstCpus[at + 1] - first;
    return !areIndexes && count >= 1 && count <= 64 ? count : undefined;
  });
}
