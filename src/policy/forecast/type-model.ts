/** What is known of one type of frame. Work, sizes and errors are all logarithms, so 0.12 is about 12%. */

import { bisectLeft, bisectRight } from 'd3-array';
import { towards, within } from './arithmetic.js';
import { Regression } from './regression.js';

/** What is known of a frame before it runs. */
export interface Hints {
  readonly logSize: number | undefined;
  readonly followsOwnType: boolean;
}

/** The effects on a frame's work of its size, of the long-run level, and of following a frame of its own type. */
const BELIEFS = [
  { coefficient: 0.45, variance: 10 },
  { coefficient: 0, variance: 30 },
  { coefficient: 0, variance: 1 },
] as const;

/** The newest frame's weight in the recent level, in the long-run level and in the spread. */
const WEIGHTS = { level: 0.35, longRun: 0.1, spread: 0.2 } as const;
/** The spread that is assumed at first, which counts as much as two errors. */
const PRIOR = { spread: 0.045, errors: 2 } as const;
/** The most of one error that is believed: by the regression, by the spread, and by the level in spreads. */
const MOST_BELIEVED = { regression: 0.08, spread: 0.16, levelSpreads: 1.5, levelBeyond: 0.01 } as const;

export class TypeModel {
  /** The recent errors of prediction, in the order of the frames and then sorted. */
  private readonly errors: number[] = [];
  private readonly sortedErrors: number[] = [];
  private readonly regression = new Regression(BELIEFS);
  private frames = 1;
  private meanError = 0;
  private level: number;
  private logSize: number;
  private followShare: number;
  /** The long-run level less the recent one, at the same size. */
  private toLongRun = 0;
  /** How far the last frame was beyond what the level believes. */
  private excess = 0;

  constructor(
    logWork: number,
    { logSize = 0, followsOwnType }: Hints,
    private readonly history: number,
  ) {
    this.level = logWork;
    this.logSize = logSize;
    this.followShare = Number(followsOwnType);
  }

  /** The mean size of an error. */
  get spread(): number {
    const errors = this.frames - 1;
    return towards(PRIOR.spread, this.meanError, errors / (errors + PRIOR.errors));
  }

  get rememberedErrors(): number {
    return this.errors.length;
  }

  errorsAbove(error: number): number {
    return this.errors.length - bisectRight(this.sortedErrors, error);
  }

  predict(hints: Hints): number {
    return this.level + this.regression.predict(this.featuresOf(hints));
  }

  learn(logWork: number, hints: Hints): void {
    const { regression } = this;
    const features = this.featuresOf(hints);
    const [sizeChange] = features;
    const error = logWork - this.predict(hints);
    const unexplained = logWork - this.level - regression.coefficients[0] * sizeChange;
    regression.update(features, within(MOST_BELIEVED.regression, error));
    this.remember(error);

    // One outlier, such as a scene cut, says little of the next frame. Two in a row are a new level.
    const limit = MOST_BELIEVED.levelSpreads * this.meanError + MOST_BELIEVED.levelBeyond;
    const excess = this.frames > 2 ? error - within(limit, error) : 0;
    const ignored = excess * this.excess > 0 ? 0 : excess;
    this.excess = excess;

    const weight = Math.max(WEIGHTS.level, 1 / ++this.frames);
    const rise = unexplained - ignored;
    this.toLongRun = towards(this.toLongRun, rise, WEIGHTS.longRun) - weight * rise;
    this.level = towards(this.level, logWork - ignored, weight);
    this.logSize += weight * sizeChange;
    this.followShare = towards(this.followShare, Number(hints.followsOwnType), weight);
  }

  private featuresOf({ logSize = this.logSize, followsOwnType }: Hints): number[] {
    return [logSize - this.logSize, this.toLongRun, this.frames > 1 ? Number(followsOwnType) - this.followShare : 0];
  }

  private remember(error: number): void {
    const { errors, sortedErrors } = this;
    const size = Math.min(Math.abs(error), MOST_BELIEVED.spread);
    this.meanError = towards(this.meanError, size, Math.max(1 / this.frames, WEIGHTS.spread));
    errors.push(error);
    sortedErrors.splice(bisectLeft(sortedErrors, error), 0, error);
    if (errors.length > this.history) sortedErrors.splice(bisectLeft(sortedErrors, errors.shift() as number), 1);
  }
}
