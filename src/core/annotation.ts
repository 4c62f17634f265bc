/**
 * What the pipeline needs to know of an operation beyond its registers, and that timing cannot change. It is worked
 * out once, however many configurations then run the frame, and written over the operation's two addresses.
 */

export const enum AnnotatedWord {
  /** The `Note` bits, in place of the code address. */
  Notes = 2,
  /**
   * For a load or store, this word holds the L1 line's slot (low half) and how many memory operations back the youngest
   * store to the same bytes is, or zero. For other operations it holds a third source register.
   */
  Extra = 3,
}

export const enum Note {
  Taken = 1 << 0,
  Mispredicted = 1 << 1,
  /** The store that this load overlaps has only some of its bytes, so it cannot forward them. */
  PartialOverlap = 1 << 2,
  /** The entry is a `LineRecord` or a hint, not an operation. */
  IsRecord = 1 << 3,
  IsHint = 1 << 4,
  // The next five bits hold the operation's site; see partitions/sites.ts.
  /** Where the `Miss` bits of the instruction fetch and of the data access start. */
  FetchMissShift = 10,
  DataMissShift = 20,
  FetchMisses = 1 << FetchMissShift,
  DataMisses = 1 << DataMissShift,
}

/** A fetch has the bits up to `FetchMask`, and a data access has all of them. */
export const enum Miss {
  InL1 = 1 << 0,
  InL2 = 1 << 1,
  /** The L3 has the line that the L2 lacks. */
  EndsAtL3 = 1 << 2,
  /** The line replaces a dirty one in the last cache. */
  LastVictimIsDirty = 1 << 3,
  /** Where the number of the memory bank starts. */
  BankShift = 4,
  BankMask = 0x3f,
  FetchMask = 0x3ff,
  L1VictimIsDirty = 1 << 10,
  InTlb = 1 << 11,
}

export const fetchMissOf = (notes: number): number => (notes >> Note.FetchMissShift) & Miss.FetchMask;
export const dataMissOf = (notes: number): number => notes >>> Note.DataMissShift;

/**
 * The kinds of line record. On machines whose L2 lines can be in flight, records stand before each access that misses
 * the L1, with the demand first.
 */
export const enum LineRecord {
  /** The value is the L2 slot of the access's own line. */
  Demand,
  /** The value is the L2 slot of a line that the access has the prefetcher ask for. */
  Prefetch,
  /** Runahead has asked for the line already. The value is its arrival, in cycles from the start of the frame. */
  Requested,
  Spent,
}

export const enum RecordWord {
  Type,
  Value,
  /** `Note.IsRecord`, and the line's `Miss` bits in the data access's place. */
  Notes,
  /** The code address of the access. */
  CodeAddress,
}

/** Receives annotated operations. The array is reused as soon as the call returns. */
export type AnnotatedConsumer = (words: Int32Array) => void;

/**
 * One frame's annotated operations, which can be gone through any number of times. Each array may be reused for the
 * next.
 */
export type AnnotatedFrame = Iterable<Int32Array>;
