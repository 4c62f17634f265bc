/** A coefficient as it is believed before any frame has run, and the variance of that belief over the noise's. */
export interface Belief {
  readonly coefficient: number;
  readonly variance: number;
}

/** At each update a variance grows by this share of its first value, so that old frames count less. */
const DRIFT = 0.003;

/** Linear regression by recursive least squares. */
export class Regression {
  readonly coefficients: Float64Array;
  private readonly covariances: Float64Array[];
  private readonly gains: Float64Array;

  constructor(private readonly beliefs: readonly Belief[]) {
    this.coefficients = Float64Array.from(beliefs, ({ coefficient }) => coefficient);
    this.covariances = beliefs.map(({ variance }, row) =>
      Float64Array.from(beliefs, (_, column) => (row === column ? variance : 0)),
    );
    this.gains = new Float64Array(beliefs.length);
  }

  predict(features: readonly number[]): number {
    return dot(this.coefficients, features);
  }

  /** `error` is what was seen, less what was predicted from these features. */
  update(features: readonly number[], error: number): void {
    const { beliefs, coefficients, covariances, gains } = this;
    for (let row = 0; row < gains.length; row++) gains[row] = dot(covariances[row], features);
    const variance = 1 + dot(gains, features);
    for (let row = 0; row < gains.length; row++) {
      const gain = gains[row] / variance;
      coefficients[row] += gain * error;
      for (let column = 0; column < gains.length; column++) covariances[row][column] -= gain * gains[column];
      if (covariances[row][row] < beliefs[row].variance) covariances[row][row] += DRIFT * beliefs[row].variance;
    }
  }
}

function dot(a: Float64Array, b: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}
