import { Floats } from './floats';

/** Fits a prediction-error filter, 1 + a1 / z + a2 / z^2 + ..., to an autocorrelation, one order at a time. */
@unmanaged
export class LevinsonDurbin {
  /** Indexed by delay, from the leading 1. */
  readonly taps: Floats;
  private order: i32 = 0;
  private errorEnergy: f32 = 0;

  constructor(
    private readonly correlations: Floats,
    maxOrder: i32,
  ) {
    this.taps = Floats.allocate(maxOrder + 1);
    this.taps[0] = 1;
  }

  /** Starts again from order 0, once the correlations have changed. */
  restart(): void {
    this.order = 0;
    this.errorEnergy = this.correlations[0];
  }

  /** False if the signal is silent or rounding makes the filter unstable. Callers then keep their old filter. */
  raiseOrderTo(targetOrder: i32): bool {
    const correlations = this.correlations;
    const taps = this.taps;
    let errorEnergy = this.errorEnergy;
    for (let order = this.order + 1; order <= targetOrder; order++) {
      let unexplained: f32 = 0;
      let tap = taps;
      let correlation = correlations.from(order);
      do {
        unexplained += tap[0] * correlation[0];
        tap = tap.from(1);
        correlation = correlation.from(-1);
      } while (correlation !== correlations);
      if (abs(unexplained) >= errorEnergy) return false;

      const reflection = -unexplained / errorEnergy;
      let low = taps;
      let high = taps.from(order);
      high[0] = 0;
      do {
        const lowTap = low[0];
        const highTap = high[0];
        low[0] = lowTap + reflection * highTap;
        high[0] = highTap + reflection * lowTap;
        low = low.from(1);
        high = high.from(-1);
      } while (low.address <= high.address);
      errorEnergy += reflection * unexplained;
    }
    this.order = targetOrder;
    this.errorEnergy = errorEnergy;
    return true;
  }
}

/** Moves a filter's roots inwards to `radius` times their own, which widens the peaks of its spectrum. */
export function expandBandwidth(taps: Floats, order: i32, radius: f32, expanded: Floats): void {
  let scale = radius;
  for (let i = 1; i <= order; i++) {
    expanded[i] = scale * taps[i];
    scale *= radius;
  }
}
