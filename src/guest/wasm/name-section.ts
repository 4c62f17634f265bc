import { BinaryWriter } from './binary-writer.js';
import type { ModuleLayout } from './module-layout.js';
import {
  BinaryReaderState,
  ExternalKind,
  type IExportEntry,
  type IFunctionNameEntry,
  NameType,
  SectionCode,
} from './parser.js';
import { advance, openReader } from './reader.js';

export type Naming = readonly [name: string, index: number];

/** The names of the module's own functions: their exports, and those of the name section. */
export function readNames(
  bytes: Uint8Array,
  { sections, firstOwnFunction }: ModuleLayout,
): { exported: Naming[]; named: Naming[] } {
  const writer = BinaryWriter.module();
  for (const { id, start, end } of sections) {
    const isNameSection =
      id === SectionCode.Custom && Buffer.from(bytes.subarray(start, start + 5)).toString() === '\x04name';
    if (id === SectionCode.Export || isNameSection) writer.section(id, () => writer.bytes(bytes, start, end));
  }
  const text = (name: Uint8Array): string => new TextDecoder().decode(name);
  const found = { exported: [] as Naming[], named: [] as Naming[] };
  const reader = openReader(writer.finish());
  for (let state = advance(reader); state !== BinaryReaderState.END_WASM; state = advance(reader)) {
    if (state === BinaryReaderState.EXPORT_SECTION_ENTRY) {
      const { field, kind, index } = reader.result as IExportEntry;
      if (kind === ExternalKind.Function) found.exported.push([text(field), index]);
    } else if (state === BinaryReaderState.NAME_SECTION_ENTRY) {
      const { type, names } = reader.result as IFunctionNameEntry;
      if (type === NameType.Function) found.named = names.map(({ name, index }) => [text(name), index]);
    }
  }
  const own = (namings: Naming[]): Naming[] => namings.filter(([, index]) => index >= firstOwnFunction);
  return { exported: own(found.exported), named: own(found.named) };
}
