import { BinaryWriter, MODULE_HEADER_BYTES } from './binary-writer.js';
import {
  type BinaryReader,
  BinaryReaderState,
  ExternalKind,
  type IFunctionEntry,
  type IFunctionInformation,
  type IImportEntry,
  type IMemoryType,
  type IOperatorInformation,
  type ITypeEntry,
  SectionCode,
  type TypeKind,
} from './parser.js';
import { advance, openReader, untraceable } from './reader.js';

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

export interface Section extends ByteRange {
  readonly id: SectionCode;
}

export interface Signature {
  readonly parameters: number;
  readonly results: number;
}

export interface FunctionType extends Signature {
  readonly parameterTypes: readonly TypeKind[];
  readonly resultTypes: readonly TypeKind[];
}

export interface FunctionBody extends ByteRange {
  readonly signature: FunctionType;
}

/** The range is that of the import's entry. */
export interface ImportedMemory extends ByteRange {
  readonly module: Uint8Array;
  readonly field: Uint8Array;
  readonly leastPages: number;
  readonly mostPages?: number;
}

/** Where things are in a module, and the arities that splicing and lowering need. */
export interface ModuleLayout {
  readonly sections: readonly Section[];
  readonly types: readonly FunctionType[];
  /** The function types, by function index: the imports, then the module's own. */
  readonly functions: readonly FunctionType[];
  readonly bodies: readonly FunctionBody[];
  /** The index in `functions` of the first function with a body. Those before it are imports. */
  readonly firstOwnFunction: number;
  readonly tableCount: number;
  readonly globalCount: number;
  readonly importedMemory?: ImportedMemory;
}

/** Reads the LEB128 number at `start`. */
export function readUnsigned(bytes: Uint8Array, start: number): { value: number; next: number } {
  let value = 0;
  let next = start;
  for (let shift = 0; ; shift += 7) {
    const byte = bytes[next++];
    value |= (byte & 0x7f) << shift;
    if (!(byte & 0x80)) return { value: value >>> 0, next };
  }
}

function readSizedRange(bytes: Uint8Array, start: number): ByteRange {
  const { value, next } = readUnsigned(bytes, start);
  return { start: next, end: next + value };
}

const DECLARING_SECTIONS = [SectionCode.Type, SectionCode.Import, SectionCode.Function, SectionCode.Table];

const enum MemoryFlag {
  Shared = 2,
  Is64Bit = 4,
}

function requirePlainMemory(bytes: Uint8Array, section: Section | undefined): void {
  const count = section && readUnsigned(bytes, section.start);
  if (!count?.value) return;
  if (count.value > 1) throw untraceable('several memories');
  if (bytes[count.next] & MemoryFlag.Shared) throw untraceable('shared memory (threads)');
  if (bytes[count.next] & MemoryFlag.Is64Bit) throw untraceable('64-bit memory');
}

export function readModuleLayout(bytes: Uint8Array): ModuleLayout {
  const sections: Section[] = [];
  for (let at = MODULE_HEADER_BYTES; at < bytes.length; ) {
    const range = readSizedRange(bytes, at + 1);
    sections.push({ id: bytes[at], ...range });
    at = range.end;
  }

  requirePlainMemory(
    bytes,
    sections.find(({ id }) => id === SectionCode.Memory),
  );

  const types: FunctionType[] = [];
  const functions: FunctionType[] = [];
  let tableCount = 0;
  let importedMemory: ImportedMemory | undefined;
  const imports = sections.find(({ id }) => id === SectionCode.Import);
  let entryStart = imports ? readUnsigned(bytes, imports.start).next : 0;
  const globals = sections.find(({ id }) => id === SectionCode.Global);
  let globalCount = globals ? readUnsigned(bytes, globals.start).value : 0;
  const declarationsEnd = sections.findLast(({ id }) => DECLARING_SECTIONS.includes(id))?.end ?? MODULE_HEADER_BYTES;
  const reader = openReader(bytes.subarray(0, declarationsEnd));
  for (let state = advance(reader); state !== BinaryReaderState.END_WASM; state = advance(reader)) {
    if (state === BinaryReaderState.TYPE_SECTION_ENTRY) {
      const { params = [], returns = [] } = reader.result as ITypeEntry;
      types.push({
        parameters: params.length,
        results: returns.length,
        parameterTypes: params.map(({ kind }) => kind),
        resultTypes: returns.map(({ kind }) => kind),
      });
    } else if (state === BinaryReaderState.IMPORT_SECTION_ENTRY) {
      const { kind, funcTypeIndex = 0, module, field, type } = reader.result as IImportEntry;
      if (kind === ExternalKind.Function) functions.push(types[funcTypeIndex]);
      if (kind === ExternalKind.Table) tableCount++;
      if (kind === ExternalKind.Global) globalCount++;
      const entryEnd = reader.position - bytes.byteOffset;
      if (kind === ExternalKind.Memory) {
        const { limits, shared } = type as IMemoryType;
        if (shared) throw untraceable('shared memory (threads)');
        // The names are copied, so that the layout does not keep the module's bytes alive.
        const names = { module: Uint8Array.from(module), field: Uint8Array.from(field) };
        importedMemory = {
          start: entryStart,
          end: entryEnd,
          ...names,
          leastPages: limits.initial,
          mostPages: limits.maximum,
        };
      }
      entryStart = entryEnd;
    } else if (state === BinaryReaderState.FUNCTION_SECTION_ENTRY) {
      functions.push(types[(reader.result as IFunctionEntry).typeIndex]);
    } else if (state === BinaryReaderState.TABLE_SECTION_ENTRY) {
      tableCount++;
    }
  }

  const bodies: FunctionBody[] = [];
  const code = sections.find(({ id }) => id === SectionCode.Code);
  if (code) {
    const count = readUnsigned(bytes, code.start);
    let at = count.next;
    for (const signature of functions.slice(functions.length - count.value)) {
      const range = readSizedRange(bytes, at);
      bodies.push({ signature, ...range });
      at = range.end;
    }
  }
  return {
    sections,
    types,
    functions,
    bodies,
    firstOwnFunction: functions.length - bodies.length,
    tableCount,
    globalCount,
    importedMemory,
  };
}

/** Steps through the instructions of one function. */
export class BodyReader {
  /** The number of parameters and declared locals together. */
  readonly localCount: number;
  private readonly reader: BinaryReader;
  private readonly readerToModuleOffset: number;

  /** `code` is the body's bytes. */
  constructor(code: Uint8Array, body: FunctionBody) {
    // The parser starts only at a module's header, so the body gets a module of its own.
    const writer = BinaryWriter.module(code.length + 32);
    writer.section(SectionCode.Code, () => writer.unsigned(1).sized(() => writer.bytes(code)));
    const alone = writer.finish();
    this.readerToModuleOffset = body.end - alone.length;
    this.reader = openReader(alone);
    while (advance(this.reader) !== BinaryReaderState.BEGIN_FUNCTION_BODY);
    const { locals } = this.reader.result as IFunctionInformation;
    this.localCount = locals.reduce((sum, { count }) => sum + count, body.signature.parameters);
  }

  /** The offset in the module of the next instruction. */
  get position(): number {
    return this.reader.position + this.readerToModuleOffset;
  }

  next(): IOperatorInformation | undefined {
    const more = advance(this.reader) === BinaryReaderState.CODE_OPERATOR;
    return more ? (this.reader.result as IOperatorInformation) : undefined;
  }
}
