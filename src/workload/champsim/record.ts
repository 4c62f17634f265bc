/** ChampSim's 64-byte record, as in its inc/trace_instruction.h. It is little-endian, like our typed arrays. */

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

export const enum Most {
  Destinations = 2,
  Sources = 4,
}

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
