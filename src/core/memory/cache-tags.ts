const EMPTY = -1;

/** The tags of a set-associative, write-back cache with least-recently-used replacement. */
export class CacheTags {
  /** Where the line of the last access is. */
  slot = 0;
  /** The dirty line that the last miss evicted, if any. */
  dirtyVictim: number | undefined;

  /**
   * Each set's lines, from the most to the least recently used. An entry is a line and its slot, which never changes.
   */
  private readonly entries: Int32Array;
  /** The dirty bits, by slot. */
  private readonly dirty: Uint8Array;
  private readonly setMask: number;
  private readonly setWords: number;

  constructor(slots: number, ways: number) {
    this.entries = new Int32Array(2 * slots).fill(EMPTY);
    for (let slot = 0; slot < slots; slot++) this.entries[2 * slot + 1] = slot;
    this.dirty = new Uint8Array(slots);
    this.setMask = (slots / ways - 1) | 0;
    this.setWords = 2 * ways;
  }

  get dirtyLines(): number {
    return this.dirty.reduce((lines, isDirty) => lines + isDirty, 0);
  }

  /** Accesses a line, bringing it in on a miss. Returns whether the access hit. */
  access(line: number, writes: boolean): boolean {
    const first = (line & this.setMask) * this.setWords;
    const hit = this.entries[first] === line || this.moveToFront(first, line);
    this.slot = this.entries[first + 1];
    if (writes) this.dirty[this.slot] = 1;
    return hit;
  }

  /** Whether the cache holds the line. The replacement order is left as it is. */
  holds(line: number): boolean {
    const first = (line & this.setMask) * this.setWords;
    for (let at = first; at < first + this.setWords; at += 2) if (this.entries[at] === line) return true;
    return false;
  }

  private moveToFront(first: number, line: number): boolean {
    const { entries, dirty } = this;
    const last = first + this.setWords - 2;
    let at = first;
    while (at < last && entries[at] !== line) at += 2;
    const hit = entries[at] === line;
    const slot = entries[at + 1];
    if (!hit) {
      this.dirtyVictim = dirty[slot] ? entries[at] : undefined;
      dirty[slot] = 0;
    }
    for (; at > first; at -= 2) {
      entries[at] = entries[at - 2];
      entries[at + 1] = entries[at - 1];
    }
    entries[first] = line;
    entries[first + 1] = slot;
    return hit;
  }
}
