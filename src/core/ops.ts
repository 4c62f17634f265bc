/** The machine operations that guests produce and the core consumes. */

export const enum OpKind {
  IntAlu,
  IntMultiply,
  IntDivide,
  Float,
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
}

export const enum Isa {
  OpBytes = 4,
  /** Stands for an absent operand or an immediate. It is never written. */
  NoRegister = 0,
  Registers = 1 << 16,
}

const CHUNK_OPS = 2048;

/** A run of operations in program order, one column per field, so that no object is made per operation. */
export class OpChunk {
  length = 0;
  readonly kind = new Uint8Array(CHUNK_OPS);
  readonly codeAddress = new Int32Array(CHUNK_OPS);
  /** For loads and stores, the base address register. */
  readonly sourceA = new Uint16Array(CHUNK_OPS);
  /** For stores, the data register. */
  readonly sourceB = new Uint16Array(CHUNK_OPS);
  /** Only selections have a third source. */
  readonly sourceC = new Uint16Array(CHUNK_OPS);
  readonly destination = new Uint16Array(CHUNK_OPS);
  /** The data address of a load or store, or the code address at which a control operation goes on. */
  readonly address = new Int32Array(CHUNK_OPS);
  readonly accessBytes = new Uint8Array(CHUNK_OPS);
}

/** Receives a chunk, which is reused as soon as the call returns. */
export type OpConsumer = (chunk: OpChunk) => void;
