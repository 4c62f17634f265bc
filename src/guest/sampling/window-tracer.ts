import type { OpConsumer } from '../../core/ops.js';
import type { Block } from '../block.js';
import type { Program } from '../program.js';
import { Tracer } from '../tracer.js';
import { RecentLines } from './line-filter.js';
import { SWITCH_EXPORT } from './switching-splice.js';

export const enum Detail {
  /** Only the operations that keep caches warm are yielded. */
  Skim,
  /** Every operation is yielded, to warm the predictors too. */
  Warm,
  /** Every operation is yielded, and the blocks are named. */
  Measure,
}

/** A part of a frame, which lasts until so many of the frame's operations have run. */
export interface Span {
  readonly detail: Detail;
  readonly untilOperations: number;
}

export interface WindowSink {
  /** Takes the operations of the span that is open. */
  onOps(ops: Int32Array, detail: Detail): void;
  /** Called before each block of a measured span, with the operations that the span has had so far. */
  onBlock(number: number, operations: number): void;
  onWindowEnd(isFrameEnd: boolean): void;
}

/** Traces a program with switching probes. Frames that are given no spans run at full speed. */
export class WindowTracer extends Tracer {
  private lines = new RecentLines();
  private probing: WebAssembly.Global | undefined;
  private spans: readonly Span[] = [];
  private spanIndex = 0;
  private detail = Detail.Skim;
  private untilOperations = 0;
  /** The frame's operations so far, as the counts of blocks give them. */
  private position = 0;
  private spanStart = 0;

  constructor(
    program: Program,
    private readonly sink: WindowSink,
  ) {
    const consume: OpConsumer = (ops) => sink.onOps(ops, this.detail);
    super(program, consume);
  }

  /** Ends the frame before, and says how to treat the next. The last span lasts to its end. */
  nextFrame(spans: readonly Span[]): void {
    if (this.spans.length > 0 && this.detail === Detail.Measure) this.sink.onWindowEnd(true);
    this.spans = spans;
    this.position = 0;
    if (spans.length > 0) this.openSpan(0);
  }

  /** For when the caches that the filter stands before have been emptied. */
  forgetLines(): void {
    this.lines = new RecentLines();
  }

  override begin(): void {
    if (this.spans.length === 0) return;
    super.begin();
    (this.probing as WebAssembly.Global).value = 1;
  }

  override end(): void {
    if (this.spans.length === 0) return;
    (this.probing as WebAssembly.Global).value = 0;
    super.end();
  }

  protected override attach(instance: WebAssembly.Instance): void {
    super.attach(instance);
    this.probing = instance.exports[SWITCH_EXPORT] as WebAssembly.Global;
  }

  protected override expand(recorded: Int32Array, count: number): number {
    const { program, expander, lines } = this;
    let at = 0;
    while (at < count) {
      const block = program.block(recorded[at]);
      const next = at + 1 + block.recordedWords;
      if (next > count) break;
      if (this.position >= this.untilOperations) this.nextSpan(block);
      this.position += block.operations;
      if (this.detail === Detail.Skim) expander.skimBlock(block, recorded, at + 1, lines);
      else {
        if (this.detail === Detail.Measure) this.sink.onBlock(recorded[at], expander.operations - this.spanStart);
        expander.expandBlock(block, recorded, at + 1);
      }
      at = next;
    }
    return at;
  }

  private nextSpan(block: Block): void {
    this.expander.flushBefore(block);
    if (this.detail === Detail.Measure) this.sink.onWindowEnd(false);
    this.openSpan(this.spanIndex + 1);
  }

  private openSpan(index: number): void {
    const { detail, untilOperations } = this.spans[index];
    this.spanIndex = index;
    this.detail = detail;
    this.untilOperations = index === this.spans.length - 1 ? Number.POSITIVE_INFINITY : untilOperations;
    this.spanStart = this.expander.operations;
  }
}
