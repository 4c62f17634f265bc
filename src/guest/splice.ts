/**
 * Splices probes into a module. A probe passes one word to a recording function: a block's number when the
 * block starts, then the address operand of each of its memory accesses.
 *
 * Probes call one added function, which calls the recorder through an added table. Everything new comes after the
 * module's own, so no index changes, and its linear memory is never touched.
 */

import { BinaryWriter } from './wasm/binary-writer.js';
import { describeInstruction, endsBlock } from './wasm/instructions.js';
import { linkerWrappers } from './wasm/linker-wrappers.js';
import { BodyReader, type FunctionBody, type ModuleLayout, readUnsigned } from './wasm/module-layout.js';
import { ExternalKind, OperatorCode, SectionCode, TypeKind } from './wasm/parser.js';
import { untraceable } from './wasm/reader.js';

/** This version is part of the cache key of spliced modules: raise it when the output changes. */
export const SPLICE_VERSION = 3;

/** The exported table that the host must fill. Its entries take a word and return it. */
export const PROBE_TABLE_EXPORT = 'framewatt.probe';
export const enum ProbeSlot {
  Record,
  /** This entry is called with 1 as the frame function is entered, and with 0 as it is left. */
  Mark,
  /** This entry is called with the frame function's result, if that is an integer, just before the closing mark. */
  Result,
  Count,
}
/** The export name of the frame function, if one was chosen. */
export const FRAME_EXPORT = 'framewatt.frame';
/** The module's start function, which must wait until the probe table is set. */
export const START_EXPORT = 'framewatt.start';
/** The constructors that a linker's wrapper would have run before the frame function. */
export const CONSTRUCTORS_EXPORT = 'framewatt.constructors';
/** A custom section with the number of each function's first block and then the total, as 32-bit words. */
export const FIRST_BLOCKS_SECTION = 'framewatt.blocks';

/** Locals added to every function, to hold operands while the address beneath them is recorded. */
const SCRATCH_TYPES = [TypeKind.i32, TypeKind.i64, TypeKind.f32, TypeKind.f64, TypeKind.v128];
const SCRATCH_PER_TYPE = 2;

const SECTION_ORDER = [
  SectionCode.Type,
  SectionCode.Import,
  SectionCode.Function,
  SectionCode.Table,
  SectionCode.Memory,
  SectionCode.Tag,
  SectionCode.Global,
  SectionCode.Export,
  SectionCode.Element,
  SectionCode.DataCount,
  SectionCode.Code,
  SectionCode.Data,
];

export interface NewFunction {
  readonly typeIndex: number;
  write(): void;
}

/** Other kinds of probe are subclasses. */
export class Splicer {
  protected readonly writer: BinaryWriter;
  protected readonly firstBlocks: number[] = [];
  protected blockCount = 0;
  private firstScratchLocal = 0;

  constructor(
    protected readonly bytes: Uint8Array,
    protected readonly layout: ModuleLayout,
    protected readonly frameFunction: number | undefined,
  ) {
    this.writer = BinaryWriter.module(2 * bytes.length);
  }

  splice(): Uint8Array<ArrayBuffer> {
    const { writer } = this;
    for (const id of SECTION_ORDER) this.writeSection(id);
    while (this.firstBlocks.length < this.layout.bodies.length) this.firstBlocks.push(this.blockCount);
    writer.section(SectionCode.Custom, () =>
      writer
        .name(FIRST_BLOCKS_SECTION)
        .bytes(new Uint8Array(Int32Array.from([...this.firstBlocks, this.blockCount]).buffer)),
    );
    return writer.finish();
  }

