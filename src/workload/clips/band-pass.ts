import { cosine, sine } from './sine.js';

/** Higher centres are lowered to this fraction of the sample rate. */
const MAX_CENTRE_RATIO: number = 0.45;

/** A state-variable filter with unit gain at its centre. It stays stable while it is retuned. */
export class BandPass {
  private gain: number = 0;
  private damping: number = 0;
  private bandState: number = 0;
  private lowState: number = 0;

  constructor(private readonly sampleRateHz: number) {}

  tune(centreHz: number, bandwidthHz: number): this {
    const halfStepTurns = Math.min(centreHz / this.sampleRateHz, MAX_CENTRE_RATIO) / 2;
    this.gain = sine(halfStepTurns) / cosine(halfStepTurns);
    this.damping = bandwidthHz / centreHz;
    return this;
  }

  filter(input: number): number {
    const { gain, damping } = this;
    const band = (this.bandState + gain * (input - this.lowState)) / (1 + gain * (gain + damping));
    this.bandState = 2 * band - this.bandState;
    this.lowState += 2 * gain * band;
    return damping * band;
  }
}
