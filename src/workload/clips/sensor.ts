import type { Random } from './random.js';

const NEUTRAL_CHROMA: number = 128;
const BLACK_LEVEL: number = 16;
const WHITE_LEVEL: number = 235;

/** Collects light at full resolution and reads it out as noisy 8-bit yuv420p. */
export class Sensor {
  readonly luma: Float32Array;
  readonly blue: Float32Array;
  readonly red: Float32Array;
  private readonly frame: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
    private readonly random: Random,
  ) {
    this.luma = new Float32Array(width * height);
    this.blue = new Float32Array(width * height);
    this.red = new Float32Array(width * height);
    this.frame = new Uint8Array(width * height * 1.5);
  }

  /** Returns the same buffer every time. */
  readOut(noiseLevels: number): Uint8Array {
    const { luma, frame, random } = this;
    for (let i = 0; i < luma.length; i++) frame[i] = toVideoLevel(luma[i] + noiseLevels * random.noise());
    // Averaging four pixels halves the noise.
    this.readOutChroma(this.blue, luma.length, noiseLevels / 2);
    this.readOutChroma(this.red, luma.length * 1.25, noiseLevels / 2);
    return frame;
  }

  private readOutChroma(plane: Float32Array, offsetBytes: number, noiseLevels: number): void {
    const { width, height, frame, random } = this;
    let next = offsetBytes;
    for (let y = 0; y < height; y += 2) {
      for (let i = y * width; i < (y + 1) * width; i += 2) {
        const mean = (plane[i] + plane[i + 1] + plane[i + width] + plane[i + width + 1]) / 4;
        frame[next++] = toVideoLevel(NEUTRAL_CHROMA + mean + noiseLevels * random.noise());
      }
    }
  }
}

function toVideoLevel(level: number): number {
  return Math.max(BLACK_LEVEL, Math.min(WHITE_LEVEL, (level + 0.5) | 0));
}
