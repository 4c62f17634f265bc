import type { BulkMove } from './bulk.js';
import type { Program } from './program.js';
import { PROBE_TABLE_EXPORT, ProbeSlot, START_EXPORT } from './splice.js';
import { asTableEntry } from './wasm/table-entry.js';

export interface InstanceHooks {
  /** Called as the program's frame function, if it has one, is entered and left. An integer result comes with the latter. */
  onMark?(isEntering: boolean, result?: number): void;
  /** Runs the module's start function, which does nothing if there is none. */
  callStart?(start: () => void, instance: WebAssembly.Instance): void;
}

/** One instance of a spliced program, which observes it between `begin` and `end` and at no other time. */
export abstract class Instrument {
  /** If the guest's memory was made at its full size, this is that size, and a host must not try to grow it. */
  readonly reservedBytes: number | undefined;

  /** What a consumer of the observations threw. It unwinds through the guest's glue, which may catch or replace it. */
  interruption: { readonly error: unknown } | undefined;

  constructor(readonly program: Program) {}

  instantiate(
    imports: WebAssembly.Imports,
    { onMark, callStart = (start) => start() }: InstanceHooks = {},
  ): WebAssembly.Instance {
    const instance = new WebAssembly.Instance(this.program.splicedModule, imports);
    let result: number | undefined;
    const mark = (isEntering: number): number => {
      onMark?.(isEntering !== 0, isEntering ? undefined : result);
      return isEntering;
    };
    const noteResult = (value: number): number => {
      result = value;
      return value;
    };
    const probes = instance.exports[PROBE_TABLE_EXPORT] as WebAssembly.Table;
    probes.set(ProbeSlot.Mark, asTableEntry(mark, 1));
    probes.set(ProbeSlot.Result, asTableEntry(noteResult, 1));
    this.attach(instance);
    callStart(() => (instance.exports[START_EXPORT] as (() => void) | undefined)?.(), instance);
    return instance;
  }

  /** Makes the memory that a module imports. */
  createMemory(descriptor: WebAssembly.MemoryDescriptor): WebAssembly.Memory {
    return new WebAssembly.Memory(descriptor);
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

  /** Calls a consumer from within the guest. */
  protected interruptible<Result>(call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      this.interruption ??= { error };
      throw error;
    }
  }

  protected abstract attach(instance: WebAssembly.Instance): void;
}
