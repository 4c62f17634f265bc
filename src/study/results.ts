/** The contents of results.json. Nothing in it depends on the host, the date or the number of jobs. */

import type { Metric } from '../config/figures.js';
import type { Study } from '../config/study.js';
import type { SettingValue } from '../config/sweeps.js';
import type { ByUnit } from '../energy/model.js';
import type { Resources } from '../machine/resources.js';
import type { InputDescription } from '../workload/workload.js';

export const FORMAT_VERSION = 1;
/** Raised whenever the same study would give other numbers. */
export const MODEL_VERSION = 1;

/** What was powered, averaged over busy cycles. */
interface MeanResources {
  readonly meanWindow: number;
  readonly meanAlus: number;
  readonly meanFpus: number;
}

interface Work {
  readonly instructions: number;
  readonly cycles: number;
  /** Busy time. */
  readonly timeS: number;
  readonly energyJ: number;
}

export interface MeasuredFrame extends Work, MeanResources {
  readonly type: string;
  /** The compressed size, for a decoder. */
  readonly bytes?: number;
  readonly frequencyHz: number;
  /** What the policy chose before the frame. Controllers work below it. */
  readonly configuration: Resources;
}

export interface FrameResult extends MeasuredFrame {
  readonly deadlineS: number;
  readonly missed: boolean;
}

/** Each is present where the machine and the policy have such a thing. Times leave out the halts between modes. */
export interface Residency {
  readonly timeAtLevelS?: Readonly<Record<string, number>>;
  readonly levelSwitches?: number;
  readonly timeInModeS?: Readonly<Record<string, number>>;
  readonly modeSwitches?: number;
  readonly runaheadEpisodes?: number;
}

export interface RunSummary extends Work, MeanResources, Residency {
  /** Both leave idling out. The energy-delay product is that energy times the busy time. */
  readonly meanPowerW: number;
  readonly edpJs: number;
  readonly frames: number;
  readonly ipc: number;
  readonly energyByUnitJ: ByUnit;
  readonly misses: number;
  readonly missRate: number;
  /** Energy over that of the workload's oracle, less one. Absent when the study has no oracle. */
  readonly oracleGap?: number;
}

/** Spent before the measured frames, and not part of the summary. */
export interface ProfilingCost {
  readonly frames: number;
  readonly timeS: number;
  readonly energyJ: number;
}

/** The inside of one frame, in slices of equal time. Only what changed in it is present, as its mean in each slice. */
export interface FrameTrace {
  readonly frame: number;
  readonly sliceS: number;
  readonly frequencyHz?: readonly number[];
  readonly windowEntries?: readonly number[];
  readonly alus?: readonly number[];
  readonly fpus?: readonly number[];
}

export interface RunResult {
  readonly workload: string;
  readonly policy: string;
  readonly machine: string;
  readonly summary: RunSummary;
  readonly profiling?: ProfilingCost;
  readonly trace?: FrameTrace;
  readonly frames: readonly FrameResult[];
}

export interface WorkloadResult {
  readonly name: string;
  readonly input: InputDescription;
  /** Fewer than `requestedFrames` when the input was too short. */
  readonly frames: number;
  readonly requestedFrames: number;
  readonly periodS: number;
  readonly deadlineS: number;
  /** The policy that gaps are measured from: the study's oracle that spent least on this workload. */
  readonly oracle?: string;
}

export interface Outcomes {
  readonly workloads: readonly WorkloadResult[];
  readonly runs: readonly RunResult[];
}

export interface SweepResult {
  readonly name: string;
  readonly vary: readonly string[];
  readonly points: readonly (Outcomes & { readonly value: SettingValue })[];
}

export interface FigureResult {
  readonly label: string;
  readonly metric: Metric;
  readonly published?: number;
  /** Absent when the study was run without a policy or a workload that the figure needs. */
  readonly ours?: number;
}

export interface Results extends Outcomes {
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly modelVersion: number;
  /** The input appears by its file name alone. */
  readonly config: Study;
  readonly parts?: readonly { readonly file: string; readonly sha256: string }[];
  readonly sweeps?: readonly SweepResult[];
  readonly figures?: readonly FigureResult[];
}
