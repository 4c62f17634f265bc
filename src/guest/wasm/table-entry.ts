import { BinaryWriter } from './binary-writer.js';
import { ExternalKind, SectionCode } from './parser.js';

export type IntegerFunction = (...values: number[]) => number;

/** A table holds only WebAssembly functions, so pass the JavaScript one through a module that exports it again. */
export function asTableEntry(callback: IntegerFunction, parameters: number): IntegerFunction {
  const writer = BinaryWriter.module();
  writer.section(SectionCode.Type, () => writer.unsigned(1).integerSignature(parameters, 1));
  writer.section(SectionCode.Import, () =>
    writer.unsigned(1).name('host').name('callback').byte(ExternalKind.Function).unsigned(0),
  );
  writer.section(SectionCode.Export, () => writer.unsigned(1).name('callback').byte(ExternalKind.Function).unsigned(0));
  const module = new WebAssembly.Module(writer.finish());
  return new WebAssembly.Instance(module, { host: { callback } }).exports.callback as IntegerFunction;
}
