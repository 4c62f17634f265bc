/**
 * A local search over strategies, for runs in which streams disturb each other or heat caps the clocks. Each trial
 * is a whole run of the engine, so whatever is kept is a schedule that really ran.
 */

import { range, sum } from 'd3-array';
import { timeAt } from '../../workload/demands.js';
import { isBetterRun, type RunScore } from '../device/hooks.js';
import type { System } from '../device/system.js';
import { choicesFor } from './choices.js';
import { namedClustersOf } from './placement-costs.js';
import type { Means, Strategy } from './strategy.js';

/** The search ends after so many trials, or after the least number once it has used up its effort. */
const TRIALS = { least: 10, most: 100 } as const;
/** The effort is counted in priced steps, so that results do not depend on the host. A played frame counts as several. */
const MOST_STEPS = 1_500_000;
const STEPS_PER_FRAME = 20;
const MOST_REPAIRS = 4;
/** A repair stretches a missed frame by its overrun, within these limits. */
const REPAIR_STRETCH = { least: 1.15, most: 2 } as const;

const UNPLANNED: Strategy = { mixes: false, isUnplanned: true };

export interface Findings {
  readonly overruns: readonly Float32Array[];
  readonly surprises: number;
  readonly pricedSteps: number;
}

export interface Trial extends RunScore, Findings {
  readonly strategy: Strategy;
}

type Search<Result> = Generator<Strategy, Result, Trial>;

/** Gives each stream, the heaviest first, the cluster on which the busiest core then has the least to do. */
function balancedClusters(system: System): number[] {
  const { tasks, clusters } = system;
  const busyS = tasks.map(({ demands }) =>
    clusters.map(({ index, mostHz }) =>
      sum(demands[index].cycles, (_, frame) => timeAt(demands[index], frame, mostHz)),
    ),
  );
  const coresS = clusters.map(({ namedCpus }) => namedCpus.map(() => 0));
  const chosen: number[] = [];
  for (const stream of range(tasks.length).sort((a, b) => busyS[b][0] - busyS[a][0])) {
    const endS = (cluster: number): number => coresS[cluster][0] + busyS[stream][cluster];
    const [cluster] = namedClustersOf(system, tasks[stream])
      .map(({ index }) => index)
      .sort((a, b) => endS(a) - endS(b));
    coresS[cluster][0] = endS(cluster);
    coresS[cluster].sort((a, b) => a - b);
    chosen[stream] = cluster;
  }
  return chosen;
}

/** Slower frames before a missed one may have held it up, so the frame before is stretched too. */
function repairsAfter({ strategy, overruns }: Trial): Float32Array[] {
  const { least, most } = REPAIR_STRETCH;
  return overruns.map((own, stream) =>
    own.map((overrun, frame) => {
      const stretch = overrun > 0 ? Math.min(Math.max(overrun, least), most) : own[frame + 1] > 0 ? least : 1;
      return stretch * (strategy.repairs?.[stream][frame] ?? 1);
    }),
  );
}

function keyOf(strategy: Strategy): string {
  return JSON.stringify(strategy, Object.keys(strategy).sort());
}

class StrategySearch {
  private trials = 0;
  private steps = 0;
  private readonly frames: number;
  private readonly tried = new Map<string, Trial>();
  private readonly repaired = new Set<Trial>();

  constructor(
    private readonly system: System,
    private readonly means: Means,
    private readonly first: Trial,
  ) {
    this.frames = sum(system.tasks, ({ demands }) => demands[0].cycles.length);
    this.record(first);
  }

  *run(): Search<void> {
    const { first, system, means } = this;
    const { mixes } = means;
    const isShared = system.tasks.length > 1;
    const floors = system.clusters.map(({ points }) => points.length - 1);
    const clusters = system.namedClusters.length > 1 ? balancedClusters(system) : undefined;
    const seeds: Strategy[] = [
      { mixes: false, clusters, isEarliestFirst: isShared || undefined },
      { mixes: false, isScheduled: true, floors },
      ...(isShared ? [{ mixes, clusters, floors }] : []),
    ];
    yield* this.trial(UNPLANNED);
    const starts = [first];
    for (const strategy of seeds) starts.push(yield* this.trial(strategy));
    for (const start of starts.sort((a, b) => a.misses - b.misses || a.energyJ - b.energyJ)) yield* this.descend(start);
  }

  private get isSpent(): boolean {
    return this.trials >= TRIALS.most || (this.trials >= TRIALS.least && this.steps > MOST_STEPS);
  }

  private record(trial: Trial): Trial {
    this.trials++;
    this.steps += trial.pricedSteps + STEPS_PER_FRAME * this.frames;
    if (!trial.strategy.repairs) this.tried.set(keyOf(trial.strategy), trial);
    return trial;
  }

  private *trial(strategy: Strategy): Search<Trial> {
    return (!strategy.repairs && this.tried.get(keyOf(strategy))) || this.record(yield strategy);
  }

  /** Coordinate descent. Repairs fit only the strategy whose misses they came from, so they follow each pass. */
  private *descend(start: Trial): Search<void> {
    const isHot = [...this.tried.values()].some(({ isThrottled }) => isThrottled);
    const choices = choicesFor(this.system, this.means, isHot ? this.first.energyJ / this.frames : undefined);
    let best = start;
    for (let before: Trial | undefined; best !== before; ) {
      before = best;
      for (const neighbours of choices) {
        const centre = best;
        for (const change of neighbours(centre.strategy, centre.misses > 0)) {
          if (this.isSpent) return;
          const trial = yield* this.trial({ ...centre.strategy, ...change });
          if (isBetterRun(trial, best)) best = trial;
        }
      }
      yield* this.repair(best);
    }
  }

  private *repair(start: Trial): Search<void> {
    if (this.repaired.has(start)) return;
    this.repaired.add(start);
    for (let [trial, round] = [start, 0]; round < MOST_REPAIRS && trial.misses > 0 && !this.isSpent; round++)
      trial = yield* this.trial({ ...trial.strategy, givesUp: false, repairs: repairsAfter(trial) });
  }
}

/** One stream that ran as planned on a cool device needs no search. If it missed frames, top clocks get one trial. */
export function* searchStrategies(system: System, means: Means, first: Trial): Search<void> {
  if (system.tasks.length > 1 || first.isThrottled || first.surprises > 0)
    yield* new StrategySearch(system, means, first).run();
  else if (first.misses > 0) yield UNPLANNED;
}
