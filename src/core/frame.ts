/** What the pipeline is given for a frame, and what it gives back. */

import type { Resources } from '../machine/resources.js';
import type { WindowLevel } from '../machine/schema.js';
import type { Activity, PowerChange } from './activity.js';
import type { ControllerFactory } from './controller.js';
import type { Dependences, SchemeFactory } from './issue/scheme.js';
import type { PartitionControls } from './partitions/controls.js';

/** What a frame leaves for the next. */
export interface Carried extends Resources {
  /** The predictor state that a partitioned back end carries over. */
  readonly predictorState?: unknown;
}

/** What a policy builds into the core. */
export interface CoreExtensions extends PartitionControls {
  readonly scheme?: SchemeFactory;
}

export interface FrameSetup {
  readonly configuration: Resources;
  readonly frequencyHz: number;
  readonly controllers?: readonly ControllerFactory[];
  /** What the controllers left on at the end of the frame before. */
  readonly carriedOver?: Carried;
  /** The window levels, on a machine with an issue queue: one to stay at, or several for L2 misses to move between. */
  readonly levels?: readonly WindowLevel[];
  readonly runsAhead?: boolean;
  readonly recordsChanges?: boolean;
  readonly findsPeakFpus?: boolean;
}

export interface FrameTiming {
  readonly instructions: number;
  readonly cycles: number;
  readonly activity: readonly Activity[];
  /** Bits that the controllers added to each window entry. */
  readonly windowEntryBits: number;
  readonly leftOn: Carried;
  readonly levelSwitches: number;
  readonly runaheadEpisodes: number;
  /** Each change of what was powered, if the setup asked for a record. */
  readonly changes?: readonly PowerChange[];
  /**
   * The fewest FPUs with which the frame would have run the same: the most that were in use or, under controllers,
   * powered. It is given if the setup asked for it and nothing else depends on the number of FPUs.
   */
  readonly peakFpus?: number;
  /** The dependence statistics, if the issue logic measures them. */
  readonly dependences?: Dependences;
}

/** A model of a core's timing. It may be used only while its frame holds the lease on the tables. */
export interface Core {
  /** The cycles from the start of the frame until the last operation so far retires. */
  readonly retiredCycles: number;
  startFrame(setup: FrameSetup): void;
  run(ops: Int32Array): void;
  finishFrame(): FrameTiming;
  /** Clears what an unfinished frame has left booked. */
  abandonFrame(): void;
}
