/** The interface that every policy part implements. */

import type { ControllerFactory } from '../core/controller.js';
import type { SchemeFactory } from '../core/issue/scheme.js';
import type { PartitionControls } from '../core/partitions/controls.js';
import type { QueueDesign } from '../energy/queue-circuits.js';
import type { HintPlanner } from '../guest/flow-graph.js';
import type { Clock } from '../machine/clock.js';
import type { Device } from '../machine/devices/schema.js';
import type { Frequencies } from '../machine/frequencies.js';
import type { Resources } from '../machine/resources.js';
import type { Machine, WindowLevel } from '../machine/schema.js';
import type { Target } from '../machine/target.js';
import type { Demands } from '../workload/demands.js';
import type { Timing } from '../workload/timing.js';
import type { Step } from './apply/steps.js';
import type { DeviceContext, DeviceHooks } from './device/hooks.js';
import type { Cost } from './efficient-costs.js';
import type { ParameterTable, Setting, ValuesOf } from './parameters.js';

/** What is known of a frame before it runs. */
export interface FrameInfo {
  readonly index: number;
  readonly type: string;
  /** The compressed size, which a decoder knows before it starts. */
  readonly bytes?: number;
  /** The time from now until the frame's deadline, leaving the buffer untouched. */
  readonly deadlineS: number;
  /** How much longer the buffer lets the frame take before it is late. */
  readonly graceS: number;
  /** How long frames may take on average, to keep up with their arrivals. */
  readonly paceS: number;
  /** How long the frame has waited for earlier frames, and how long the processor was idle before it. */
  readonly waitS: number;
  readonly idleS: number;
  /** On a device: where the frame runs unless a part chooses otherwise. */
  readonly cluster?: string;
  /** On a device: the time that waking that core and moving to it take. `deadlineS` is what is left after it. */
  readonly startDelayS?: number;
}

export interface FrameProgress {
  readonly elapsedS: number;
  readonly cycles: number;
  readonly frequencyHz: number;
  readonly cluster?: string;
}

/** A timer fires if the frame is still running `atS` after its start. */
export interface Timer {
  readonly atS: number;
  fire(progress: FrameProgress): FrequencyRequest | undefined;
}

/** A frequency to run at, and a timer for the next decision. */
export interface FrequencyRequest {
  /** The frequency wanted, which is rounded up to one that the machine has. */
  readonly frequencyHz?: number;
  /** On a device, the cluster to run on. The scheduler then leaves the frame there. */
  readonly cluster?: string;
  readonly timer?: Timer;
}

/** How to run a frame. What no part sets stays at the machine's full size and top frequency. */
export interface FramePlan extends FrequencyRequest {
  readonly configuration?: Resources;
  /** The IPC expected of `configuration`, for the part that chooses the frequency. */
  readonly expectedIpc?: number;
  /** Keeps the whole configuration on for this frame, whatever controllers the policy has. */
  readonly suspendControllers?: boolean;
  /** Runs at the machine's boost clock. */
  readonly isBoosted?: boolean;
  /** One window level to stay at, or several to move between as L2 misses come and go. */
  readonly levels?: readonly WindowLevel[];
  readonly runsAhead?: boolean;
  /** A name for this way of running. Results give the time in each mode, and a change inside a frame costs a halt. */
  readonly mode?: string;
}

/** What a frame took, on any executor. Where there is no core, an instruction is a cycle of work. */
export interface Outcome {
  readonly frequencyHz: number;
  readonly instructions: number;
  readonly cycles: number;
  readonly ipc: number;
  readonly timeS: number;
  /** The energy over the frame's period, idling included. */
  readonly energyJ: number;
  readonly busyPowerW: number;
  /** In a replay, the part of `timeS` that no clock shortens. */
  readonly memoryS?: number;
  /** On a device, the cluster that did most of the frame. `energyJ` there covers no idling, which is yet to come. */
  readonly cluster?: string;
  /** Whether the frame was abandoned at its deadline, so that the figures cover only a part of it. */
  readonly isDropped?: boolean;
}

/** What a frame took on the simulated core. */
export interface FrameOutcome extends Outcome {
  readonly configuration: Resources;
}

/** What to multiply an outcome's work by. How much of a dropped frame was left is unknown, so it is taken as half. */
export function workScale({ isDropped }: Outcome): number {
  return isDropped ? 2 : 1;
}

