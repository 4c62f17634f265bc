/**
 * Splices probes that can be switched off at no cost. Each of some functions gets a copy with probes, and goes there if a
 * global says so. Otherwise the module runs as it was shipped.
 */

import type { Splicing } from '../load-program.js';
import { type NewFunction, Splicer } from '../splice.js';
import { BodyReader, type ModuleLayout } from '../wasm/module-layout.js';
import { ExternalKind, OperatorCode, SectionCode, TypeKind } from '../wasm/parser.js';

export const SWITCH_EXPORT = 'framewatt.probing';

class SwitchingSplicer extends Splicer {
  /** The function index of each copy, by its original's place among the bodies. */
  private readonly copies: ReadonlyMap<number, number>;

  /** `probed` are places among the bodies, in order. */
  constructor(bytes: Uint8Array, layout: ModuleLayout, frameFunction: number | undefined, probed: readonly number[]) {
    super(bytes, layout, frameFunction);
    this.copies = new Map(probed.map((index, copy) => [index, layout.functions.length + 1 + copy]));
  }

  protected override writeSection(id: SectionCode): void {
    if (id === SectionCode.Global)
      this.extendSection(id, [() => this.writer.type(TypeKind.i32).byte(1).constant(0).op(OperatorCode.end)]);
    else super.writeSection(id);
  }

  protected override newExports(): (() => void)[] {
    const { writer, layout } = this;
    return [
      ...super.newExports(),
      () => writer.name(SWITCH_EXPORT).byte(ExternalKind.Global).unsigned(layout.globalCount),
    ];
  }

  protected override newFunctions(): NewFunction[] {
    const { layout, firstBlocks } = this;
    const copies = [...this.copies.keys()].map((index) => ({
      typeIndex: layout.types.indexOf(layout.bodies[index].signature),
      write: (): void => {
        // The functions before it that have no copy have no blocks.
        while (firstBlocks.length <= index) firstBlocks.push(this.blockCount);
        this.writeBody(index);
      },
    }));
    return [...super.newFunctions(), ...copies];
  }

  protected override writeOwnFunction(index: number): void {
    const { writer, bytes, layout } = this;
    const body = layout.bodies[index];
    const copy = this.copies.get(index);
    if (copy === undefined) {
      writer.bytes(bytes, body.start, body.end);
      return;
    }
    const codeStart = new BodyReader(bytes.subarray(body.start, body.end), body).position;
    writer.bytes(bytes, body.start, codeStart);
    // The frame function's copy has the marks, so it always runs.
    if (layout.firstOwnFunction + index === this.frameFunction) writer.constant(1);
    else writer.op(OperatorCode.global_get, layout.globalCount);
    writer.op(OperatorCode.if).type(TypeKind.empty_block_type);
    for (let parameter = 0; parameter < body.signature.parameters; parameter++)
      writer.op(OperatorCode.local_get, parameter);
    writer.op(OperatorCode.call, copy).op(OperatorCode.return).op(OperatorCode.end).bytes(bytes, codeStart, body.end);
  }
}

export function switching(probed: readonly number[]): Splicing {
  return {
    splice: (bytes, layout, frameFunction) => new SwitchingSplicer(bytes, layout, frameFunction, probed).splice(),
  };
}
