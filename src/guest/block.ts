import { Isa, MAX_SOURCES, OpKind, OpWord, packHalves, packHeader } from '../core/ops.js';
import type { LoweredBlock } from './lower.js';
import { BulkKind, isControl, Register, type StaticOp } from './operand-stack.js';

export const enum BlockEntry {
  Local,
  FunctionStart,
  AfterCall,
}

/** A bulk operation records its destination, source and length. */
export const BULK_WORDS = 3;

/** Register windows wrap around in this many registers, long after the oldest have left the pipeline. */
export const WINDOW_REGISTERS: number = Isa.Discard - Register.FirstLocal;
/** This limit bounds the memory that deep recursion takes. */
const MAX_PACKED_COPIES = 64;
const NOT_PACKED = new Int32Array(0);

/** What the blocks of one function share. */
export interface FunctionInfo {
  readonly windowRegisters: number;
}

/** A limit on the issue queue. A tag has the address of the operation that it rides on. */
export interface PlacedHint {
  readonly entries: number;
  readonly isNoOp: boolean;
  readonly codeAddress: number;
}

/** How many words an operation's probes record. */
function recordedWords({ kind, accessBytes }: StaticOp): number {
  if (kind >= BulkKind.Copy) return BULK_WORDS;
  return accessBytes ? 1 : 0;
}

/** A basic block, ready to be copied into the stream of operations. */
export class Block {
  readonly entry: BlockEntry;
  /** The kind of the block's last operation, if that changes the flow of control. */
  readonly exit: OpKind | undefined;
  readonly hasBulk: boolean;
  /** Whether the block has no bulk operation and no hint, and so is copied as it is. */
  readonly isPlain: boolean;
  /** Where control arrives, which is before `codeAddress` if a no-op comes first. */
  readonly entryAddress: number;
  /** The number of words that the block's probes record after the block's number. */
  readonly recordedWords: number;
  /** Where in the packed operations each load's or store's address goes. The offset is there already. */
  readonly addressWords: readonly number[];
  /** The number of operations, in which a bulk one counts once. */
  readonly operations: number;

  private readonly ops: readonly StaticOp[];
  /** The packed operations, by window base. A function runs at few call depths, so each depth gets its own copy. */
  private packedByBase: Map<number, Int32Array> | undefined;
  private lastBase = -1;
  private lastPacked: Int32Array = NOT_PACKED;

  constructor(
    { ops, followsCall }: LoweredBlock,
    isFirst: boolean,
    private readonly codeAddress: number,
    readonly owner: FunctionInfo,
    readonly hints: { readonly before?: PlacedHint; readonly after?: PlacedHint },
    /** Runs after this block if its branch leaves the function. It has no probe and no number. */
    readonly epilogue?: Block,
  ) {
    const lastKind = ops.at(-1)?.kind ?? OpKind.IntAlu;
    const laterEntry = followsCall ? BlockEntry.AfterCall : BlockEntry.Local;
    this.ops = ops;
    this.operations = ops.length;
    this.entry = isFirst ? BlockEntry.FunctionStart : laterEntry;
    this.exit = isControl(lastKind) ? lastKind : undefined;
    this.hasBulk = ops.some(({ kind }) => kind >= BulkKind.Copy);
    this.isPlain = !hints.before && !hints.after && !this.hasBulk;
    this.entryAddress = hints.before?.codeAddress ?? codeAddress;
    this.recordedWords = ops.reduce((sum, op) => sum + recordedWords(op), 0);
    this.addressWords = [...ops.keys()]
      .filter((index) => ops[index].accessBytes)
      .sort((a, b) => (ops[a].programOrder ?? a) - (ops[b].programOrder ?? b))
      .map((index) => index * OpWord.Count + OpWord.Extra);
  }

  /** The block's operations, with the function's registers starting at `windowBase`. */
  packed(windowBase: number): Int32Array {
    if (windowBase !== this.lastBase) {
      this.lastPacked = this.packedByBase?.get(windowBase) ?? this.pack(windowBase);
      this.lastBase = windowBase;
    }
    return this.lastPacked;
  }

  private pack(windowBase: number): Int32Array {
    const place = (register: number): number => {
      if (register < Register.FirstLocal) return register;
      const isArgument = register >= Register.FirstArgument;
      const offset = isArgument
        ? register - Register.FirstArgument + this.owner.windowRegisters
        : register - Register.FirstLocal;
      return Register.FirstLocal + ((windowBase + offset) % WINDOW_REGISTERS);
    };
    const words = this.ops.flatMap((op, index) => {
      const { kind, accessBytes = 0, offset = 0 } = op;
      const registers = op.sources.filter((register) => register !== Isa.NoRegister);
      // The sources of an access have roles, so they keep their places.
      const sources = recordedWords(op) > 0 ? op.sources.slice(0, MAX_SOURCES - 1) : registers;
      const [a = Isa.NoRegister, b = Isa.NoRegister, c = Isa.NoRegister] = sources.map(place);
      const header = packHeader(kind as OpKind, registers.length, place(op.destination), accessBytes, op.isVector);
      return [header, packHalves(a, b), this.codeAddress + index * Isa.OpBytes, accessBytes ? offset : c];
    });
    if (!this.packedByBase || this.packedByBase.size === MAX_PACKED_COPIES) this.packedByBase = new Map();
    const packed = Int32Array.from(words);
    this.packedByBase.set(windowBase, packed);
    return packed;
  }
}
