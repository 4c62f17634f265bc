const enum Counter {
  WeaklyYes = 2,
  StronglyYes = 3,
}

/** Predicts whether conditional branches are taken. */
export interface DirectionPredictor {
  /** Learns what the branch with this index did, and returns whether that was predicted. */
  predicts(index: number, taken: boolean): boolean;
}

/** Two-bit saturating counters. */
export class Counters {
  private readonly values: Uint8Array;

  constructor(count: number) {
    this.values = new Uint8Array(count).fill(Counter.WeaklyYes);
  }

  predicts(index: number, outcome: boolean): boolean {
    const at = index & (this.values.length - 1);
    const counter = this.values[at];
    this.values[at] = outcome ? Math.min(counter + 1, Counter.StronglyYes) : Math.max(counter - 1, 0);
    return outcome === counter >= Counter.WeaklyYes;
  }
}

const enum Bias {
  Unset,
  NotTaken,
  Taken,
}

/** A bias bit belongs to the instruction, not to the predictor; this many entries keep aliasing out of the way. */
const BIAS_ENTRIES = 1 << 20;

/** A predictor whose counters say whether a branch will agree with its bias, which is the way that it first went. */
export class AgreePredictor implements DirectionPredictor {
  private readonly counters: Counters;
  private readonly biases = new Uint8Array(BIAS_ENTRIES);

  constructor(counters: number) {
    this.counters = new Counters(counters);
  }

  predicts(index: number, taken: boolean): boolean {
    const direction = taken ? Bias.Taken : Bias.NotTaken;
    const bias = this.biases[index & (BIAS_ENTRIES - 1)];
    if (bias !== Bias.Unset) return this.counters.predicts(index, direction === bias);
    this.biases[index & (BIAS_ENTRIES - 1)] = direction;
    return !taken;
  }
}

export class GsharePredictor implements DirectionPredictor {
  private readonly counters: Counters;
  private readonly historyMask: number;
  private history = 0;

  constructor(counters: number, historyBits: number) {
    this.counters = new Counters(counters);
    this.historyMask = (1 << historyBits) - 1;
  }

  predicts(index: number, taken: boolean): boolean {
    const isRight = this.counters.predicts(index ^ this.history, taken);
    this.history = ((this.history << 1) | Number(taken)) & this.historyMask;
    return isRight;
  }
}
