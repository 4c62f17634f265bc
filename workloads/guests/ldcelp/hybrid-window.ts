import { Floats } from './floats';
import { dotProduct } from './vector-math';

/** A noise floor 24 dB down, which keeps the normal equations well conditioned. */
const WHITE_NOISE_CORRECTION: f32 = 257.0 / 256.0;
const ARC_ITERATIONS: i32 = 16;

/**
 * Autocorrelates a signal under a window that reaches back for ever: an arc of a sine over the latest samples, then
 * an exponential tail. The tail's share only fades from one update to the next, so it is kept as a running sum.
 */
@unmanaged
export class HybridWindow {
  /** Lags 0 to `order`, as of the last update. */
  readonly correlations: Floats;
  /** How much of the signal's past an update reads. */
  readonly spanSamples: i32;
  private readonly tailCorrelations: Floats;
  /** Oldest first, like the signal. */
  private readonly weights: Floats;
  private readonly windowed: Floats;

  /** Updates come every `hopSamples`, and each leaves `tailFade` of the tail's energy. */
  constructor(
    private readonly order: i32,
    private readonly hopSamples: i32,
    private readonly arcSamples: i32,
    private readonly tailFade: f32,
  ) {
    const spanSamples = order + hopSamples + arcSamples;
    this.spanSamples = spanSamples;
    this.correlations = Floats.allocate(order + 1);
    this.tailCorrelations = Floats.allocate(order + 1);
    this.windowed = Floats.allocate(spanSamples);
    this.weights = shapeWindow(spanSamples, arcSamples, -Math.log(tailFade) / (2 * hopSamples));
  }

  /** Takes in the samples before `now`. */
  update(now: Floats): void {
    const spanSamples = this.spanSamples;
    const weights = this.weights;
    const windowed = this.windowed;
    const signal = now.from(-spanSamples);
    for (let k = 0; k < spanSamples; k++) windowed[k] = weights[k] * signal[k];

    const joiningTail = windowed.from(this.order);
    const arc = joiningTail.from(this.hopSamples);
    for (let lag = 0; lag <= this.order; lag++) {
      const joining = dotProduct(joiningTail, joiningTail.from(-lag), this.hopSamples);
      const tail = this.tailFade * this.tailCorrelations[lag] + joining;
      this.tailCorrelations[lag] = tail;
      this.correlations[lag] = tail + dotProduct(arc, arc.from(-lag), this.arcSamples);
    }
    this.correlations[0] *= WHITE_NOISE_CORRECTION;
  }
}

function shapeWindow(spanSamples: i32, arcSamples: i32, decayPerSample: f64): Floats {
  // The arc runs just past its crest, to where its slope is the tail's: w cot(w joint) = -decay.
  const jointAge = arcSamples + 1;
  let radiansPerSample = Math.PI / (2 * jointAge);
  for (let i = 0; i < ARC_ITERATIONS; i++) radiansPerSample = Math.atan2(radiansPerSample, -decayPerSample) / jointAge;

  const weights = Floats.allocate(spanSamples);
  for (let age = 1; age <= spanSamples; age++) {
    const arc = Math.sin(radiansPerSample * min(age, jointAge));
    weights[spanSamples - age] = f32(arc * Math.exp(-decayPerSample * max(age - jointAge, 0)));
  }
  return weights;
}
