import { Half, Isa, MAX_SOURCES, OpKind, packHalves, packHeader } from '../core/ops.js';
import { lowerFunction } from './lower.js';
import { BulkKind, Register, type StaticOp } from './operand-stack.js';
import { FIRST_BLOCKS_SECTION } from './splice.js';
import type { ModuleLayout } from './wasm/module-layout.js';

/**
 * The words of one operation in `Block.ops`. Each word that holds registers is followed by a mask of the halves
 * that move with the register window.
 */
export const enum Template {
  Header,
  HeaderMask,
  Sources,
  SourcesMask,
  /** The offset of a load or store, or a third source register. */
  Extra,
  ExtraMask,
  Count,
}

/** Windows and their bases both stay below this, so that their sum fits in a half word. */
export const WINDOW_LIMIT = 1 << 15;

export const enum BlockEntry {
  Local,
  FunctionStart,
  AfterCall,
}

export interface Block {
  readonly ops: Int32Array;
  readonly codeAddress: number;
  /** Words that the block's probes record after its number. */
  readonly recordedWords: number;
  /** The kind of its last operation, if that changes the flow of control. */
  readonly exit: OpKind | undefined;
  readonly hasBulk: boolean;
  readonly entry: BlockEntry;
  readonly functionIndex: number;
  readonly windowRegisters: number;
}

/** A bulk operation records its destination, source and length. */
export const BULK_WORDS = 3;

function recordedWords({ kind, accessBytes }: StaticOp): number {
  if (kind >= BulkKind.Copy) return BULK_WORDS;
  return accessBytes ? 1 : 0;
}

function exitOf(ops: readonly StaticOp[]): OpKind | undefined {
  const kind = ops.at(-1)?.kind ?? OpKind.IntAlu;
  return kind >= OpKind.Branch && kind < BulkKind.Copy ? (kind as OpKind) : undefined;
}

function packOp(op: StaticOp, windowRegisters: number): number[] {
  const place = (register: number): number =>
    (register < Register.FirstArgument
      ? register
      : register - Register.FirstArgument + Register.FirstLocal + windowRegisters) % WINDOW_LIMIT;
  const maskOf = (register: number): number => (register < Register.FirstLocal ? 0 : Half.Mask);
  const { kind, accessBytes = 0, offset = 0 } = op;
  const registers = op.sources.filter((register) => register !== Isa.NoRegister);
  // An access's sources have roles, so they keep their places.
  const sources = recordedWords(op) > 0 ? op.sources.slice(0, MAX_SOURCES - 1) : registers;
  const [a = Isa.NoRegister, b = Isa.NoRegister, c = Isa.NoRegister] = sources.map(place);
  const destination = place(op.destination);
  return [
    packHeader(kind as OpKind, registers.length, destination, accessBytes),
    packHalves(0, maskOf(destination)),
    packHalves(a, b),
    packHalves(maskOf(a), maskOf(b)),
    accessBytes ? offset : c,
    maskOf(c),
  ];
}

/** A module with probes, and its blocks by number. A function is lowered when it first runs. */
export class Program {
  private readonly firstBlocks: Int32Array;
  private readonly blocks: Block[] = [];
  /** By block number: its place in `blocks` plus one, or zero before it is lowered. */
  private readonly places: Int32Array;

  constructor(
    private readonly layout: ModuleLayout,
    readonly splicedModule: WebAssembly.Module,
  ) {
    this.firstBlocks = new Int32Array(WebAssembly.Module.customSections(splicedModule, FIRST_BLOCKS_SECTION)[0]);
    this.places = new Int32Array(this.firstBlocks[layout.bodies.length]);
  }

  block(number: number): Block {
    if (this.places[number] === 0) this.lower(this.firstBlocks.findLastIndex((first) => first <= number));
    return this.blocks[this.places[number] - 1];
  }

  private lower(functionIndex: number): void {
    const body = this.layout.bodies[functionIndex];
    const { blocks, windowRegisters } = lowerFunction(this.layout, body);
    // A function has fewer operations than bytes, so functions keep their order and never overlap.
    let codeAddress = body.start * Isa.OpBytes;
    blocks.forEach(({ ops, followsCall }, index) => {
      const laterEntry = followsCall ? BlockEntry.AfterCall : BlockEntry.Local;
      this.places[this.firstBlocks[functionIndex] + index] = this.blocks.push({
        ops: Int32Array.from(ops.flatMap((op) => packOp(op, windowRegisters))),
        codeAddress,
        recordedWords: ops.reduce((sum, op) => sum + recordedWords(op), 0),
        exit: exitOf(ops),
        hasBulk: ops.some(({ kind }) => kind >= BulkKind.Copy),
        entry: index === 0 ? BlockEntry.FunctionStart : laterEntry,
        functionIndex,
        windowRegisters,
      });
      codeAddress += ops.length * Isa.OpBytes;
    });
  }
}
