/**
 * A seeded search of a grid, for a cost that is full of steps and plateaus. A small grid is tried whole. A larger one
 * is sampled at random, the best points are then bred and mutated, and last the winner loses the changes it can spare.
 */

import { cross, range, sum } from 'd3-array';
import { Random } from '../../workload/clips/random.js';
import type { Dimension, Point } from './space.js';

/** The points of a batch may run at once. Its size is fixed, so that the threads at hand change no result. */
const BATCH = 8;
const RANDOM_SHARE = 0.3;
/** At most this share of the trials is kept for putting parameters back to their defaults. */
const MOST_SIMPLIFYING_SHARE = 0.1;
/** Parents come from this many of the best points at first, and from fewer as the trials run out. */
const MOST_PARENTS = 64;
const FEWEST_PARENTS = 4;
/** Cheap points just beyond the bound often lie near cheap ones within it, so some batches breed from those too. */
const LENIENT_SHARE = 0.4;
/** Only this many of the best points can be parents, which keeps a long search's sorting short. */
const POPULATION = 1000;
/** A search gives up on finding a new point after this many draws. */
const MOST_DRAWS = 200;
/** Refused points are not trials, but there may be only this many of them for each trial. */
const MOST_REFUSALS_A_TRIAL = 4;

export interface Problem<Outcome> {
  readonly dimensions: readonly Pick<Dimension, 'values' | 'defaultIndex'>[];
  /** A point that cannot run has no outcome. The first call has the defaults alone, which must run. */
  evaluate(points: readonly Point[]): Promise<(Outcome | undefined)[]>;
  /** Negative if the first is the better. A `leniency` from 0 to 1 loosens the problem's bound, if it has one. */
  compare(a: Outcome, b: Outcome, leniency: number): number;
}

export interface Tried<Outcome> {
  readonly point: Point;
  readonly outcome: Outcome;
}

/** Points from the best, in groups of equal outcome. */
type Ranking = readonly (readonly Point[])[];

export interface Found<Outcome> {
  /** In the order of trying, from the defaults. */
  readonly tried: readonly Tried<Outcome>[];
  readonly best: Tried<Outcome>;
  readonly isExhaustive: boolean;
}

class Search<Outcome> {
  private readonly tried: Tried<Outcome>[] = [];
  /** From the best. */
  private readonly ranked: Tried<Outcome>[] = [];
  private readonly seen = new Set<string>();
  private readonly defaults: Point;
  private readonly sizes: readonly number[];

  constructor(
    private readonly problem: Problem<Outcome>,
    private readonly trials: number,
    private readonly random: Random,
  ) {
    this.defaults = problem.dimensions.map(({ defaultIndex }) => defaultIndex);
    this.sizes = problem.dimensions.map(({ values }) => values.length);
  }

  async run(): Promise<Found<Outcome>> {
    const { trials, sizes } = this;
    const isExhaustive = sizes.reduce((product, size) => product * size, 1) <= trials;
    await this.tryAll([this.defaults].filter((point) => this.claim(point)));
    if (isExhaustive) {
      const grid = sizes.reduce<Point[]>(
        (points, size) => cross(points, range(size), (point, index) => [...point, index]),
        [[]],
      );
      const others = grid.filter((point) => this.claim(point));
      for (const start of range(0, others.length, BATCH)) await this.tryAll(others.slice(start, start + BATCH));
    } else {
      const kept = Math.min(2 * sizes.length, Math.floor(MOST_SIMPLIFYING_SHARE * trials));
      await this.drawUntil(Math.ceil(RANDOM_SHARE * trials), () => this.randomPoint());
      await this.drawUntil(trials - kept, (ranking) => this.offspring(ranking));
      // What simplifying leaves of the trials goes to breeding, whose winner may again have changes to spare.
      for (let before = 0; this.tried.length > before; ) {
        await this.simplify();
        before = this.tried.length;
        await this.drawUntil(Math.min(before + 1, trials), (ranking) => this.offspring(ranking));
      }
    }
    return { tried: this.tried, best: this.ranked[0], isExhaustive };
  }

  /** Whether the point is new. It is not after this. */
  private claim(point: Point): boolean {
    const key = point.join();
    return !this.seen.has(key) && Boolean(this.seen.add(key));
  }

