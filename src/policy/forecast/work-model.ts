/** From the frames that have run, to the chance that the next one needs each amount of work. */

import type { FrameInfo } from '../part.js';
import { exp, log, towards } from './arithmetic.js';
import { type Hints, TypeModel } from './type-model.js';

/** A portion of a frame's work. A frame's legs follow each other, and add up to the most that is planned for. */
export interface Leg {
  readonly work: number;
  /** The share of the leg that is expected to run. */
  readonly chance: number;
  /** The chance that the frame ends in this leg. */
  readonly risk: number;
}

export interface ModelSettings {
  readonly history: number;
  readonly margin: number;
}

/** A leg ends so many spreads from the prediction, and the later ones a logarithm further, to reach outliers. */
const LEG_ENDS = [
  [-1, 0],
  [-0.3, 0],
  [0.3, 0],
  [0.9, 0],
  [1.5, 0],
  [2, 0.01],
  [2.4, 0.03],
  [2.8, 0.06],
  [3.2, 0.1],
  [3.6, 0.17],
  [4, 0.3],
  [5, 0.6],
] as const;

/** Errors follow Laplace's distribution at `scale` spreads, but for a share of outliers whose spread is wider. */
const ERRORS = { scale: 0.8, outlierShare: 0.04, outlierWidening: 0.1, spreadOfNewType: 0.12 } as const;
/** The remembered errors count up to this much beside that distribution, and half as much once there are so many. */
const REMEMBERED = { mostWeight: 0.5, halfWeightErrors: 20 } as const;
/** The run's first frame meets cold caches, which are taken to add this logarithm to its work. */
const COLD_EXCESS = 0.1;
const MEAN_WEIGHT = 0.05;
const BLIND_LEGS = 4;

const laplaceAbove = (value: number): number => (value < 0 ? 1 - exp(value) / 2 : exp(-value) / 2);

function chanceAbove(error: number, spread: number, own: TypeModel | undefined): number {
  const assumed = towards(
    laplaceAbove(error / (ERRORS.scale * spread)),
    laplaceAbove(error / (ERRORS.outlierWidening + spread)),
    ERRORS.outlierShare,
  );
  const count = own?.rememberedErrors;
  if (!count) return assumed;
  const weight = (REMEMBERED.mostWeight * count) / (count + REMEMBERED.halfWeightErrors);
  return towards(assumed, own.errorsAbove(error) / count, weight);
}

/** With nothing known, the work is as likely to be any share of `mostWork` as any other. */
export function blindLegs(mostWork: number): Leg[] {
  return Array.from({ length: BLIND_LEGS }, (_, leg) => ({
    work: mostWork / BLIND_LEGS,
    chance: 1 - (leg + 0.5) / BLIND_LEGS,
    risk: 1 / BLIND_LEGS,
  }));
}

export class WorkModel {
  /** The mean work of recent frames of every type. */
  meanWork = 0;
  private readonly types = new Map<string, TypeModel>();
  private latest: TypeModel | undefined;
  private frames = 0;

  constructor(private readonly settings: ModelSettings) {}

  /** The frame's likeliest work, or undefined before the first frame. A new type starts from the frame before it. */
  predict(frame: FrameInfo): number | undefined {
    const model = this.types.get(frame.type) ?? this.latest;
    return model && exp(model.predict(this.hintsOf(frame)));
  }

  legsAround(predicted: number, { type }: FrameInfo): Leg[] {
    // The cold first frame says as little of its own type as of any other.
    const own = this.frames > 1 ? this.types.get(type) : undefined;
    // A spread of zero would leave the chances undefined.
    const spread = Math.max(own?.spread ?? ERRORS.spreadOfNewType, 1e-4);
    let [covered, before] = [0, 1];
    return LEG_ENDS.map(([spreads, beyond]) => {
      const error = spreads * spread + beyond;
      const end = predicted * exp(error) * (spreads > 1 ? 1 + this.settings.margin : 1);
      const after = chanceAbove(error, spread, own);
      const leg = { work: end - covered, chance: covered > 0 ? (before + after) / 2 : 1, risk: before - after };
      [covered, before] = [end, after];
      return leg;
    });
  }

  learn(frame: FrameInfo, work: number): void {
    const hints = this.hintsOf(frame);
    // The second frame neither blames the prediction from the cold one, nor averages with it.
    let model = this.frames > 1 ? this.types.get(frame.type) : undefined;
    if (model) model.learn(log(work), hints);
    else {
      model = new TypeModel(log(work) - (this.frames === 0 ? COLD_EXCESS : 0), hints, this.settings.history);
      this.types.set(frame.type, model);
    }
    this.latest = model;
    this.meanWork = towards(this.meanWork, work, Math.max(1 / ++this.frames, MEAN_WEIGHT));
  }

  private hintsOf({ type, bytes }: FrameInfo): Hints {
    return {
      logSize: bytes === undefined ? undefined : log(bytes),
      followsOwnType: this.latest !== undefined && this.types.get(type) === this.latest,
    };
  }
}
