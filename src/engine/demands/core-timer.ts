import type { Activity } from '../../core/activity.js';
import { Annotator } from '../../core/annotator.js';
import { Pipeline } from '../../core/pipeline.js';
import { allResources } from '../../machine/resources.js';
import type { Machine } from '../../machine/schema.js';
import { WordBuffer } from './word-buffer.js';

/** A core, and the range of clocks over which its times have to hold. */
export interface CoreRange {
  readonly machine: Machine;
  readonly slowestHz: number;
  readonly fastestHz: number;
}

/** The cycles until each slice of a segment had retired, and after those until the pipeline had drained. */
export interface SegmentCycles {
  readonly fast: readonly number[];
  readonly slow: readonly number[];
  /** At the fast clock. */
  readonly activity: readonly Activity[];
}

/** At a frequency f, some work takes `cycles / f + memoryS`. */
export function demandOf(
  { slowestHz, fastestHz }: CoreRange,
  fastCycles: number,
  slowCycles: number,
): { cycles: number; memoryS: number } {
  // The cycles that a faster clock adds are time in memory, as far as the core does not hide it.
  const memoryS = fastCycles > slowCycles ? (fastCycles - slowCycles) / (fastestHz - slowestHz) : 0;
  return { cycles: Math.max(fastCycles - memoryS * fastestHz, 0), memoryS };
}

/** Annotation overwrites operations, which other cores still need. All of a thread's timers share these copies. */
const [copy, annotated] = [new WordBuffer(), new WordBuffer()];

/** Times segments of a trace on one core, at either end of its range. Caches and predictors stay warm between them. */
export class CoreTimer {
  private readonly annotator: Annotator;
  private readonly pipeline: Pipeline;

  constructor(readonly range: CoreRange) {
    this.annotator = new Annotator(range.machine);
    this.pipeline = new Pipeline(range.machine);
  }

  /** Lets the caches and predictors see the operations. Returns them annotated, in an array that is reused. */
  warm(ops: Int32Array): Int32Array {
    copy.length = 0;
    copy.append(ops);
    return this.annotator.annotate(copy.slice(0, ops.length));
  }

  /** `sliceEnds` are in words, and the last is the segment's end. */
  time(ops: WordBuffer, sliceEnds: readonly number[]): SegmentCycles {
    const { pipeline } = this;
    const { machine, slowestHz, fastestHz } = this.range;
    const configuration = allResources(machine);
    const annotatedEnds: number[] = [];
    annotated.length = 0;
    pipeline.startFrame({ configuration, frequencyHz: fastestHz });
    const fast = sliceEnds.map((end, slice) => {
      const words = this.warm(ops.slice(sliceEnds[slice - 1] ?? 0, end));
      annotated.append(words);
      annotatedEnds.push(annotated.length);
      pipeline.run(words);
      return pipeline.retiredCycles;
    });
    const { cycles, activity } = pipeline.finishFrame();
    fast.push(cycles);
    const leavesChip =
      machine.l2.latencyNs > 0 ||
      activity.some(({ l2Misses, l3Hits, prefetches }) => l2Misses > l3Hits || prefetches > 0);
    if (!leavesChip || slowestHz === fastestHz) return { fast, slow: fast, activity };

    pipeline.startFrame({ configuration, frequencyHz: slowestHz });
    const slow = annotatedEnds.map((end, slice) => {
      pipeline.run(annotated.slice(annotatedEnds[slice - 1] ?? 0, end));
      return pipeline.retiredCycles;
    });
    slow.push(pipeline.finishFrame().cycles);
    return { fast, slow, activity };
  }
}
