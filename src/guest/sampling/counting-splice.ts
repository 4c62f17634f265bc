/**
 * Splices a counter into each block. A module has only one memory, so the counters lie above the most that the guest may
 * use. The memory is made at its full size, of which only touched pages take room, and the guest is told a smaller one.
 */

import { InputError } from '../../base/errors.js';
import type { Splicing } from '../load-program.js';
import { type NewFunction, Splicer } from '../splice.js';
import { readUnsigned, type Section } from '../wasm/module-layout.js';
import { ExternalKind, OperatorCode, SectionCode, TypeKind } from '../wasm/parser.js';

export const COUNTERS_EXPORT = 'framewatt.counters';
/** Grows the memory that the guest is told of, as its own `memory.grow` does. */
export const GROW_EXPORT = 'framewatt.grow';

const PAGE_BYTES = 1 << 16;
/** Everything stays under 2 GiB, where an address is also a positive 32-bit number. */
const GUEST_PAGES = 30_000;
const WORD_BYTES = 4;
const WORD_ALIGNMENT = 2;
const HAS_MAXIMUM = 1;

/** First comes a byte for each function, which is set as it is entered. */
export const ENTERED_ADDRESS: number = GUEST_PAGES * PAGE_BYTES;

/** Then comes a word for each block. */
export function countersAddressOf(functions: number): number {
  return ENTERED_ADDRESS + WORD_BYTES * Math.ceil(functions / WORD_BYTES);
}

/** The size of the whole memory, with the counters. */
export function countingPagesOf(functions: number, blocks: number): number {
  return Math.ceil((countersAddressOf(functions) + WORD_BYTES * blocks) / PAGE_BYTES);
}

class CountingSplicer extends Splicer {
  private readonly countersAddress = countersAddressOf(this.layout.bodies.length);
  /** The global that holds the size that the guest is told. */
  private readonly sizeGlobal = this.layout.globalCount;
  private readonly limits = this.ownLimits();

  protected override writeSection(id: SectionCode): void {
    const { writer, bytes, limits } = this;
    const { importedMemory, sections, bodies } = this.layout;
    if (id === SectionCode.Import && importedMemory) {
      const { start, end } = sections.find((section) => section.id === id) as Section;
      writer.section(id, () => {
        writer.bytes(bytes, start, importedMemory.start);
        for (const name of [importedMemory.module, importedMemory.field]) writer.unsigned(name.length).bytes(name);
        // With no maximum, the import takes the larger memory that the counter makes.
        writer.byte(ExternalKind.Memory).byte(0).unsigned(GUEST_PAGES).bytes(bytes, importedMemory.end, end);
      });
    } else if (id === SectionCode.Memory && !importedMemory) {
      // A module has fewer blocks than bytes.
      const pages = countingPagesOf(bodies.length, bytes.length);
      writer.section(id, () => writer.unsigned(1).byte(HAS_MAXIMUM).unsigned(pages).unsigned(pages));
    } else if (id === SectionCode.Global) {
      this.extendSection(id, [() => writer.type(TypeKind.i32).byte(1).constant(limits.least).op(OperatorCode.end)]);
    } else super.writeSection(id);
  }

  protected override newExports(): (() => void)[] {
    return [
      ...super.newExports(),
      () => this.writer.name(COUNTERS_EXPORT).byte(ExternalKind.Memory).unsigned(0),
      () => this.writer.name(GROW_EXPORT).byte(ExternalKind.Function).unsigned(this.layout.functions.length),
    ];
  }

  protected override newFunctions(): NewFunction[] {
    return [{ typeIndex: this.layout.types.length, write: () => this.writeGrow() }];
  }

  protected override writeInstruction(code: OperatorCode, start: number, end: number): void {
    const { writer } = this;
    if (code === OperatorCode.memory_size) writer.op(OperatorCode.global_get, this.sizeGlobal);
    else if (code === OperatorCode.memory_grow) writer.op(OperatorCode.call, this.layout.functions.length);
    else writer.bytes(this.bytes, start, end);
  }

  protected override probeEntry(index: number): void {
    this.writer
      .constant(0)
      .constant(1)
      .op(OperatorCode.i32_store8, 0)
      .unsigned(ENTERED_ADDRESS + index);
    this.probeBlock();
  }

  protected override probeBlock(): void {
    const address = this.countersAddress + WORD_BYTES * this.blockCount++;
    this.writer.constant(0).constant(0).op(OperatorCode.i32_load, WORD_ALIGNMENT).unsigned(address);
    this.writer.constant(1).op(OperatorCode.i32_add).op(OperatorCode.i32_store, WORD_ALIGNMENT).unsigned(address);
  }

  /** grow(pages): return -1 if there is no room, and otherwise add them to the size and return what it was. */
  private writeGrow(): void {
    const { writer, sizeGlobal, limits } = this;
    writer.unsigned(0).op(OperatorCode.local_get, 0).constant(limits.most).op(OperatorCode.global_get, sizeGlobal);
    writer.op(OperatorCode.i32_sub).op(OperatorCode.i32_gt_u).op(OperatorCode.if).type(TypeKind.empty_block_type);
    writer.constant(-1).op(OperatorCode.return).op(OperatorCode.end);
    writer
      .op(OperatorCode.global_get, sizeGlobal)
      .op(OperatorCode.global_get, sizeGlobal)
      .op(OperatorCode.local_get, 0);
    writer.op(OperatorCode.i32_add).op(OperatorCode.global_set, sizeGlobal).op(OperatorCode.end);
  }

  /** In pages. */
  private ownLimits(): { least: number; most: number } {
    const { bytes } = this;
    const { leastPages, mostPages = GUEST_PAGES } = this.layout.importedMemory ?? {};
    if (leastPages !== undefined) return { least: leastPages, most: Math.min(mostPages, GUEST_PAGES) };
    const section = this.layout.sections.find(({ id }) => id === SectionCode.Memory);
    const count = section && readUnsigned(bytes, section.start);
    if (!count?.value) return { least: 0, most: 0 };
    const least = readUnsigned(bytes, count.next + 1);
    if (least.value > GUEST_PAGES) throw new InputError('its memory leaves no room for counters; use --fidelity exact');
    const most = bytes[count.next] & HAS_MAXIMUM ? readUnsigned(bytes, least.next).value : GUEST_PAGES;
    return { least: least.value, most: Math.min(most, GUEST_PAGES) };
  }
}

export const COUNTING: Splicing = {
  key: 'counting',
  splice: (bytes, layout, frameFunction) => new CountingSplicer(bytes, layout, frameFunction).splice(),
};
