import { Floats } from './floats';
import { VECTOR_SAMPLES } from './layout';
import { expandBandwidth } from './levinson-durbin';
import { weighPast } from './vector-math';

/** A(z / zeroRadius) / A(z / poleRadius): a mild version of a spectral envelope 1 / A(z), or of its inverse. */
@unmanaged
export class PoleZeroFilter {
  readonly numerator: Floats;
  readonly denominator: Floats;

  constructor(
    private readonly order: i32,
    private readonly zeroRadius: f32,
    private readonly poleRadius: f32,
  ) {
    this.numerator = Floats.allocate(order + 1);
    this.denominator = Floats.allocate(order + 1);
    this.numerator[0] = 1;
    this.denominator[0] = 1;
  }

  follow(envelopeTaps: Floats): void {
    expandBandwidth(envelopeTaps, this.order, this.zeroRadius, this.numerator);
    expandBandwidth(envelopeTaps, this.order, this.poleRadius, this.denominator);
  }

  /** The filter's state is the samples that precede the two vectors. */
  apply(input: Floats, output: Floats): void {
    const order = this.order;
    for (let k = 0; k < VECTOR_SAMPLES; k++) {
      const forward = input[k] + weighPast(this.numerator, input.from(k), order);
      output[k] = forward - weighPast(this.denominator, output.from(k), order);
    }
  }
}
