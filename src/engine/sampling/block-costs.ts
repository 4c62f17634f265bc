/** What one run of each block costs, as learnt from windows. */

import { group } from 'd3-array';
import { vectorOf } from './activity-vector.js';
import type { Window } from './windows.js';

/** A kind of frame's own cost for a block outweighs the general one once it has seen the block run this often. */
const TRUSTED_RUNS = 32;

/** The columns of a cost. The cycles of each further core follow, and then the activity, if it is learnt. */
export const enum Column {
  Operations,
  FastCycles,
  SlowCycles,
}
export const COLUMNS_A_CORE = 2;

interface Sums {
  readonly runs: Float64Array;
  readonly totals: Float64Array;
}

export class BlockCosts {
  readonly width: number;
  /** Where the first core's activity starts. */
  readonly activityColumn: number;
  private readonly general: Float64Array;
  private readonly byKind = new Map<string, Float64Array>();

  /** Frames of one kind, such as a type, stall and mispredict alike. The first frame is cold, and is a kind by itself. */
  constructor(
    private readonly blockOperations: Int32Array,
    windows: readonly Window[],
    private readonly types: readonly string[],
    private readonly learnsActivity: boolean,
  ) {
    const [{ cores }] = windows;
    this.activityColumn = Column.FastCycles + COLUMNS_A_CORE * cores.length;
    this.width = this.activityColumn + (learnsActivity ? vectorOf(cores[0].activity).length : 0);
    const warm = this.sumsOf(windows.filter(({ frame }) => frame > 0));
    this.general = this.means(warm, this.byOperations(warm), 0);
    for (const [kind, own] of group(windows, ({ frame }) => this.kindOf(frame)))
      this.byKind.set(kind, this.means(this.sumsOf(own), this.general, kind === '' ? 0 : TRUSTED_RUNS));
  }

  /** `pairs` are the number and the count of each block that ran. */
  costOf(frame: number, pairs: ArrayLike<number>): Float64Array {
    const { width } = this;
    const costs = this.byKind.get(this.kindOf(frame)) ?? this.general;
    const total = new Float64Array(width);
    for (let at = 0; at < pairs.length; at += 2) {
      const [row, count] = [pairs[at] * width, pairs[at + 1]];
      for (let column = 0; column < width; column++) total[column] += count * costs[row + column];
    }
    return total;
  }

  private kindOf(frame: number): string {
    return frame === 0 ? '' : `type ${this.types[frame]}`;
  }

  /** A window's activity is shared among its blocks by their operations. */
  private sumsOf(windows: readonly Window[]): Sums {
    const { width, activityColumn } = this;
    const runs = new Float64Array(this.blockOperations.length);
    const totals = new Float64Array(runs.length * width);
    for (const { blocks, counts, operations, cores } of windows) {
      const all = operations.reduce((sum, own) => sum + own, 0);
      const activity = this.learnsActivity ? vectorOf(cores[0].activity) : [];
      for (let entry = 0; entry < blocks.length; entry++) {
        const row = blocks[entry] * width;
        runs[blocks[entry]] += counts[entry];
        totals[row + Column.Operations] += operations[entry];
        for (let core = 0; core < cores.length; core++) {
          totals[row + COLUMNS_A_CORE * core + Column.FastCycles] += cores[core].fast[entry];
          totals[row + COLUMNS_A_CORE * core + Column.SlowCycles] += cores[core].slow[entry];
        }
        for (let at = 0; at < activity.length; at++)
          totals[row + activityColumn + at] += (activity[at] * operations[entry]) / all;
      }
    }
    return { runs, totals };
  }

  /** A block that no window saw costs what the mean operation does, for each of its own. */
  private byOperations({ totals }: Sums): Float64Array {
    const { width, blockOperations } = this;
    const all = new Float64Array(width);
    for (let at = 0; at < totals.length; at++) all[at % width] += totals[at];
    return totals.map(
      (_, at) => (blockOperations[Math.floor(at / width)] * all[at % width]) / (all[Column.Operations] || 1),
    );
  }

  /** Each block's mean, drawn towards `prior` as if that had been seen in `priorRuns` more runs. */
  private means({ runs, totals }: Sums, prior: Float64Array, priorRuns: number): Float64Array {
    return totals.map((total, at) => {
      const seen = runs[Math.floor(at / this.width)];
      return seen > 0 ? (total + priorRuns * prior[at]) / (seen + priorRuns) : prior[at];
    });
  }
}
