const FEEDBACK: number = 0.7;

/** The echoes of a room, as one delay loop for each path between its walls. */
export class Reverb {
  private readonly loops: Float64Array[];
  private readonly positions: Int32Array;

  constructor(delaysSeconds: readonly number[], sampleRateHz: number) {
    this.loops = delaysSeconds.map((delay: number): Float64Array => new Float64Array(Math.round(delay * sampleRateHz)));
    this.positions = new Int32Array(delaysSeconds.length);
  }

  /** Returns the echoes alone. */
  next(input: number): number {
    const { loops, positions } = this;
    let sum = 0;
    for (let i = 0; i < loops.length; i++) {
      const echo = loops[i][positions[i]];
      loops[i][positions[i]] = input + FEEDBACK * echo;
      if (++positions[i] === loops[i].length) positions[i] = 0;
      sum += echo;
    }
    return sum / loops.length;
  }
}