/** Asks for one frame of each type to be run on each configuration, before the measured frames. */
export interface ProfileRequest {
  readonly configurations: readonly Resources[];
  /** The frequency to profile at, which is the top frequency if left out. */
  readonly frequencyHz?: number;
  /** Holds each profile back until its frame has run, so that it tells nothing of the future. The very first frame is
   * then profiled too, since it is all that there is to go by at the second. */
  readonly isOfThePast?: boolean;
  receive(type: string, outcomes: readonly TrialRun[]): void;
}

export interface IntervalSample {
  readonly timeS: number;
  /** The L2 demand misses, of code and data, per thousand operations. */
  readonly l2MissesPerThousand: number;
}

/** Decides at intervals of so many operations, which run on from one frame into the next. */
export interface IntervalControl {
  readonly instructions: number;
  /** Returns the plan for the next interval. The plan takes effect only if its `mode` differs from the current one. */
  afterInterval(sample: IntervalSample): FramePlan;
}

/** A design of issue logic: how it holds operations up, and what it is built from. */
export interface IssueLogic {
  readonly scheme: SchemeFactory;
  readonly design: QueueDesign;
  /** Makes the compiler pass that the design needs, afresh for each run of the guest. */
  planHints?(): HintPlanner;
}

/** The hooks that only built-in parts may give. */
interface HardwareHooks extends PartitionControls {
  readonly issueLogic?: IssueLogic;
}

export interface PolicyHooks<Of extends Outcome = FrameOutcome> extends HardwareHooks {
  readonly intervals?: IntervalControl;
  readonly profile?: ProfileRequest;
  /** `plan` holds what earlier parts have decided. Parts that choose the configuration come first. */
  beforeFrame?(frame: FrameInfo, plan: FramePlan): FramePlan | undefined;
  /** Makes the controller that is called each period inside a frame. */
  readonly duringFrame?: ControllerFactory;
  afterFrame?(frame: FrameInfo, outcome: Of): void;
}

/** A frame that was run to see what it would take. */
export interface TrialRun extends FrameOutcome {
  /** The energy of the same cycles and activity at another frequency. */
  energyAt(frequencyHz: number): number;
}

/** Runs the coming frame on trial. Only oracles are given one. */
export type Foresight = (plan: FramePlan) => TrialRun;

/** Ways to run the whole workload on trial. Only oracles are given them. */
export interface OfflineProfile {
  readonly timing: Timing;
  readonly warmupFrames: number;
  /** In a replay, what every frame demands. */
  readonly demands?: Demands;
  /** The time of each interval of so many operations. */
  timeIntervals(plan: FramePlan, instructions: number): Promise<number[]>;
  /** Visits the frames after the warm-up in order, with what each would take at each frequency. */
  eachFrameCosts(frequenciesHz: readonly number[], visit: (costs: readonly Cost[]) => void): Promise<void>;
}

export interface OracleHooks extends PolicyHooks {
  /** Takes the offline profile. It is called once, before the run. */
  profileOffline?(profile: OfflineProfile): Promise<void>;
  foresee?(frame: FrameInfo, runTrial: Foresight): FramePlan;
}

/** What a part takes charge of. Two parts of a policy cannot share one. */
export const KNOBS = [
  'configuration',
  'frequency',
  'window',
  'units',
  'issue',
  'clusters',
  'domains',
  'front-end',
  'placement',
  'clamps',
  'idle',
] as const;
export type Knob = (typeof KNOBS)[number];

export interface ClusterInfo {
  readonly name: string;
  readonly clock: Frequencies;
  /** The work in a cycle, relative to the other clusters. */
  readonly capacity: number;
  readonly count: number;
}

/** What a part that also works in a replay may rely on. */
export interface ClockContext<Values> {
  readonly machine: Target;
  readonly clock: Frequencies;
  /** On a device, its clusters. `clock` then has the frequencies of them all. */
  readonly clusters?: readonly ClusterInfo[];
  readonly parameters: Values;
  /** The part of the policy that varies the frequency, if one does. */
  readonly frequencyPart?: string;
}

export interface PartContext<Values> extends ClockContext<Values> {
  readonly machine: Machine;
  readonly clock: Clock;
}

/** What a part reacts to: the frames' deadline, or only the load that their period makes. */
export type Reaction = 'deadline' | 'load';

