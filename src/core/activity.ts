/** What the core did in a frame, which the energy model prices. */

import { type Resources, resourcesKey } from '../machine/resources.js';
import type { WindowLevel } from '../machine/schema.js';

export interface Powered extends Resources {
  /** The window's level, on a machine with an issue queue. */
  readonly level?: WindowLevel;
  /** The number of powered clusters, including those that are draining, on a clustered machine. */
  readonly clusters?: number;
  /** The slowdown of each clock domain. */
  readonly slowdowns?: readonly number[];
}

/** What was powered from a cycle on, counted from the start of the frame. */
export interface PowerChange {
  readonly cycle: number;
  readonly powered: Powered;
}

/** What the core did while one set of resources was powered. An operation counts where it was dispatched. */
export interface Activity {
  readonly powered: Powered;
  readonly cycles: number;
  /** The operations run, including those that runahead threw away. */
  readonly operations: number;
  readonly discardedOperations: number;
  /** The operation counts, by `OpKind`. */
  readonly operationsByKind: readonly number[];
  readonly registerReads: number;
  readonly registerWrites: number;
  /** Cycles in which the front end delivered operations. */
  readonly fetchCycles: number;
  readonly wrongPathFetchCycles: number;
  /** The cycles spent waiting for an operand, summed over the window's entries. */
  readonly waitingEntryCycles: number;
  readonly mispredictions: number;
  readonly l1iMisses: number;
  readonly l1dMisses: number;
  readonly l1dWriteBacks: number;
  readonly l2Misses: number;
  /** The L2 misses whose line was in the L3. */
  readonly l3Hits: number;
  readonly prefetches: number;
  /** The event counts by `QueueEvent`, under a design of issue logic. */
  readonly queueEvents: ArrayLike<number>;
  /** The event counts by `PartitionEvent`, on a partitioned machine. */
  readonly partitionEvents: ArrayLike<number>;
}

/**
 * A key for what is powered. Levels differ in window entries, and cluster counts in units, so they get distinct keys.
 */
export function poweredKey(powered: Powered): number | string {
  return powered.slowdowns ? `${powered.slowdowns}` : resourcesKey(powered);
}
