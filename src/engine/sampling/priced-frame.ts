import type { FrameTiming } from '../../core/frame.js';
import type { FrameProgress } from '../../policy/part.js';
import { isLate } from '../../workload/timing.js';
import { type CoreExecution, executionOf, type Segment, type SegmentSetup } from '../core/execution.js';
import type { Processor } from '../core/processor.js';
import { type RunningFrame, type Setting, Stop } from '../executor.js';
import { activityOf } from './activity-vector.js';
import type { PricedActivity, PricedFrames } from './estimate.js';

/** A frame on a machine whose cycles, memory time and activity are estimates. All three are spread evenly through it. */
export class PricedFrame implements RunningFrame<CoreExecution> {
  private readonly segments: Segment[] = [];
  private setup!: SegmentSetup;
  private haltS = 0;
  private elapsedS = 0;
  private endedCycles = 0;
  /** The shares of the frame that have yet to run, and that have run at the present clock. */
  private left = 1;
  private open = 0;

  constructor(
    private readonly processor: Processor,
    private readonly priced: PricedFrames,
    private readonly index: number,
    setting: Setting,
    private readonly spanS: number,
    private readonly recordsChanges: boolean,
  ) {
    this.enter(setting);
  }

  get progress(): FrameProgress {
    const { elapsedS, endedCycles, open, wholeCycles, setup } = this;
    return { elapsedS, cycles: endedCycles + open * wholeCycles, frequencyHz: setup.frequencyHz };
  }

  runUntil(timerS: number, dropS: number): Stop {
    const { elapsedS, left } = this;
    const wholeS = this.wholeCycles / this.setup.frequencyHz;
    const untilS = Math.max(Math.min(timerS, dropS), elapsedS);
    const isFinished = !isLate(elapsedS + left * wholeS, untilS);
    const done = isFinished ? left : (untilS - elapsedS) / wholeS;
    this.left -= done;
    this.open += done;
    this.elapsedS = isFinished ? elapsedS + done * wholeS : untilS;
    if (isFinished) return Stop.Finished;
    return untilS >= dropS ? Stop.Deadline : Stop.Timer;
  }

  changeTo(setting: Setting): void {
    this.endSegment();
    this.enter(setting);
  }

  finish(): CoreExecution {
    this.endSegment();
    const execution = executionOf(this.segments, this.processor.model, this.spanS, this.left > 0);
    return this.left > 0 ? { ...execution, doneShare: 1 - this.left } : execution;
  }

  /** The cycles that all of the frame would take at the present clock. */
  private get wholeCycles(): number {
    const { priced, index, setup } = this;
    return priced.cycles[index] + priced.memoryS[index] * setup.frequencyHz;
  }

  private enter(setting: Setting): void {
    this.setup = this.processor.setupFor(setting, undefined, this.recordsChanges);
    this.haltS = setting.haltS;
    this.elapsedS += setting.haltS;
    this.open = 0;
  }

  private endSegment(): void {
    const { open, index, setup } = this;
    const { shape, operations, vectors } = this.priced.activity as PricedActivity;
    // A frame that is dropped as it starts still takes a cycle, as on the core.
    const cycles = Math.max(open * this.wholeCycles, this.segments.length === 0 ? 1 : 0);
    const timing: FrameTiming = {
      instructions: Math.round(open * operations[index]),
      cycles,
      activity: [
        {
          ...activityOf(
            vectors[index].map((count) => open * count),
            shape,
          ),
          cycles,
        },
      ],
      windowEntryBits: 0,
      leftOn: setup.configuration,
      levelSwitches: 0,
      runaheadEpisodes: 0,
      changes: [{ cycle: 0, powered: shape.powered }],
    };
    this.endedCycles += cycles;
    this.segments.push(this.processor.segmentOf(setup, timing, this.haltS));
  }
}
