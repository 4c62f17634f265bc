import { Random } from './random.js';

const COARSEST_SIZE_TEXELS: number = 4;
const FINEST_SIZE_TEXELS: number = 2048;

/** A square of values that repeats in both directions. Its size is a power of two. */
export class Tile {
  constructor(
    readonly sizeTexels: number,
    readonly texels: Float32Array = new Float32Array(sizeTexels * sizeTexels),
  ) {}

  /** Bilinear lookup. The tile spans 0 to 1 on both axes. */
  sample(u: number, v: number): number {
    const { sizeTexels, texels } = this;
    const mask = sizeTexels - 1;
    const x = u * sizeTexels - 0.5;
    const y = v * sizeTexels - 0.5;
    const column = Math.floor(x);
    const row = Math.floor(y);
    const left = column & mask;
    const right = (left + 1) & mask;
    const above = (row & mask) * sizeTexels;
    const below = ((row + 1) & mask) * sizeTexels;
    const top = texels[above + left] + (texels[above + right] - texels[above + left]) * (x - column);
    const bottom = texels[below + left] + (texels[below + right] - texels[below + left]) * (x - column);
    return top + (bottom - top) * (y - row);
  }
}

/**
 * Noise at every scale, as in natural images. Each tile enlarges the one before and adds an octave, so a small
 * picture gets the same pattern as a large one without the detail that would alias.
 */
export class FractalTexture {
  private readonly tiles: Tile[] = [];
  private readonly random: Random;
  private amplitude: number = 1;

  /** `persistence` is the amplitude of each octave relative to the coarser one. */
  constructor(
    seed: number,
    private readonly persistence: number,
  ) {
    this.random = new Random(seed);
    this.addOctave(new Tile(COARSEST_SIZE_TEXELS));
  }

  /** The tile whose texels are closest to one pixel when it is drawn `spanPixels` wide. */
  tileFor(spanPixels: number): Tile {
    const enoughTexels = Math.min(spanPixels / Math.sqrt(2), FINEST_SIZE_TEXELS);
    let level = 0;
    for (; this.tiles[level].sizeTexels < enoughTexels; level++) {
      if (level === this.tiles.length - 1) this.addOctave(enlarge(this.tiles[level]));
    }
    return this.tiles[level];
  }

  private addOctave(tile: Tile): void {
    for (let i = 0; i < tile.texels.length; i++) tile.texels[i] += this.amplitude * this.random.noise();
    this.amplitude *= this.persistence;
    this.tiles.push(tile);
  }
}

function enlarge(coarse: Tile): Tile {
  const size = 2 * coarse.sizeTexels;
  const fine = new Tile(size);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) fine.texels[y * size + x] = coarse.sample((x + 0.5) / size, (y + 0.5) / size);
  }
  return fine;
}
