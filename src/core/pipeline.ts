import { isInOrder } from '../machine/order.js';
import type { Machine } from '../machine/schema.js';
import type { Core, CoreExtensions, FrameSetup, FrameTiming } from './frame.js';
import { InOrderCore } from './in-order.js';
import { OutOfOrderCore } from './out-of-order.js';
import { TableLease } from './tables/owner.js';

/** Takes each frame from empty to drained. A frame's timing depends on its operations and its setup alone. */
export class Pipeline {
  private readonly core: Core;
  private lease: TableLease | undefined;

  constructor(machine: Machine, extensions: CoreExtensions = {}) {
    this.core = isInOrder(machine) ? new InOrderCore(machine) : new OutOfOrderCore(machine, extensions);
  }

  /** The cycles from the start of the frame until the last operation so far retires. */
  get retiredCycles(): number {
    this.leased.require();
    return this.core.retiredCycles;
  }

  /** A frame that is under way on this thread, in this pipeline or another, is given up. */
  startFrame(setup: FrameSetup): void {
    this.lease = TableLease.take(() => this.core.abandonFrame());
    this.lease.use(() => this.core.startFrame(setup));
  }

  run(ops: Int32Array): void {
    this.leased.use(() => this.core.run(ops));
  }

  finishFrame(): FrameTiming {
    const timing = this.leased.use(() => this.core.finishFrame());
    this.leased.giveBack();
    return timing;
  }

  private get leased(): TableLease {
    if (!this.lease) throw new Error('the pipeline has no frame under way');
    return this.lease;
  }
}
