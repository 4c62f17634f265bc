import { Floats } from './floats';
import { CYCLE_VECTORS } from './layout';
import { copy } from './vector-math';

/** A signal and its recent past, contiguous so that filters need not wrap. It slides back once a cycle. */
@unmanaged
export class DelayLine {
  /** Where the current vector's samples go. Index -1 is the latest sample before them. */
  now: Floats;
  private readonly oldest: Floats;
  private readonly end: Floats;

  constructor(
    private readonly pastSamples: i32,
    private readonly samplesPerVector: i32,
  ) {
    const capacitySamples = pastSamples + CYCLE_VECTORS * samplesPerVector;
    const buffer = Floats.allocate(capacitySamples);
    this.oldest = buffer;
    this.now = buffer.from(pastSamples);
    this.end = buffer.from(capacitySamples);
  }

  advance(): void {
    this.now = this.now.from(this.samplesPerVector);
    if (this.now !== this.end) return;
    copy(this.end.from(-this.pastSamples), this.oldest, this.pastSamples);
    this.now = this.oldest.from(this.pastSamples);
  }
}
