/** The interface that every policy part implements. */

import type { ControllerFactory } from '../core/controller.js';
import type { Clock } from '../machine/clock.js';
import type { Resources } from '../machine/resources.js';
import type { Machine, WindowLevel } from '../machine/schema.js';
import type { ParameterTable, ValuesOf } from './parameters.js';

/** What is known of a frame before it runs. */
export interface FrameInfo {
  readonly index: number;
  readonly type: string;
  /** The compressed size, which a decoder knows before it starts. */
  readonly bytes?: number;
  readonly deadlineS: number;
}

/** How to run a frame. What no part sets stays at the machine's full size and top frequency. */
export interface FramePlan {
  readonly configuration?: Resources;
  /** Rounded up to a frequency that the machine has. */
  readonly frequencyHz?: number;
  /** The IPC expected of `configuration`, for the part that chooses the frequency. */
  readonly expectedIpc?: number;
  /** Keeps the whole configuration on for this frame, whatever controllers the policy has. */
  readonly suspendControllers?: boolean;
  /** Runs at the machine's boost clock. */
  readonly isBoosted?: boolean;
  /** One window level to stay at, or several to move between as L2 misses come and go. */
  readonly levels?: readonly WindowLevel[];
  readonly runsAhead?: boolean;
  /** A name for this way of running. Results give the time spent in each, and a change inside a frame costs a halt. */
  readonly mode?: string;
}

/** What a frame took. */
export interface FrameOutcome {
  readonly configuration: Resources;
  readonly frequencyHz: number;
  readonly instructions: number;
  readonly cycles: number;
  readonly ipc: number;
  readonly timeS: number;
  /** Over the frame's period, idling included. */
  readonly energyJ: number;
  readonly busyPowerW: number;
}

/** Asks for one frame of each type to be run on each configuration, before the measured frames. */
export interface ProfileRequest {
  readonly configurations: readonly Resources[];
  receive(type: string, outcomes: readonly FrameOutcome[]): void;
}

export interface IntervalSample {
  readonly timeS: number;
  /** Demand misses, of code and data. */
  readonly l2MissesPerThousand: number;
}

/** Decides at intervals of so many operations, which run on from one frame into the next. */
export interface IntervalControl {
  readonly instructions: number;
  /** Returns the plan for the next interval. It takes effect if its `mode` is another. */
  afterInterval(sample: IntervalSample): FramePlan;
}

export interface PolicyHooks {
  readonly intervals?: IntervalControl;
  readonly profile?: ProfileRequest;
  /** `plan` holds what earlier parts have decided. Parts that choose the configuration come first. */
  beforeFrame?(frame: FrameInfo, plan: FramePlan): FramePlan | undefined;
  /** Makes the controller that is called each period inside a frame. */
  readonly duringFrame?: ControllerFactory;
  afterFrame?(frame: FrameInfo, outcome: FrameOutcome): void;
}

export interface Rehearsal extends FrameOutcome {
  /** The energy of the same cycles and activity at another frequency. */
  energyAt(frequencyHz: number): number;
}

/** Runs the coming frame on trial. Only oracles are given one. */
export type Foresight = (plan: FramePlan) => Rehearsal;

/** Runs the whole workload on trial, and gives the time of each interval. Only oracles are given one. */
export type IntervalTimer = (plan: FramePlan, instructions: number) => Promise<number[]>;

export interface OracleHooks extends PolicyHooks {
  /** Called once, before the run. */
  survey?(timeIntervals: IntervalTimer): Promise<void>;
  foresee?(frame: FrameInfo, rehearse: Foresight): FramePlan;
}

/** What a part takes charge of. Two parts of a policy cannot share one. */
export const KNOBS = ['configuration', 'frequency', 'window', 'units'] as const;
export type Knob = (typeof KNOBS)[number];

export interface PartContext<Values> {
  readonly machine: Machine;
  readonly clock: Clock;
  readonly parameters: Values;
  /** Whether some part of the policy is in charge of the frequency. */
  readonly scalesFrequency: boolean;
}

export interface PolicyPart<Table extends ParameterTable = ParameterTable, Hooks = PolicyHooks> {
  readonly name: string;
  readonly description?: string;
  readonly controls?: readonly Knob[];
  readonly parameters?: Table;
  /** Marks a bound that no hardware could reach, which reports never recommend. */
  readonly isIdeal?: boolean;
  create(context: PartContext<ValuesOf<Table>>): Hooks;
}

export interface OraclePart<Table extends ParameterTable = ParameterTable> extends PolicyPart<Table, OracleHooks> {
  /** What it makes least. Only oracles that seek energy are a yardstick for the oracle gap. */
  readonly seeks: 'energy' | 'time';
}

export type AnyPart = PolicyPart | OraclePart;

/** Gives `create` the types of the part's own parameters. */
export function definePart<Table extends ParameterTable>(part: PolicyPart<Table>): PolicyPart {
  return part;
}

export function defineOracle<Table extends ParameterTable>(part: OraclePart<Table>): OraclePart {
  return { ...part, isIdeal: true };
}
