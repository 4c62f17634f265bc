import type { BulkMove } from './bulk.js';
import type { Program } from './program.js';
import { PROBE_TABLE_EXPORT, ProbeSlot, START_EXPORT } from './splice.js';
import { asTableEntry } from './wasm/table-entry.js';

export interface InstanceHooks {
  /** Called as the program's frame function, if it has one, is entered and left. */
  onMark?(isEntering: boolean): void;
  /** Runs the module's start function, which does nothing if there is none. */
  callStart?(start: () => void, instance: WebAssembly.Instance): void;
}

/** One instance of a spliced program, which observes it between `begin` and `end` and at no other time. */
export abstract class Instrument {
  /** If the guest's memory was made at its full size, this is that size, and a host must not try to grow it. */
  readonly reservedBytes: number | undefined;

  constructor(readonly program: Program) {}

  instantiate(
    imports: WebAssembly.Imports,
    { onMark, callStart = (start) => start() }: InstanceHooks = {},
  ): WebAssembly.Instance {
    const instance = new WebAssembly.Instance(this.program.splicedModule, imports);
    const mark = (isEntering: number): number => {
      onMark?.(isEntering !== 0);
      return isEntering;
    };
    (instance.exports[PROBE_TABLE_EXPORT] as WebAssembly.Table).set(ProbeSlot.Mark, asTableEntry(mark, 1));
    this.attach(instance);
    callStart(() => (instance.exports[START_EXPORT] as (() => void) | undefined)?.(), instance);
    return instance;
  }

  /** The guest must be about to enter a function. */
  abstract begin(): void;

  /** The guest must be leaving that function. */
  abstract end(): void;

  /** Observes `call`, which calls into the guest. */
  trace<Result>(call: () => Result): Result {
    this.begin();
    const result = call();
    this.end();
    return result;
  }

  /** Accounts for a copy within the guest's memory that an import makes on its behalf. */
  abstract noteHostCopy(move: BulkMove): void;

  protected abstract attach(instance: WebAssembly.Instance): void;
}
