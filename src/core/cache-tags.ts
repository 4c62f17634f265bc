const EMPTY = -1;

/** The tags of a set-associative, write-back cache with least-recently-used replacement. */
export class CacheTags {
  /** Where the line of the last access is. */
  slot = 0;
  /** After a miss: the dirty line that was pushed out, if any. */
  dirtyVictim: number | undefined;

  private readonly lines: Int32Array;
  private readonly dirty: Uint8Array;
  private readonly lastUse: Float64Array;
  private readonly setMask: number;
  private readonly ways: number;
  private accesses = 0;

  constructor({ sizeKiB, ways }: { sizeKiB: number; ways: number }, lineBytes: number) {
    const slots = (sizeKiB * 1024) / lineBytes;
    this.lines = new Int32Array(slots).fill(EMPTY);
    this.dirty = new Uint8Array(slots);
    this.lastUse = new Float64Array(slots);
    this.setMask = slots / ways - 1;
    this.ways = ways;
  }

  /** Returns whether the line was there. It is afterwards. */
  access(line: number, writes: 0 | 1): boolean {
    const first = (line & this.setMask) * this.ways;
    const end = first + this.ways;
    let slot = first;
    while (slot < end && this.lines[slot] !== line) slot++;
    const hit = slot < end;
    if (!hit) slot = this.replace(first, line);
    this.lastUse[slot] = ++this.accesses;
    this.dirty[slot] |= writes;
    this.slot = slot;
    return hit;
  }

  private replace(first: number, line: number): number {
    let oldest = first;
    for (let slot = first + 1; slot < first + this.ways; slot++) {
      if (this.lastUse[slot] < this.lastUse[oldest]) oldest = slot;
    }
    this.dirtyVictim = this.dirty[oldest] ? this.lines[oldest] : undefined;
    this.lines[oldest] = line;
    this.dirty[oldest] = 0;
    return oldest;
  }
}