  protected writeSection(id: SectionCode): void {
    const { writer, layout, bytes } = this;
    const section = layout.sections.find((candidate) => candidate.id === id);
    if (id === SectionCode.Type) {
      this.extendSection(id, [() => writer.integerSignature(1, 1)]);
    } else if (id === SectionCode.Function) {
      this.extendSection(
        id,
        this.newFunctions().map(
          ({ typeIndex }) =>
            () =>
              writer.unsigned(typeIndex),
        ),
      );
    } else if (id === SectionCode.Table) {
      // The table's limits have a maximum, and both bounds are the same.
      this.extendSection(id, [
        () => writer.type(TypeKind.funcref).byte(1).unsigned(ProbeSlot.Count).unsigned(ProbeSlot.Count),
      ]);
    } else if (id === SectionCode.Export) {
      this.extendSection(id, this.newExports());
    } else if (id === SectionCode.Code) {
      writer.section(id, () => {
        const added = this.newFunctions();
        writer.unsigned(layout.bodies.length + added.length);
        for (const index of layout.bodies.keys()) writer.sized(() => this.writeOwnFunction(index));
        for (const { write } of added) writer.sized(write);
      });
    } else if (section) {
      writer.section(id, () => writer.bytes(bytes, section.start, section.end));
    }
  }

  /** They come after the module's own, and the first is the one that probes call. */
  protected newFunctions(): NewFunction[] {
    return [{ typeIndex: this.layout.types.length, write: () => this.writeProbeFunction() }];
  }

  protected writeOwnFunction(index: number): void {
    this.firstBlocks.push(this.blockCount);
    this.writeBody(index);
  }

  protected newExports(): (() => void)[] {
    const { writer, layout, bytes } = this;
    const entries = [() => writer.name(PROBE_TABLE_EXPORT).byte(ExternalKind.Table).unsigned(layout.tableCount)];
    const start = layout.sections.find(({ id }) => id === SectionCode.Start);
    if (start) {
      entries.push(() => writer.name(START_EXPORT).byte(ExternalKind.Function).bytes(bytes, start.start, start.end));
    }
    const { frameFunction } = this;
    if (frameFunction !== undefined) {
      entries.push(() => writer.name(FRAME_EXPORT).byte(ExternalKind.Function).unsigned(frameFunction));
      const { constructors } = [...linkerWrappers(bytes, layout).values()][0] ?? {};
      if (constructors !== undefined)
        entries.push(() => writer.name(CONSTRUCTORS_EXPORT).byte(ExternalKind.Function).unsigned(constructors));
    }
    return entries;
  }

  protected extendSection(id: SectionCode, newEntries: (() => void)[]): void {
    const { writer, layout, bytes } = this;
    const section = layout.sections.find((candidate) => candidate.id === id);
    const count = section ? readUnsigned(bytes, section.start) : { value: 0, next: 0 };
    writer.section(id, () => {
      writer.unsigned(count.value + newEntries.length).bytes(bytes, count.next, section?.end ?? 0);
      for (const write of newEntries) write();
    });
  }

  protected writeBody(index: number): void {
    const { writer, bytes, layout } = this;
    const body = layout.bodies[index];
    const isFrameFunction = layout.firstOwnFunction + index === this.frameFunction;
    const reader = new BodyReader(bytes.subarray(body.start, body.end), body);
    const localGroups = readUnsigned(bytes, body.start);
    writer.unsigned(localGroups.value + SCRATCH_TYPES.length).bytes(bytes, localGroups.next, reader.position);
    for (const type of SCRATCH_TYPES) writer.unsigned(SCRATCH_PER_TYPE).type(type);
    this.firstScratchLocal = reader.localCount;

    if (isFrameFunction) this.openFrame(body);
    this.probeEntry(index);
    let start = reader.position;
    for (let operator = reader.next(); operator; operator = reader.next()) {
      if (isFrameFunction && operator.code === OperatorCode.return) this.closeFrame(body);
      const end = reader.position;
      this.writeInstruction(operator.code, start, end);
      if (endsBlock(operator.code, end === body.end)) this.probeBlock();
      start = end;
    }
    if (isFrameFunction) {
      this.closeFrame(body);
      writer.op(OperatorCode.end);
    }
  }

