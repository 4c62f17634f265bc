/** The executor that runs a guest, and simulates its frames operation by operation. */

import type { Carried } from '../../core/frame.js';
import type { Clock } from '../../machine/clock.js';
import type { Executor, FrameWork } from '../executor.js';
import { CoreFrame, type OpSource } from './core-frame.js';
import type { CoreExecution } from './execution.js';
import { IntervalCounter } from './intervals.js';
import { type FrameSink, type Playback, streamFrames } from './play-frames.js';
import type { Processor } from './processor.js';
import { repeatableFrames } from './repeatable-frames.js';

type Start = FrameWork<CoreExecution>['start'];

/** The operations of a frame that the guest is still producing. */
class LiveFrame implements OpSource, FrameSink {
  isComplete = false;
  private ops: Int32Array | undefined;

  constructor(private readonly resume: () => void) {}

  take(): Int32Array | undefined {
    const { ops } = this;
    this.ops = undefined;
    return ops;
  }

  /** The guest reuses the array, so the engine runs the operations at once. After a drop nothing takes them. */
  consume(ops: Int32Array): void {
    this.ops = ops;
    this.resume();
  }

  finish(): void {
    this.isComplete = true;
    this.resume();
  }
}

export class CoreExecutor implements Executor<CoreExecution> {
  readonly clock: Clock;
  private readonly intervals: IntervalCounter | undefined;
  private carriedOver: Carried | undefined;
  private next: { readonly index: number; startWith(recordsChanges: boolean): Start } | undefined;

  /** `intervalOperations` is the length of the policy's intervals, if it has any. */
  constructor(
    private readonly playback: Playback,
    private readonly processor: Processor,
    intervalOperations?: number,
  ) {
    this.clock = processor.clock;
    this.intervals = intervalOperations === undefined ? undefined : new IntervalCounter(intervalOperations);
  }

  supply(resume: () => void, isRepeatable: boolean): Promise<void> {
    const { playback, processor, intervals } = this;
    if (isRepeatable || playback.priced) {
      return repeatableFrames(playback, processor, (starter, index) => {
        const { carriedOver } = this;
        this.next = {
          index,
          startWith: (recordsChanges) => starter({ carriedOver, recordsChanges }),
        };
        resume();
      });
    }
    return streamFrames(playback, (index) => {
      const { carriedOver } = this;
      const live = new LiveFrame(resume);
      this.next = {
        index,
        startWith: (recordsChanges) => (setting, spanS) =>
          new CoreFrame(processor, live, setting, spanS, { carriedOver, recordsChanges, intervals }),
      };
      return live;
    });
  }

  take(isWatched: boolean): FrameWork<CoreExecution> | undefined {
    const { next } = this;
    if (!next) return undefined;
    this.next = undefined;
    const { manifest, frames } = this.playback.workload;
    const { type, bytes } = frames[next.index];
    // An encoder learns a frame's size only by encoding it.
    return { type, bytes: 'decoder' in manifest ? bytes : undefined, start: next.startWith(isWatched) };
  }

  commit({ leftOn, segments }: CoreExecution): void {
    this.carriedOver = leftOn;
    for (const { timing, setup } of segments) this.intervals?.passFrameTime(timing.cycles / setup.frequencyHz);
  }

  /** How long the core has run in frames that had intervals, halts aside. */
  get runningS(): number {
    return this.intervals?.framesS ?? 0;
  }
}
