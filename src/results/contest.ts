/** How policies are held against each other: by a bound on misses, then by energy, and again under other assumptions. */

import { least, max, sum } from 'd3-array';
import { maxMissRateOf } from './config/miss-bound.js';
import { timeWithDroppedWorkS } from './dropped-work.js';
import type { ResultsView, RunView } from './format.js';
import { type Standing, shareOf, standingsOf } from './standings.js';

/** Reports give energy to a tenth of a percent, so a smaller lead is none even where nothing is estimated. */
const LEAST_LEAD = 0.001;

/** The standings of the policies that ran under one other assumption, such as more work. */
export interface Scenario {
  readonly name: string;
  readonly standings: ReadonlyMap<string, Standing>;
}

function scenarioOf(runs: readonly RunView[], name: string): Scenario {
  const varied = runs.flatMap((run) => {
    const variant = run.variants?.find((one) => one.name === name);
    if (!variant) return [];
    const { energyJ, unfinishedJ, misses } = variant;
    return [
      { ...run, summary: { ...run.summary, energyJ, unfinishedJ, misses, missRate: misses / run.summary.frames } },
    ];
  });
  return { name, standings: new Map(standingsOf(varied).map((standing) => [standing.policy, standing])) };
}

export class Contest {
  readonly maxMissRate: number;
  /** The largest error in cycles that a sampled run found in itself, or 0 if nothing was sampled. */
  readonly samplingError: number;
  readonly scenarios: readonly Scenario[];
  private readonly dropsLateFrames: boolean;

  constructor({ config, runs }: Pick<ResultsView, 'config' | 'runs'>) {
    this.maxMissRate = maxMissRateOf(config);
    this.samplingError = max(runs, ({ estimate }) => estimate?.totalError) ?? 0;
    this.dropsLateFrames = config.deadline.late === 'drop';
    const names = new Set(runs.flatMap(({ variants = [] }) => variants.map(({ name }) => name)));
    this.scenarios = [...names].map((name) => scenarioOf(runs, name));
  }

  readonly meetsBound = ({ worstMissRate }: Standing): boolean => worstMissRate <= this.maxMissRate;

  /** The share of the other's cost that a policy saves. */
  leadOf(ours: Standing, other: Standing): number {
    return 1 - shareOf(ours.relativeCost, other.relativeCost);
  }

  isCheaper(ours: Standing, other: Standing): boolean {
    return this.leadOf(ours, other) > Math.max(this.samplingError, LEAST_LEAD);
  }

  /** Outside the bound the policy with fewer misses is better, whatever it spends. */
  beats(ours: Standing, other: Standing): boolean {
    const areAlike = (this.meetsBound(ours) && this.meetsBound(other)) || ours.worstMissRate === other.worstMissRate;
    return areAlike ? this.isCheaper(ours, other) : ours.worstMissRate < other.worstMissRate;
  }

  /** The scenarios in which both policies ran, and the first does not beat the second. */
  reversalsOf({ policy }: Standing, other: Standing): Scenario[] {
    return this.scenarios.filter(({ standings }) => {
      const [ours, theirs] = [standings.get(policy), standings.get(other.policy)];
      return ours && theirs && !this.beats(ours, theirs);
    });
  }

  /** The policies that meet the bound, the cheapest first. */
  withinBound(standings: readonly Standing[]): Standing[] {
    return standings.filter(this.meetsBound).sort((a, b) => a.relativeCost - b.relativeCost);
  }

  /** Orders by misses, and then by how late the frames were. */
  readonly compareLateness = (a: Standing, b: Standing): number => {
    const by = (measure: (run: RunView) => number | undefined): number => {
      const [ours, other] = [sum(a.runs, measure), sum(b.runs, measure)];
      return Math.abs(ours - other) > LEAST_LEAD * Math.abs(other) ? ours - other : 0;
    };
    return (
      a.worstMissRate - b.worstMissRate ||
      a.missRate - b.missRate ||
      by(({ summary: { latenessS } }) => latenessS && latenessS.p50 + latenessS.p95 + latenessS.max) ||
      // A dropped frame has no lateness, so the time that it would have taken stands for that.
      (this.dropsLateFrames ? by(({ summary }) => timeWithDroppedWorkS(summary)) : 0)
    );
  };

  leastLate(standings: readonly Standing[]): Standing | undefined {
    return least(
      standings,
      (a: Standing, b: Standing) => this.compareLateness(a, b) || a.relativeCost - b.relativeCost,
    );
  }
}