  /** The body goes inside a block, so that a branch out of the function passes the closing mark too. */
  private openFrame({ signature }: FunctionBody): void {
    if (signature.results > 1) throw untraceable('a frame function with several results');
    this.mark(1);
    this.writer.op(OperatorCode.block).type(signature.resultTypes[0] ?? TypeKind.empty_block_type);
  }

  private closeFrame({ signature }: FunctionBody): void {
    const [type] = signature.resultTypes;
    if (type === TypeKind.i32) this.callSlot(ProbeSlot.Result);
    if (type === TypeKind.i64) {
      const scratch = this.firstScratchLocal + SCRATCH_TYPES.indexOf(type) * SCRATCH_PER_TYPE;
      this.writer.op(OperatorCode.local_tee, scratch).op(OperatorCode.local_get, scratch).op(OperatorCode.i32_wrap_i64);
      this.callSlot(ProbeSlot.Result);
      this.writer.op(OperatorCode.drop);
    }
    this.mark(0);
  }

  private mark(isEntering: 0 | 1): void {
    this.writer.constant(isEntering);
    this.callSlot(ProbeSlot.Mark);
    this.writer.op(OperatorCode.drop);
  }

  protected writeInstruction(code: OperatorCode, start: number, end: number): void {
    this.probeOperands(code);
    this.writer.bytes(this.bytes, start, end);
  }

  protected probeEntry(_index: number): void {
    this.probeBlock();
  }

  protected probeBlock(): void {
    this.writer.constant(this.blockCount++);
    this.recordTopOfStack();
    this.writer.op(OperatorCode.drop);
  }

  private probeOperands(code: OperatorCode): void {
    const instruction = describeInstruction(code);
    if (instruction.form === 'access') {
      this.recordBeneath(instruction.values, () => {
        if (instruction.reads) this.recordTopOfStack();
        if (instruction.writes) this.recordTopOfStack();
      });
    } else if (instruction.form === 'copy' || instruction.form === 'fill') {
      // The probes record the destination, the source and the length, in that order.
      this.recordBeneath([TypeKind.i32, TypeKind.i32], () => this.recordTopOfStack());
      this.recordBeneath([TypeKind.i32], () => this.recordTopOfStack());
      this.recordTopOfStack();
    }
  }

  private recordBeneath(values: readonly TypeKind[], record: () => void): void {
    const scratch = (depth: number): number =>
      this.firstScratchLocal + SCRATCH_TYPES.indexOf(values[depth]) * SCRATCH_PER_TYPE + depth;
    for (let depth = values.length - 1; depth >= 0; depth--) this.writer.op(OperatorCode.local_set, scratch(depth));
    record();
    for (let depth = 0; depth < values.length; depth++) this.writer.op(OperatorCode.local_get, scratch(depth));
  }

  /** The recording function returns its argument, so the stack is left as it was. */
  private recordTopOfStack(): void {
    this.writer.op(OperatorCode.call, this.layout.functions.length);
  }

  /** An indirect call at each probe would be no faster, and would cost V8's optimiser over 100 MB on FFmpeg. */
  private writeProbeFunction(): void {
    this.writer.unsigned(0).op(OperatorCode.local_get, 0);
    this.callSlot(ProbeSlot.Record);
    this.writer.op(OperatorCode.end);
  }

  private callSlot(slot: ProbeSlot): void {
    const { writer, layout } = this;
    writer.constant(slot).op(OperatorCode.call_indirect, layout.types.length).unsigned(layout.tableCount);
  }
}

/** `frameFunction` is the index of a function whose calls are to be marked. */
export function spliceProbes(bytes: Uint8Array, layout: ModuleLayout, frameFunction?: number): Uint8Array<ArrayBuffer> {
  return new Splicer(bytes, layout, frameFunction).splice();
}
