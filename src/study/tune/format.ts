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
}

/** A trial's own figures are for all the frames, so `run` or `replay` gives them again. */
export interface Trial extends Score {
  readonly policy: string;
  readonly searched: Score;
  readonly heldOut?: Score;
}

/**
 * - `holds`: the best setting meets the bound on the held-out frames, and there it beats the defaults too.
 * - `defaults-are-best`: nothing beat the defaults, which meet the bound.
 * - `no-gain-held-out`: on the held-out frames, the defaults meet the bound, and at most a tenth of the gain is left.
 * - `misses-held-out`: the best setting breaks the bound on the held-out frames.
 * - `bound-not-met`: no setting met the bound on the searched frames. The best is the one that came nearest.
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
  readonly apply?: Application;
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
  /** The text of apply.sh, where there is something to apply. */
  readonly applyScript?: string;
}
