/** ChampSim's records, as in its inc/trace_instruction.h. They are little-endian, like our typed arrays. */

/** Offsets in the usual record. The first three hold for every layout. */
export const enum RecordByte {
  IsBranch = 8,
  IsTaken = 9,
  Destinations = 10,
  Sources = 12,
  Count = 64,
}

/** Offsets in a record, in 32-bit words. Each address takes two words, and zero means no address. */
export const enum RecordWord {
  CodeAddress = 0,
  StoreAddresses = 4,
  LoadAddresses = 8,
  Count = 16,
}

/** A record reads up to this many registers, and loads from as many addresses. */
export const MOST_SOURCES = 4;

/** The source registers follow the destination registers, and the loads' addresses follow the stores'. */
export interface RecordLayout {
  readonly bytes: number;
  /** How many registers a record can write, and how many addresses it can store to. */
  readonly destinations: number;
  /** The offset of the stores' addresses, in 32-bit words. */
  readonly storeWord: number;
}

/** `input_instr`. */
export const USUAL_LAYOUT: RecordLayout = {
  bytes: RecordByte.Count,
  destinations: 2,
  storeWord: RecordWord.StoreAddresses,
};
/** `cloudsuite_instr`, which ends in two numbers of address spaces. */
export const CLOUDSUITE_LAYOUT: RecordLayout = { bytes: 96, destinations: 4, storeWord: 6 };
export const LAYOUTS: readonly RecordLayout[] = [USUAL_LAYOUT, CLOUDSUITE_LAYOUT];

/** ChampSim tells the kind of a branch by which of these registers it reads and writes. Register 0 is none. */
export const enum Special {
  StackPointer = 6,
  Flags = 25,
  InstructionPointer = 26,
}

/** The two branch flags are the only bytes of a record that cannot hold just any value. */
export function hasValidFlags(bytes: Uint8Array, start: number): boolean {
  return (bytes[start + RecordByte.IsBranch] | bytes[start + RecordByte.IsTaken]) <= 1;
}
