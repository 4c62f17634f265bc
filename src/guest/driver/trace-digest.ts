import { createHash } from 'node:crypto';
import type { BulkMove } from '../bulk.js';
import { Instrument } from '../instrument.js';
import type { Program } from '../program.js';
import { Recorder } from '../recorder.js';
import { PROBE_TABLE_EXPORT, ProbeSlot } from '../splice.js';

/**
 * An instrument that hashes the blocks that a guest runs and the addresses that it touches. With the module, they decide
 * every operation, and hashing them is far quicker than making the operations.
 */
export class TraceDigest extends Instrument {
  private readonly hash = createHash('sha256');
  private readonly recorder: Recorder;
  private isObserving = false;

  /** `onProgress` is called whenever the guest has got further. */
  constructor(program: Program, onProgress: () => void) {
    super(program);
    this.recorder = new Recorder((words, count) => {
      onProgress();
      if (this.isObserving) this.hash.update(words.subarray(0, count));
      return count;
    });
  }

  override begin(): void {
    this.recorder.drain();
    this.isObserving = true;
  }

  override end(): void {
    this.recorder.drain();
    this.isObserving = false;
  }

  override noteHostCopy({ destination, source, bytes }: BulkMove): void {
    if (this.isObserving) this.mark(`copy ${destination} ${source} ${bytes}`);
  }

  /** Puts an event at this place in the trace. */
  mark(event: string): void {
    this.recorder.drain();
    this.hash.update(`${event}\n`);
  }

  digest(): string {
    return this.hash.digest('hex');
  }

  protected override attach({ exports }: WebAssembly.Instance): void {
    (exports[PROBE_TABLE_EXPORT] as WebAssembly.Table).set(ProbeSlot.Record, this.recorder.record);
  }
}
