import { OpWord } from '../core/ops.js';
import type { Pipeline } from '../core/pipeline.js';
import type { Resources } from '../machine/resources.js';
import type { FramePlan, Timer } from '../policy/part.js';
import type { Stretch, StretchSetup } from './execution.js';
import type { IntervalCounter } from './intervals.js';

/** What a frame runs on. */
export interface Bench {
  readonly pipeline: Pipeline;
  readonly modeSwitchS: number;
  setupFor(plan: FramePlan, carriedOver: Resources | undefined): StretchSetup;
  finishStretch(setup: StretchSetup, haltS: number): Stretch;
}

/** Near a timer the core runs in ever smaller slices, so that it stops within a few operations of it. */
const SLICE_OPS = { least: 8, most: 512, forEachCycleLeft: 0.25 } as const;

/** One frame under way. A change of frequency or mode drains the pipeline, and begins another stretch. */
export class FrameRun {
  isDropped = false;
  private readonly stretches: Stretch[] = [];
  private setup: StretchSetup;
  private timer: Timer | undefined;
  private haltS = 0;
  /** Of the stretches that have ended. */
  private ended = { runningS: 0, haltS: 0, cycles: 0 };

  constructor(
    private readonly bench: Bench,
    private plan: FramePlan,
    carriedOver: Resources | undefined,
    private readonly dropS: number,
    private readonly intervals?: { readonly counter: IntervalCounter; readonly startS: number },
  ) {
    this.timer = plan.timer;
    this.setup = bench.setupFor(plan, carriedOver);
    bench.pipeline.startFrame(this.setup);
  }

  consume(ops: Int32Array): void {
    const { intervals } = this;
    for (let rest = ops; rest.length > 0 && !this.isDropped; ) {
      const slice = rest.subarray(0, this.wordsUntilTimer(rest.length));
      const words = intervals?.counter.count(slice) ?? slice.length;
      this.bench.pipeline.run(rest.subarray(0, words));
      rest = rest.subarray(words);
      if (intervals?.counter.isComplete) {
        const next = intervals.counter.complete(intervals.startS + this.runningS);
        if (next.mode !== this.setup.mode) this.changeTo(next, this.bench.modeSwitchS);
      }
    }
  }

  finish(): Stretch[] {
    return [...this.stretches, this.bench.finishStretch(this.setup, this.haltS)];
  }

  private get runningS(): number {
    return this.ended.runningS + this.bench.pipeline.retiredCycles / this.setup.frequencyHz;
  }

  private get elapsedS(): number {
    return this.runningS + this.ended.haltS + this.haltS;
  }

  /** Fires what is due first. That happens only with operations at hand, so no stretch is empty. */
  private wordsUntilTimer(words: number): number {
    if (!this.timer && this.dropS === Number.POSITIVE_INFINITY) return words;
    this.isDropped = this.elapsedS > this.dropS;
    if (this.isDropped) return 0;
    while (this.timer && this.elapsedS >= this.timer.atS) this.fire(this.timer);
    const cyclesLeft = (Math.min(this.timer?.atS ?? this.dropS, this.dropS) - this.elapsedS) * this.setup.frequencyHz;
    const operations = Math.min(
      Math.max(Math.floor(cyclesLeft * SLICE_OPS.forEachCycleLeft), SLICE_OPS.least),
      SLICE_OPS.most,
    );
    return operations * OpWord.Count;
  }

  private fire(timer: Timer): void {
    const { setup, bench } = this;
    const cycles = this.ended.cycles + bench.pipeline.retiredCycles;
    const { frequencyHz = setup.frequencyHz, timer: next } =
      timer.fire({ elapsedS: this.elapsedS, cycles, frequencyHz: setup.frequencyHz }) ?? {};
    this.timer = next;
    const plan = { ...this.plan, frequencyHz };
    if (bench.setupFor(plan, undefined).frequencyHz !== setup.frequencyHz) this.changeTo(plan, 0);
  }

  private changeTo(plan: FramePlan, haltS: number): void {
    const { bench, ended } = this;
    const stretch = bench.finishStretch(this.setup, this.haltS);
    const { cycles, leftOn } = stretch.timing;
    this.stretches.push(stretch);
    this.ended = {
      runningS: ended.runningS + cycles / this.setup.frequencyHz,
      haltS: ended.haltS + this.haltS,
      cycles: ended.cycles + cycles,
    };
    this.plan = plan;
    this.haltS = haltS;
    this.setup = bench.setupFor(plan, leftOn);
    bench.pipeline.startFrame(this.setup);
  }
}
