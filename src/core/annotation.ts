/**
 * An annotated operation: three words that hold all that the pipeline needs and that timing cannot change.
 * They are worked out once, however many configurations then run the frame.
 */

export const enum Word {
  /** The `Note` bits. */
  Notes,
  /** How many operations back the producers of sources A (low half) and B are. Zero where none can be in flight. */
  Producers,
  /**
   * For a load or store, the L1 line's slot (low half) and how many memory operations back the youngest store
   * to the same bytes is. For others, the distance to the producer of source C.
   */
  Extra,
  Count,
}

export const enum Half {
  Shift = 16,
  Mask = 0xffff,
}

export const enum Note {
  KindMask = 0xf,
  RegisterReadsShift = 4,
  RegisterReadsMask = 0x3,
  RegisterWritesShift = 6,
  /** Kind, reads and writes together: what an operation costs in energy. */
  SignatureMask = 0x7f,
  TakenShift = 7,
  Mispredicted = 1 << 8,
  /** The store that this load overlaps has only some of its bytes, so it cannot forward them. */
  PartialOverlap = 1 << 9,
  /** Where the `Miss` bits of the instruction fetch and of the data access start. */
  FetchMissShift = 10,
  DataMissShift = 20,
  FetchMisses = 1 << FetchMissShift,
  DataMisses = 1 << DataMissShift,
}

export const enum Miss {
  InL1 = 1,
  InL2 = 2,
  L1VictimIsDirty = 4,
  L2VictimIsDirty = 8,
  BankShift = 4,
  Mask = 0x3ff,
}

/** Receives annotated operations. The array is reused as soon as the call returns. */
export type AnnotatedConsumer = (words: Int32Array) => void;

/** One frame's annotated operations, which can be played any number of times. */
export interface AnnotatedFrame {
  play(consume: AnnotatedConsumer): void;
}
