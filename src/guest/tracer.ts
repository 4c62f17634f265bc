import type { OpConsumer } from '../core/ops.js';
import type { BulkMove } from './bulk.js';
import { Expander } from './expander.js';
import { Instrument } from './instrument.js';
import type { Program } from './program.js';
import { Recorder } from './recorder.js';
import { PROBE_TABLE_EXPORT, ProbeSlot } from './splice.js';

/** A hook throws this to unwind the guest, whose instance is then dropped. */
export class StopGuest extends Error {}

/** An instrument that yields operations. */
export class Tracer extends Instrument {
  protected readonly expander: Expander;
  protected readonly recorder: Recorder;
  private isTracing = false;

  constructor(program: Program, consume: OpConsumer) {
    super(program);
    this.expander = new Expander(program, consume);
    this.recorder = new Recorder((words, count) =>
      this.isTracing ? this.interruptible(() => this.expand(words, count)) : count,
    );
  }

  override begin(): void {
    this.recorder.drain();
    this.isTracing = true;
  }

  /** All operations have been consumed when this returns. */
  override end(): void {
    this.recorder.drain();
    this.expander.finish();
    this.isTracing = false;
  }

  /** Hands over the operations so far, except a last one that has yet to learn where it went. */
  flush(): void {
    this.recorder.drain();
    this.expander.flush();
  }

  override noteHostCopy(move: BulkMove): void {
    if (!this.isTracing) return;
    this.recorder.drain();
    this.interruptible(() => this.expander.expandHostCopy(move));
  }

  protected override attach({ exports }: WebAssembly.Instance): void {
    (exports[PROBE_TABLE_EXPORT] as WebAssembly.Table).set(ProbeSlot.Record, this.recorder.record);
  }

  protected expand(words: Int32Array, count: number): number {
    return this.expander.expand(words, count);
  }
}