/**
 * What shared code may use a part for, in place of knowing its name.
 *
 * - `baseline` saves nothing, so savings are measured against it.
 * - `deadline-reference` can set a deadline by its slowest frame, as the basis `slowest-NAME-frame`.
 * - `dependence-probe` has the machine's own timing, and measures the dependences between operations.
 * - The `default-` roles are what a device has where a policy names nothing else.
 */
export type Role =
  'baseline' | 'deadline-reference' | 'dependence-probe' | `default-${'placement' | 'idle' | 'governor'}`;

/** What a run costs to simulate: how often the guest is traced, and how often the core runs each frame. */
export interface Effort {
  readonly traces: number;
  readonly passes: number;
}

/** A short name for parts that go together. */
export interface Alias {
  readonly name: string;
  readonly parts: readonly AnyPart[];
  readonly roles?: readonly Role[];
}

interface PartBasics<Table> {
  readonly name: string;
  readonly description?: string;
  readonly controls?: readonly Knob[];
  readonly parameters?: Table;
  /** Whether the part controls the frequency only to keep it where it is. */
  readonly fixesFrequency?: boolean;
  /** A built-in part that leaves this out runs its frames alike under any deadline and period. */
  readonly reactsTo?: Reaction;
  readonly roles?: readonly Role[];
  /** The cost of simulating the part, one trace and one pass if left out. It orders the jobs, and touches no result. */
  effort?(machine: Machine, parameters: ValuesOf<Table>): Effort;
  /** Whether the part acts through a governor, so that a policy with none gets the default. */
  readonly needsGovernor?: boolean;
  /** Settings that the real thing has and this part lacks, which are refused by name. */
  readonly unmodelled?: readonly string[];
  /** Whether a real system has the part as a setting, or the application must be changed for it, as is the default. */
  readonly deployment?: 'setting' | 'application';
  /** For a setting: what has to be set on Linux. */
  steps?(setting: Setting<ValuesOf<Table>>): Step[];
  /** Lets `tune` add the part to a Linux governor on a device: once for each list of `key=value` settings returned. */
  companions?(device: Device): string[][];
  /** Marks a bound that no hardware could reach, which reports never recommend. */
  readonly isIdeal?: boolean;
}

export interface PolicyPart<Table extends ParameterTable = ParameterTable, Hooks = PolicyHooks>
  extends PartBasics<Table> {
  create(context: PartContext<ValuesOf<Table>>): Hooks;
}

/** A part that can do without a core, and so works in a replay too. */
export interface ClockPart<Table extends ParameterTable = ParameterTable, Hooks = PolicyHooks<Outcome>>
  extends PartBasics<Table> {
  readonly needsCore: false;
  create(context: ClockContext<ValuesOf<Table>>): Hooks;
  /** Takes the place of `create` on a device. Without it, `create` is called for each stream and each cluster. */
  onDevice?(context: DeviceContext<ValuesOf<Table>>): DeviceHooks;
  /** Whether `create` is called only once for each stream, with all the clusters. */
  readonly spansClusters?: boolean;
}

interface Foreseeing {
  /** What the oracle minimises. Only oracles that seek energy are a reference for the oracle gap. */
  readonly seeks: 'energy' | 'time';
}

export type OraclePart<Table extends ParameterTable = ParameterTable> = PolicyPart<Table, OracleHooks> & Foreseeing;
export type ClockOracle<Table extends ParameterTable = ParameterTable> = ClockPart<Table, OracleHooks> & Foreseeing;
export type AnyPart = PolicyPart | ClockPart | OraclePart | ClockOracle;

/** Gives `create` the types of the part's own parameters. */
export function definePart<Table extends ParameterTable>(part: PolicyPart<Table>): PolicyPart {
  return part;
}

export function defineClockPart<Table extends ParameterTable>(part: Omit<ClockPart<Table>, 'needsCore'>): ClockPart {
  return { ...part, needsCore: false };
}

export function defineOracle<Table extends ParameterTable>(part: OraclePart<Table>): OraclePart {
  return { ...part, isIdeal: true };
}

export function defineClockOracle<Table extends ParameterTable>(
  part: Omit<ClockOracle<Table>, 'needsCore'>,
): ClockOracle {
  return { ...part, needsCore: false, isIdeal: true };
}
