import { bisectLeft } from 'd3-array';
import type { FrameInfo } from '../part.js';

/** A stretch of a frame's work, and the chance that the frame is long enough to need it. */
export interface Leg {
  readonly work: number;
  readonly chance: number;
}

/** What a frame may turn out to be. Its legs add up to the most that is planned for. */
export interface Outlook {
  readonly legs: readonly Leg[];
  /** Time in memory, which no clock shortens. */
  readonly memoryS: number;
}

/** Legs end at these quantiles of the past errors, and one more covers the margin. */
const QUANTILES = [0.3, 0.6, 0.85, 1];
const MARGIN_CHANCE = 0.01;
/** The weight of the newest frame in a type's level, and in what is learnt more slowly. */
const FAST_WEIGHT = 0.5;
const SLOW_WEIGHT = 0.05;
/** Before any evidence, half of the work is taken to grow with the size, as firmly as if sizes had varied by this share. */
const PRIOR_ELASTICITY = 0.5;
const PRIOR_VARIATION = 0.03;
/** Few errors understate the worst, so the margin grows by this over their number plus one. */
const IGNORANCE = 1;
/** A type that has not been seen may be this many times the work of one that has. */
const UNSEEN_TYPE_SPREAD = 2.5;

function towards(old: number, next: number, weight: number): number {
  return old + weight * (next - old);
}

/** Work is a recent level plus a slope times the size's distance from its own level. */
class TypeModel {
  /** Work over its prediction: in the order of the frames, and sorted. */
  private readonly errors: number[] = [];
  readonly sortedErrors: number[] = [];
  private sizeVariance = 0;
  private covariance = 0;

  constructor(
    private work: number,
    private bytes: number,
    public memoryS: number,
  ) {}

  predict(bytes: number = this.bytes): number {
    const priorVariance = PRIOR_VARIATION * this.bytes * (PRIOR_VARIATION * this.bytes);
    const slope =
      this.bytes > 0
        ? (this.covariance + (priorVariance * PRIOR_ELASTICITY * this.work) / this.bytes) /
          (this.sizeVariance + priorVariance)
        : 0;
    // A line fitted to large frames can fall below zero for a tiny one.
    return Math.max(this.work + Math.max(slope, 0) * (bytes - this.bytes), this.work / 4, 1);
  }

  learn(work: number, bytes: number | undefined, memoryS: number, history: number): void {
    const { errors, sortedErrors } = this;
    const error = work / this.predict(bytes);
    errors.push(error);
    sortedErrors.splice(bisectLeft(sortedErrors, error), 0, error);
    if (errors.length > history) sortedErrors.splice(bisectLeft(sortedErrors, errors.shift() as number), 1);

    const sizeChange = (bytes ?? this.bytes) - this.bytes;
    this.sizeVariance = towards(this.sizeVariance, sizeChange * sizeChange, SLOW_WEIGHT);
    this.covariance = towards(this.covariance, sizeChange * (work - this.work), SLOW_WEIGHT);
    this.work = towards(this.work, work, FAST_WEIGHT);
    this.bytes += FAST_WEIGHT * sizeChange;
    this.memoryS = Math.max(memoryS, towards(this.memoryS, memoryS, SLOW_WEIGHT));
  }
}

export class WorkModel {
  /** Over recent frames of every type. */
  meanWork = 0;
  private readonly byType = new Map<string, TypeModel>();
  private latest: TypeModel | undefined;
  private frames = 0;

  constructor(private readonly settings: { readonly history: number; readonly margin: number }) {}

  /** Undefined before the first frame. */
  outlook({ type, bytes }: FrameInfo): Outlook | undefined {
    const own = this.byType.get(type);
    const model = own ?? this.latest;
    if (!model) return undefined;
    const errors = own?.sortedErrors ?? [];
    const work = model.predict(bytes);
    const legs: Leg[] = [];
    let [covered, passed] = [0, 0];
    for (const quantile of QUANTILES) {
      const error = errors[Math.ceil(quantile * errors.length) - 1] ?? 1;
      // Nearly all of the first leg lies below the shortest frame.
      if (error > covered)
        legs.push({ work: (error - covered) * work, chance: passed === 0 ? 1 : 1 - (passed + quantile) / 2 });
      [covered, passed] = [error, quantile];
    }
    const doubt = 1 / (errors.length + 1);
    const most = own ? Math.max(covered, 1) * (1 + this.settings.margin + IGNORANCE * doubt) : UNSEEN_TYPE_SPREAD;
    legs.push({
      work: (most - covered) * work,
      chance: Math.min(Math.max(doubt / 5, MARGIN_CHANCE), legs.at(-1)?.chance ?? 1),
    });
    return { legs, memoryS: model.memoryS * (1 + this.settings.margin + IGNORANCE * doubt) };
  }

  learn({ type, bytes }: FrameInfo, work: number, memoryS: number): void {
    const model = this.byType.get(type);
    model?.learn(work, bytes, memoryS, this.settings.history);
    this.latest = model ?? new TypeModel(work, bytes ?? 0, memoryS);
    if (!model) this.byType.set(type, this.latest);
    this.meanWork = towards(this.meanWork, work, Math.max(1 / ++this.frames, SLOW_WEIGHT));
  }
}
