import type { Machine } from '../../machine/schema.js';
import { ceilLog2 } from '../arithmetic.js';
import { Counters, type DirectionPredictor } from './direction-predictors.js';
import { type PathHistory, type Span, spanOf } from './path-history.js';

/** The fields of a tagged entry. */
const enum Entry {
  CounterMask = 7,
  WeaklyTaken = (CounterMask + 1) >> 1,
  IsUseful = 8,
  TagShift = 4,
  TagBits = 11,
  TagMask = (1 << TagBits) - 1,
  /** An entry that has never been used has a tag that no branch has. */
  Empty = (TagMask + 1) << TagShift,
}

const NONE = -1;

/**
 * The predictor of Seznec and Michaud: the table with the longest history that knows the branch predicts it, and a
 * misprediction takes an entry in a longer one. It has no loop predictor or statistical corrector.
 */
export class TagePredictor implements DirectionPredictor {
  private readonly base: Counters;
  private readonly spans: readonly Span[];
  private readonly entries: Uint16Array;
  private readonly indexBits: number;

  constructor(
    counters: number,
    { tables, entries, shortestHistory, longestHistory }: NonNullable<Machine['predictor']['tage']>,
    private readonly history: PathHistory,
  ) {
    this.base = new Counters(counters);
    this.spans = Array.from({ length: tables }, (_, table) =>
      spanOf(Math.round(shortestHistory * (longestHistory / shortestHistory) ** (table / (tables - 1)))),
    );
    this.entries = new Uint16Array(tables * entries).fill(Entry.Empty);
    this.indexBits = ceilLog2(entries);
  }

  predicts(index: number, taken: boolean): boolean {
    const { entries, spans } = this;
    let table = spans.length - 1;
    let at = NONE;
    for (; table >= 0 && at === NONE; table--) at = this.find(index, table);
    const isBaseRight = this.base.predicts(index, taken);
    if (at === NONE) return isBaseRight || this.allocate(index, 0, taken);

    const counter = entries[at] & Entry.CounterMask;
    const isRight = taken === counter >= Entry.WeaklyTaken;
    if (counter !== (taken ? Entry.CounterMask : 0)) entries[at] += taken ? 1 : -1;
    if (isRight !== isBaseRight) entries[at] = isRight ? entries[at] | Entry.IsUseful : entries[at] & ~Entry.IsUseful;
    // The search has gone one table past the one that predicted.
    return isRight || this.allocate(index, table + 2, taken);
  }

  private find(index: number, table: number): number {
    const key = this.history.keyOf(index, this.spans[table]);
    const at = this.placeOf(key, table);
    return this.entries[at] >> Entry.TagShift === this.tagOf(key) ? at : NONE;
  }

  /** Takes the first entry from `firstTable` on that is of no use, and ages those that it passes. Returns false. */
  private allocate(index: number, firstTable: number, taken: boolean): false {
    const { entries, spans } = this;
    for (let table = firstTable; table < spans.length; table++) {
      const key = this.history.keyOf(index, spans[table]);
      const at = this.placeOf(key, table);
      const isUseful = entries[at] & Entry.IsUseful;
      entries[at] &= ~Entry.IsUseful;
      if (isUseful) continue;
      entries[at] = (this.tagOf(key) << Entry.TagShift) | (taken ? Entry.WeaklyTaken : Entry.WeaklyTaken - 1);
      break;
    }
    return false;
  }

  private placeOf(key: number, table: number): number {
    return (table << this.indexBits) | (key >>> (32 - this.indexBits));
  }

  private tagOf(key: number): number {
    return (key >>> (32 - this.indexBits - Entry.TagBits)) & Entry.TagMask;
  }
}