  private changesIn({ point }: Tried<Outcome>): number {
    return sum(point, (index, axis) => Number(index !== this.defaults[axis]));
  }

  private async tryAll(points: readonly Point[]): Promise<void> {
    const outcomes = await this.problem.evaluate(points);
    for (const [index, outcome] of outcomes.entries()) {
      if (outcome === undefined) continue;
      const one = { point: points[index], outcome };
      this.tried.push(one);
      this.ranked.push(one);
    }
    this.ranked.sort((a, b) => this.problem.compare(a.outcome, b.outcome, 0) || this.changesIn(a) - this.changesIn(b));
    this.ranked.splice(POPULATION);
  }

  private async drawUntil(trials: number, draw: (ranking: Ranking) => Point): Promise<void> {
    while (this.tried.length < trials && this.seen.size - this.tried.length < MOST_REFUSALS_A_TRIAL * this.trials) {
      const ranking = this.ranking(this.random.chance(LENIENT_SHARE) ? this.random.fraction() : 0);
      const batch: Point[] = [];
      const wanted = Math.min(BATCH, trials - this.tried.length);
      for (let draws = 0; batch.length < wanted && draws < MOST_DRAWS; draws++) {
        const point = draw(ranking);
        if (this.claim(point)) batch.push(point);
      }
      if (batch.length === 0) return;
      await this.tryAll(batch);
    }
  }

  private anyIndex(axis: number): number {
    return this.random.integerWithin([0, this.sizes[axis] - 1]);
  }

  /** Defaults are sensible as a rule, so some points leave few of them, and some leave all. */
  private randomPoint(): Point {
    const share = this.random.within([1 / this.sizes.length, 1]);
    return this.defaults.map((index, axis) => (this.random.chance(share) ? this.anyIndex(axis) : index));
  }

  /** Points of equal outcome share a place, or a plateau would crowd out every other parent. */
  private ranking(leniency: number): Ranking {
    const compare = (a: Tried<Outcome>, b: Tried<Outcome>): number =>
      this.problem.compare(a.outcome, b.outcome, leniency);
    const sorted = this.ranked.toSorted(compare);
    const places: Point[][] = [];
    for (const [index, one] of sorted.entries()) {
      if (index === 0 || compare(sorted[index - 1], one) !== 0) places.push([]);
      places[places.length - 1].push(one.point);
    }
    return places;
  }

  private parent(ranking: Ranking): Point {
    const { random } = this;
    const left = 1 - this.tried.length / this.trials;
    const most = FEWEST_PARENTS + Math.min(MOST_PARENTS, this.trials / BATCH) * left * left;
    const place = Math.floor(most * random.fraction() * random.fraction());
    return random.pick(ranking[Math.min(place, ranking.length - 1)]);
  }

  private offspring(ranking: Ranking): Point {
    const { random, sizes } = this;
    const [first, second] = [this.parent(ranking), this.parent(ranking)];
    const isCrossed = random.chance(0.25);
    const point = first.map((index, axis) => (isCrossed && random.chance(0.5) ? second[axis] : index));
    do {
      const axis = random.integerWithin([0, sizes.length - 1]);
      point[axis] = this.mutated(point[axis], axis);
    } while (random.chance(0.5));
    return point;
  }

  /** Mostly a step, which is more often short than long. */
  private mutated(index: number, axis: number): number {
    const { random } = this;
    if (random.chance(0.25)) return this.anyIndex(axis);
    if (random.chance(0.15)) return this.defaults[axis];
    const size = this.sizes[axis];
    const step = 1 + Math.floor((size / 3) * random.fraction() * random.fraction() * random.fraction());
    return Math.min(Math.max(index + (random.chance(0.5) ? step : -step), 0), size - 1);
  }

  private async simplify(): Promise<void> {
    for (const [axis, index] of this.defaults.entries()) {
      const point = this.ranked[0].point.with(axis, index);
      if (this.tried.length < this.trials && this.claim(point)) await this.tryAll([point]);
    }
  }
}

/** Tries at most `trials` points. Of equally good ones, the best is that with the fewest changes from the defaults. */
export function search<Outcome>(problem: Problem<Outcome>, trials: number, seed: number): Promise<Found<Outcome>> {
  return new Search(problem, trials, new Random(seed)).run();
}
