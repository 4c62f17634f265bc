import { Isa } from '../core/ops.js';
import { Block, type PlacedHint } from './block.js';
import { flowGraphOf, type HintPlanner } from './flow-graph.js';
import { scheduleFunction } from './list-scheduler.js';
import { lowerFunction } from './lower.js';
import { FIRST_BLOCKS_SECTION } from './splice.js';
import type { ByteRange, FunctionType, ModuleLayout } from './wasm/module-layout.js';

/** The passes that a compiler for the machine and its issue logic would run. */
export interface CompilerPasses {
  readonly hints?: HintPlanner;
  readonly schedulesBlocks?: boolean;
}

/** A module with probes, and its blocks by number. A function is lowered when it first runs. */
export class Program {
  /** The number of each function's first block, and then the total. */
  readonly firstBlocks: Int32Array;
  private readonly blocks: Block[] = [];
  /** Each block's place in `blocks` plus one, by block number, or zero before the block is lowered. */
  private readonly places: Int32Array;
  private scheduled: Program | undefined;

  constructor(
    private readonly layout: ModuleLayout,
    /** Reads from the module as it was before splicing. */
    private readonly readCode: (range: ByteRange) => Uint8Array,
    readonly splicedModule: WebAssembly.Module,
    readonly frameSignature: FunctionType | undefined,
    private readonly passes: CompilerPasses = {},
  ) {
    this.firstBlocks = new Int32Array(WebAssembly.Module.customSections(splicedModule, FIRST_BLOCKS_SECTION)[0]);
    this.places = new Int32Array(this.firstBlocks[layout.bodies.length]);
  }

  /** The same module as a compiler with these passes would have laid it out. */
  compiledWith({ hints, schedulesBlocks }: CompilerPasses): Program {
    const compile = (): Program =>
      new Program(this.layout, this.readCode, this.splicedModule, this.frameSignature, { hints, schedulesBlocks });
    if (hints) return compile();
    if (!schedulesBlocks) return this;
    this.scheduled ??= compile();
    return this.scheduled;
  }

  block(number: number): Block {
    if (this.places[number] === 0) this.lower(this.firstBlocks.findLastIndex((first) => first <= number));
    return this.blocks[this.places[number] - 1];
  }

  private lower(functionIndex: number): void {
    const body = this.layout.bodies[functionIndex];
    const { layout, passes } = this;
    const planner = passes.hints;
    const code = this.readCode(body);
    const lowered = lowerFunction(layout, body, code);
    const { blocks, windowRegisters } = passes.schedulesBlocks ? scheduleFunction(lowered) : lowered;
    const hints = planner?.plan(layout.firstOwnFunction + functionIndex, flowGraphOf(blocks, body, code));
    // A function has fewer operations than bytes, so functions keep their order and never overlap.
    let nextAddress = body.start * Isa.OpBytes;
    const allot = (operations: number): number => {
      nextAddress += operations * Isa.OpBytes;
      return (nextAddress - operations * Isa.OpBytes) | 0;
    };
    const isNoOp = planner?.usesNoOps ?? false;
    const placed = (entries: number | undefined): PlacedHint | undefined =>
      entries === undefined ? undefined : { entries, isNoOp, codeAddress: allot(Number(isNoOp)) };
    const owner = { windowRegisters };
    // Epilogues lie behind the function's blocks, so that an untaken branch falls through.
    const positions = blocks.map(({ ops }, index) => ({
      before: placed(hints?.[index].before),
      codeAddress: allot(ops.length),
      after: placed(hints?.[index].after),
    }));
    for (const [index, block] of blocks.entries()) {
      const { before, codeAddress, after } = positions[index];
      const ops = block.epilogue;
      const epilogue = ops && new Block({ ops, followsCall: false }, false, allot(ops.length), owner, {});
      this.places[this.firstBlocks[functionIndex] + index] = this.blocks.push(
        new Block(block, index === 0, codeAddress, owner, { before, after }, epilogue),
      );
    }
  }
}
