import { Instrument } from '../instrument.js';
import {
  COUNTERS_EXPORT,
  countersAddressOf,
  countingPagesOf,
  ENTERED_ADDRESS,
  GROW_EXPORT,
} from './counting-splice.js';

/** The code that ran in a clip's frames. */
export interface HotCode {
  /** The functions, in the module's order. A program that has probes in these alone numbers their blocks in turn. */
  readonly functions: readonly number[];
  /** That number, by a block's place. */
  readonly numbers: Int32Array;
}

/** Counts how often each block runs. Blocks get their places in the order in which their functions first run. */
export class BlockCounter extends Instrument {
  override readonly reservedBytes: number = ENTERED_ADDRESS;
  /** Each block's operations, by place. */
  readonly operations: number[] = [];
  private readonly counts: number[] = [];
  private readonly firstPlaces = new Map<number, number>();
  private entered: Uint8Array = new Uint8Array(0);
  private counters: Uint32Array = new Uint32Array(0);
  /** The size that the host asked for, if it made the memory. */
  private hostPages = 0;

  get hotCode(): HotCode {
    const { firstBlocks } = this.program;
    const functions = [...this.firstPlaces.keys()].sort((a, b) => a - b);
    const numbers = new Int32Array(this.counts.length);
    let number = 0;
    for (const index of functions) {
      const firstPlace = this.firstPlaces.get(index) as number;
      for (let at = 0; at < firstBlocks[index + 1] - firstBlocks[index]; at++) numbers[firstPlace + at] = number++;
    }
    return { functions, numbers };
  }

  override createMemory({ initial }: WebAssembly.MemoryDescriptor): WebAssembly.Memory {
    const { firstBlocks } = this.program;
    const pages = countingPagesOf(firstBlocks.length - 1, firstBlocks[firstBlocks.length - 1]);
    this.hostPages = initial;
    return super.createMemory({ initial: pages, maximum: pages });
  }

  override begin(): void {
    this.collect(false);
  }

  override end(): void {
    this.collect(true);
  }

  /** The copy is part of what the block that asked for it is learnt to cost. */
  override noteHostCopy(): void {}

  /** Returns the place and the count of each block that has run since the last call, in pairs. */
  takeCounts(): Uint32Array {
    const { counts } = this;
    const pairs: number[] = [];
    for (let place = 0; place < counts.length; place++) if (counts[place] > 0) pairs.push(place, counts[place]);
    counts.fill(0);
    return Uint32Array.from(pairs);
  }

  protected override attach({ exports }: WebAssembly.Instance): void {
    const memory = exports[COUNTERS_EXPORT] as WebAssembly.Memory;
    const { buffer } = memory;
    const grow = exports[GROW_EXPORT] as (pages: number) => number;
    grow(Math.max(this.hostPages - grow(0), 0));
    // Glue grows the memory itself. It reckons from the buffer, which has its full size, so it may ask for less than nothing.
    memory.grow = (pages): number => {
      const before = grow(Math.max(pages, 0));
      if (before < 0) throw new RangeError('the memory cannot grow any further');
      return before;
    };
    const { firstBlocks } = this.program;
    const functions = firstBlocks.length - 1;
    this.entered = Buffer.from(buffer, ENTERED_ADDRESS, functions);
    this.counters = new Uint32Array(buffer, countersAddressOf(functions), firstBlocks[functions]);
  }

  /** Clears the counters. Only those of functions that were entered can have changed, and they are few. */
  private collect(isKept: boolean): void {
    const { entered, counters, counts } = this;
    const { firstBlocks } = this.program;
    for (let index = entered.indexOf(1); index >= 0; index = entered.indexOf(1, index + 1)) {
      const [first, end] = [firstBlocks[index], firstBlocks[index + 1]];
      if (isKept) {
        const shift = (this.firstPlaces.get(index) ?? this.place(index)) - first;
        for (let block = first; block < end; block++) counts[block + shift] += counters[block];
      }
      counters.fill(0, first, end);
      entered[index] = 0;
    }
  }

  private place(index: number): number {
    const { program, counts } = this;
    const firstPlace = counts.length;
    this.firstPlaces.set(index, firstPlace);
    for (let block = program.firstBlocks[index]; block < program.firstBlocks[index + 1]; block++) {
      counts.push(0);
      this.operations.push(program.block(block).operations);
    }
    return firstPlace;
  }
}
