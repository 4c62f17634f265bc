/** These are no larger than the smallest L1 and its lines, so what the filter drops would have hit there. */
export const enum Filter {
  LineShift = 5,
  LineBytes = 1 << LineShift,
  Lines = 512,
}

/** A direct-mapped cache that tells which accesses a real one needs to see. */
class LineFilter {
  /** Each line's number, doubled, and one more once it has been written. */
  private readonly tags = new Int32Array(Filter.Lines).fill(-1);

  isNew(address: number, isStore: boolean): boolean {
    const line = address >>> Filter.LineShift;
    const slot = line & (Filter.Lines - 1);
    const tag = this.tags[slot];
    if (tag === 2 * line + 1 || (tag === 2 * line && !isStore)) return false;
    this.tags[slot] = 2 * line + (isStore ? 1 : 0);
    return true;
  }
}

export class RecentLines {
  readonly code: LineFilter = new LineFilter();
  readonly data: LineFilter = new LineFilter();
}
