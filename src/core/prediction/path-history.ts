const RING_LENGTH = 1024;
/** Any odd multipliers with well-mixed bits serve. */
const ROLL = 0x9e3779b1 | 0;
const MIX = 0x85ebca6b | 0;

/** A length of history, with what `PathHistory` needs to cut that much out of the whole. */
export interface Span {
  readonly branches: number;
  readonly weight: number;
}

export function spanOf(branches: number): Span {
  let weight = 1;
  for (let branch = 0; branch < branches; branch++) weight = Math.imul(weight, ROLL);
  return { branches, weight };
}

/**
 * Where the last branches went. Hardware folds a shift register for each table. A rolling hash tells the same paths
 * apart, and gives any length of history in two operations.
 */
export class PathHistory {
  /** The hash of the whole path, as it stood after each of the last branches. */
  private readonly hashes = new Int32Array(RING_LENGTH);
  private newest = 0;

  add(target: number): void {
    const hash = (Math.imul(this.hashes[this.newest], ROLL) + (target >>> 2)) | 0;
    this.newest = (this.newest + 1) & (RING_LENGTH - 1);
    this.hashes[this.newest] = hash;
  }

  /** A key for a branch after the last so many. Its high bits are the best mixed. */
  keyOf(index: number, { branches, weight }: Span): number {
    const { hashes, newest } = this;
    const path = (hashes[newest] - Math.imul(hashes[(newest - branches) & (RING_LENGTH - 1)], weight)) | 0;
    return Math.imul((Math.imul(path, ROLL) + index) | 0, MIX);
  }
}
