import { BinaryWriter } from './wasm/binary-writer.js';
import { ExternalKind, OperatorCode, SectionCode, TypeKind } from './wasm/parser.js';

const PAGE_BYTES = 1 << 16;
const BUFFER_PAGES = 4;
const WORD_BYTES = 4;
const WORD_ALIGNMENT = 2;
const CURSOR_GLOBAL = 0;
const DRAIN_FUNCTION = 0;
const RECORD_FUNCTION = 1;

/** record(word): store the word at the cursor, advance it, call drain() if the buffer is full, return the word. */
function writeRecordBody(writer: BinaryWriter): void {
  writer.unsigned(0);
  writer.op(OperatorCode.global_get, CURSOR_GLOBAL).op(OperatorCode.local_get, 0);
  writer.op(OperatorCode.i32_store, WORD_ALIGNMENT).unsigned(0);
  writer.op(OperatorCode.global_get, CURSOR_GLOBAL).constant(WORD_BYTES).op(OperatorCode.i32_add);
  writer.op(OperatorCode.global_set, CURSOR_GLOBAL);
  writer.op(OperatorCode.global_get, CURSOR_GLOBAL).constant(BUFFER_PAGES * PAGE_BYTES);
  writer.op(OperatorCode.i32_eq).op(OperatorCode.if).type(TypeKind.empty_block_type);
  writer.op(OperatorCode.call, DRAIN_FUNCTION).op(OperatorCode.end);
  writer.op(OperatorCode.local_get, 0).op(OperatorCode.end);
}

function buildRecorderModule(): WebAssembly.Module {
  const writer = BinaryWriter.module();
  writer.section(SectionCode.Type, () => writer.unsigned(2).integerSignature(0, 0).integerSignature(1, 1));
  writer.section(SectionCode.Import, () =>
    writer.unsigned(1).name('host').name('drain').byte(ExternalKind.Function).unsigned(0),
  );
  writer.section(SectionCode.Function, () => writer.unsigned(1).unsigned(1));
  writer.section(SectionCode.Memory, () => writer.unsigned(1).byte(0).unsigned(BUFFER_PAGES));
  writer.section(SectionCode.Global, () =>
    writer.unsigned(1).type(TypeKind.i32).byte(1).constant(0).op(OperatorCode.end),
  );
  writer.section(SectionCode.Export, () => {
    writer.unsigned(3);
    writer.name('record').byte(ExternalKind.Function).unsigned(RECORD_FUNCTION);
    writer.name('memory').byte(ExternalKind.Memory).unsigned(0);
    writer.name('cursor').byte(ExternalKind.Global).unsigned(CURSOR_GLOBAL);
  });
  writer.section(SectionCode.Code, () => writer.unsigned(1).sized(() => writeRecordBody(writer)));
  return new WebAssembly.Module(writer.finish());
}

interface RecorderExports {
  readonly record: (word: number) => number;
  readonly memory: WebAssembly.Memory;
  readonly cursor: WebAssembly.Global;
}

/** Takes the first `count` words and returns how many it used; the rest come again with later words. */
export type WordConsumer = (words: Int32Array, count: number) => number;

/** Buffers the probes' words. It is a WebAssembly module of its own, so a probe never has to enter JavaScript. */
export class Recorder {
  readonly record: (word: number) => number;
  private readonly words: Int32Array;
  private readonly cursor: WebAssembly.Global;

  constructor(private readonly consume: WordConsumer) {
    const instance = new WebAssembly.Instance(buildRecorderModule(), { host: { drain: () => this.drain() } });
    const { record, memory, cursor } = instance.exports as unknown as RecorderExports;
    this.record = record;
    this.words = new Int32Array(memory.buffer);
    this.cursor = cursor;
  }

  drain(): void {
    const count = (this.cursor.value / WORD_BYTES) | 0;
    const used = this.consume(this.words, count);
    if (count - used === this.words.length)
      throw new Error('a basic block has more memory accesses than can be traced');
    this.words.copyWithin(0, used, count);
    this.cursor.value = (count - used) * WORD_BYTES;
  }
}
