import type { OpConsumer } from '../core/ops.js';
import type { BulkMove } from './bulk.js';
import { Expander } from './expander.js';
import type { Program } from './program.js';
import { Recorder } from './recorder.js';
import { PROBE_TABLE_EXPORT, START_EXPORT } from './splice.js';

/** One instance of a program, which yields operations for the calls made inside `trace` and for no others. */
export class Tracer {
  private readonly expander: Expander;
  private readonly recorder: Recorder;
  private isTracing = false;

  constructor(
    private readonly program: Program,
    consume: OpConsumer,
  ) {
    this.expander = new Expander(program, consume);
    this.recorder = new Recorder((words, count) => (this.isTracing ? this.expander.expand(words, count) : count));
  }

  instantiate(imports: WebAssembly.Imports): WebAssembly.Instance {
    const instance = new WebAssembly.Instance(this.program.splicedModule, imports);
    (instance.exports[PROBE_TABLE_EXPORT] as WebAssembly.Table).set(0, this.recorder.record);
    (instance.exports[START_EXPORT] as (() => void) | undefined)?.();
    return instance;
  }

  /** Runs `call`, which calls into the guest. All its operations have been consumed when this returns. */
  trace<Result>(call: () => Result): Result {
    this.recorder.drain();
    this.isTracing = true;
    try {
      const result = call();
      this.recorder.drain();
      this.expander.finish();
      return result;
    } finally {
      this.isTracing = false;
    }
  }

  /** Accounts for a copy within the guest's memory that an import makes on its behalf. */
  noteHostCopy(move: BulkMove): void {
    if (!this.isTracing) return;
    this.recorder.drain();
    this.expander.expandHostCopy(move);
  }
}
