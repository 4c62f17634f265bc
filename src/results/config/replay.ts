import type { Deadline } from '../../engine/deadline.js';
import type { Device } from '../../machine/devices/schema.js';
import type { OppTable } from '../../machine/opp-table.js';
import type { Target } from '../../machine/target.js';
import type { FixedDeadline } from './fixed-deadlines.js';
import type { Study } from './study.js';
import type { Thresholds } from './thresholds.js';

/** What results keep of a replay's request. Files appear by name alone. */
export interface ReplayConfig {
  readonly name: string;
  /** Where the logs' deadlines differ, each has its own. The replay's is then the first's, under a name that lists all. */
  readonly workloads: readonly { readonly name: string; readonly frames: number; readonly deadline?: Deadline }[];
  readonly policies: readonly string[];
  readonly machine: OppTable | Device;
  /** Whether the logs run at the same time. */
  readonly concurrent?: boolean;
  readonly deadline: Deadline;
  readonly fixedDeadlines?: readonly FixedDeadline[];
  readonly maxMissRate?: number;
  readonly thresholds?: Thresholds;
  /** The files, and how they were read. What was read is in `machine`, and in each workload's digest. */
  readonly replay: {
    readonly file: string;
    /** Further logs, each of which is a workload. */
    readonly moreFiles?: readonly string[];
    /** There is either a table of operating points or a device. */
    readonly opp?: string;
    readonly device?: string;
    readonly systemHas?: readonly string[];
    readonly systemLacks?: readonly string[];
    readonly startOn?: string;
    readonly measuredOn?: string;
    readonly workScale?: number;
    readonly duration?: string;
    /** What results call the frames, in place of the file's name. */
    readonly name?: string;
    readonly measuredAt?: string;
    readonly column?: string;
    readonly unit?: string;
    readonly hint?: string;
    readonly ignore?: readonly string[];
    readonly where?: readonly string[];
    readonly decimal?: 'point' | 'comma';
    readonly idlePower?: string;
    readonly switchLatency?: string;
    readonly batteryVoltage?: string;
    readonly powerCoefficient?: string;
    readonly frequencies?: string;
    readonly frames?: number;
  };
}

export function isReplay(config: Study | ReplayConfig): config is ReplayConfig {
  return 'replay' in config;
}

/** Returns undefined for a replay, which has none of the keys that are particular to a simulated study. */
export function studyIn(config: Study | ReplayConfig): Study | undefined {
  return isReplay(config) ? undefined : config;
}

/** The deadline of all the workloads, or of each where they differ. */
export function deadlinesOf(config: Study | ReplayConfig): Deadline | Deadline[] {
  const own = isReplay(config) ? config.workloads.flatMap(({ deadline }) => deadline ?? []) : [];
  return own.length > 0 ? own : config.deadline;
}

/** What the policies ran on. */
export function targetOf(config: Study | ReplayConfig): Target {
  return studyIn(config)?.device ?? config.machine;
}
