import { Isa } from '../core/ops.js';
import { Block } from './block.js';
import { lowerFunction } from './lower.js';
import { FIRST_BLOCKS_SECTION } from './splice.js';
import type { ByteRange, FunctionType, ModuleLayout } from './wasm/module-layout.js';

/** A module with probes, and its blocks by number. A function is lowered when it first runs. */
export class Program {
  private readonly firstBlocks: Int32Array;
  private readonly blocks: Block[] = [];
  /** By block number: its place in `blocks` plus one, or zero before it is lowered. */
  private readonly places: Int32Array;

  constructor(
    private readonly layout: ModuleLayout,
    /** Reads from the module as it was before splicing. */
    private readonly readCode: (range: ByteRange) => Uint8Array,
    readonly splicedModule: WebAssembly.Module,
    readonly frameSignature: FunctionType | undefined,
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
    const { blocks, windowRegisters } = lowerFunction(this.layout, body, this.readCode(body));
    // A function has fewer operations than bytes, so functions keep their order and never overlap.
    let codeAddress = body.start * Isa.OpBytes;
    const owner = { windowRegisters };
    for (const [index, block] of blocks.entries()) {
      const place = this.blocks.push(new Block(block, index === 0, codeAddress | 0, owner));
      this.places[this.firstBlocks[functionIndex] + index] = place;
      codeAddress += block.ops.length * Isa.OpBytes;
    }
  }
}
