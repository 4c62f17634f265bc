/** What tune.json holds. */

import type { Application } from '../../policy/apply/application.js';
import type { Results, ResultsView } from '../../results/format.js';

export const TUNE_VERSION = 1;

/** What a policy came to on some of the frames, over all the workloads. */
export interface Score {
  readonly frames: number;
  readonly energyJ: number;
  readonly misses: number;
  readonly missRate: number;
  /** The rate of the workload that misses most, which is what the bound applies to. */
  readonly worstMissRate: number;
  /** What finishing the dropped frames would have added to the energy. The search charges it. */
  readonly unfinishedJ?: number;
  /** How late the missed frames were in all, with the dropped ones as if they had been finished. */
  readonly lateS?: number;
}

/** How near a setting comes to the bound on the searched frames. Each figure is that of the worst workload. */
export interface Margin {
  /** An upper confidence bound on its miss rate. */
  readonly missRateBound: number;
  /** Its miss rate in the stress run, and the bound on that. They are absent if it could not have won anyway. */
  readonly stressMissRate?: number;
  readonly stressMissRateBound?: number;
}

/** A trial's own figures are for all the frames, so `run` or `replay` gives them again. */
export interface Trial extends Score {
  readonly policy: string;
  readonly searched: Score;
  readonly heldOut?: Score;
  readonly margin?: Margin;
}

/** A part, or values of one of its parameters, that the search would otherwise have tried. */
export interface LeftOut {
  readonly part: string;
  readonly parameter?: string;
  /** Absent if the parameter was not searched at all. */
  readonly values?: readonly string[];
  /** Whether the table of power cannot price it, or the device's system does not have it. */
  readonly cause: 'unpriced' | 'absent';
  readonly reason: string;
}

/** The best setting and the defaults on all the frames, under another table of power or with other work. */
export interface Check {
  readonly name: string;
  readonly energyJ: number;
  readonly worstMissRate: number;
  readonly defaultsEnergyJ: number;
  readonly defaultsWorstMissRate: number;
}

/**
 * - `holds`: the best setting meets the bound on the held-out frames, and beats the defaults there or they break it.
 * - `defaults-are-best`: nothing that has the margin beat the defaults, which meet the bound.
 * - `no-gain-held-out`: the defaults meet the bound, and on the held-out frames at most a tenth of the gain is left.
 * - `misses-held-out`: the best setting breaks the bound on the held-out frames.
 * - `bound-not-met`: no setting met the bound on the searched frames. `best` is then only the one that came nearest.
 * - `unchecked`: no frames were held out.
 */
export type Verdict =
  'holds' | 'defaults-are-best' | 'no-gain-held-out' | 'misses-held-out' | 'bound-not-met' | 'unchecked';

export interface SearchedParameter {
  readonly part: string;
  readonly parameter: string;
  readonly default: string;
  readonly best: string;
  /** What the search could choose from. */
  readonly values: readonly string[];
}

/** The search for one of the policies that were named. */
export interface PolicyTuning {
  readonly policy: string;
  readonly verdict: Verdict;
  readonly best: Trial;
  readonly defaults: Trial;
  readonly parameters: readonly SearchedParameter[];
  readonly leftOut?: readonly LeftOut[];
  readonly trialCount: number;
  /** Whether every combination of the values was tried. */
  readonly isExhaustive: boolean;
  /** Settings that a part refused or failed on. They are no trials. */
  readonly refused?: { readonly count: number; readonly firstReason: string };
  /** In the order of trying. */
  readonly trials?: readonly Trial[];
}

export interface Tuning extends Pick<Results, 'modelVersion' | 'config' | 'parts' | 'workloads'> {
  readonly tuneVersion: number;
  /** These three are those of the first of `policies`. */
  readonly verdict: Verdict;
  readonly best: Trial;
  readonly defaults: Trial;
  /** Only for a setting that held on the held-out frames, and that the device's system has. */
  readonly apply?: Application;
  /** Reasons to doubt the best setting's figures. */
  readonly warnings?: readonly string[];
  /** On a device with idle states, the part of the energy of all the frames that waking cores took. */
  readonly wakeEnergyJ?: { readonly best: number; readonly defaults: number };
  /** On a device, if the best setting held. */
  readonly checks?: readonly Check[];
  /** By workload, the share that the stress run added to each frame's work. */
  readonly moreWork?: readonly number[];
  readonly maxMissRate: number;
  readonly heldOutShare: number;
  readonly seed: number;
  /** From the best. */
  readonly policies: readonly PolicyTuning[];
}

export interface Tuned {
  readonly tuning: Tuning;
  /** The best setting's ordinary results. */
  readonly results: ResultsView;
  /** The defaults' ordinary results. */
  readonly defaultResults?: ResultsView;
  /** The text of apply.sh, where there is something to apply. */
  readonly applyScript?: string;
}
