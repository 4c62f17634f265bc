/** The machine operations that guests produce and the core consumes. They travel packed, never as objects. */

export const enum OpKind {
  IntAlu,
  IntMultiply,
  IntDivide,
  Float,
  FloatMultiply,
  FloatDivide,
  Load,
  Store,
  // Every kind from here on changes the flow of control.
  Branch,
  Jump,
  Call,
  Return,
  IndirectJump,
  IndirectCall,
  /** A hint is a limit on the issue queue from the compiler, not an operation. See `HintWord`. */
  Hint,
}

export const enum Isa {
  OpBytes = 4,
  VectorBytes = 16,
  /** The register number that stands for an absent operand or an immediate. */
  NoRegister = 0,
  /** The destination of an operation that has no result. Nothing reads it. */
  Discard = 0xffff,
  Registers = 1 << 16,
}

/** The words of one operation. */
export const enum OpWord {
  /** The `Header` bits, with the destination register in the high half. */
  Header,
  /** Source A in the low half and B in the high. For a load or store, A is the base address; B is a store's data. */
  Sources,
  CodeAddress,
  /** The data address of a load or store, where a control operation goes on, or else a third source register. */
  Extra,
  Count,
}

/** A hint keeps its header and its code address where an operation does. */
export const enum HintWord {
  Entries = 1,
  /** This word is 1 for a no-op, and 0 for a tag on the next operation. */
  IsNoOp = 3,
}

export const enum Header {
  KindMask = 0xf,
  /** The position of the two bits that say how many of the sources are registers. */
  ReadsShift = 4,
  WritesShift = 6,
  /** Kind, reads and writes together: what an operation costs in energy. */
  SignatureMask = 0x7f,
  /** The operation works on a 128-bit vector. */
  IsVector = 0x80,
  /** The signature and `IsVector` together, by which the timing of an operation is looked up. */
  OpcodeMask = SignatureMask | IsVector,
  AccessBytesShift = 8,
  AccessBytesMask = 0xff,
}

/** Two 16-bit fields in a word. */
export const enum Half {
  Shift = 16,
  Mask = 0xffff,
}

export const MAX_SOURCES = 3;

export function packHalves(low: number, high: number): number {
  return low | (high << Half.Shift);
}

export function packHeader(
  kind: OpKind,
  reads: number,
  destination: number,
  accessBytes: number,
  isVector: boolean = accessBytes === Isa.VectorBytes,
): number {
  const writes = destination === Isa.NoRegister ? 0 : 1;
  const signature = kind | (reads << Header.ReadsShift) | (writes << Header.WritesShift);
  const opcode = signature | (isVector ? Header.IsVector : 0);
  return packHalves(opcode | (accessBytes << Header.AccessBytesShift), writes ? destination : Isa.Discard);
}

/** Receives operations in program order. It may change them, and the array is reused once it returns. */
export type OpConsumer = (ops: Int32Array) => void;
