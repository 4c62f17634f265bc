import { Isa } from '../core/ops.js';
import { lowerFunction } from './lower.js';
import { BulkKind, Register, type StaticOp } from './operand-stack.js';
import { FIRST_BLOCKS_SECTION } from './splice.js';
import type { ModuleLayout } from './wasm/module-layout.js';

/** The words of one operation in `Block.ops`. */
export const enum OpField {
  Kind,
  SourceA,
  SourceB,
  SourceC,
  Destination,
  AccessBytes,
  Offset,
  Count,
}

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

function packOps(ops: readonly StaticOp[], windowRegisters: number): Int32Array {
  const place = (register: number = Isa.NoRegister): number =>
    register < Register.FirstArgument
      ? register
      : register - Register.FirstArgument + Register.FirstLocal + windowRegisters;
  return Int32Array.from(
    ops.flatMap(({ kind, sources, destination, accessBytes = 0, offset = 0 }) => [
      kind,
      place(sources[0]),
      place(sources[1]),
      place(sources[2]),
      place(destination),
      accessBytes,
      offset,
    ]),
  );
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
        ops: packOps(ops, windowRegisters),
        codeAddress,
        recordedWords: ops.reduce((sum, op) => sum + recordedWords(op), 0),
        entry: index === 0 ? BlockEntry.FunctionStart : laterEntry,
        functionIndex,
        windowRegisters,
      });
      codeAddress += ops.length * Isa.OpBytes;
    });
  }
}
