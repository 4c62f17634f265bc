/** Simulates each frame once for each kind of core, from one trace, and finds its cycles and its memory time there. */

import { Annotator } from '../../core/annotator.js';
import { OpWord } from '../../core/ops.js';
import { Pipeline } from '../../core/pipeline.js';
import { allResources } from '../../machine/resources.js';
import type { Machine } from '../../machine/schema.js';
import { traceWorkload } from '../../workload/trace.js';
import type { PreparedWorkload } from '../../workload/workload.js';

/**
 * A thread has the tables of one pipeline, so the cores take turns at segments of this many operations. The pipeline
 * drains after each, which adds about one cycle in ten thousand.
 */
const SEGMENT_WORDS = (1 << 20) * OpWord.Count;
/** The annotator and the pipeline work in chunks that stay in the host's cache. */
const CHUNK_WORDS = 1024 * OpWord.Count;

/** A core, and the range of clocks over which its times have to hold. */
export interface CoreRange {
  readonly machine: Machine;
  readonly slowestHz: number;
  readonly fastestHz: number;
}

/** At a frequency f, frame i takes `cycles[i] / f + memoryS[i]`. It goes through JSON unchanged. */
export interface CoreDemands {
  readonly cycles: number[];
  readonly memoryS: number[];
}

export interface DemandRequest {
  readonly workload: PreparedWorkload;
  /** The cores must agree in `scheduledCode`, since they share the trace. */
  readonly cores: readonly CoreRange[];
  readonly cacheDirectory?: string;
}

/** An array of words that grows, and is emptied to be used again. */
class WordBuffer {
  length = 0;
  private words = new Int32Array(CHUNK_WORDS);

  append(words: Int32Array): void {
    if (this.length + words.length > this.words.length) {
      const grown = new Int32Array(2 * (this.length + words.length));
      grown.set(this.words);
      this.words = grown;
    }
    this.words.set(words, this.length);
    this.length += words.length;
  }

  *chunks(): Generator<Int32Array> {
    for (let at = 0; at < this.length; at += CHUNK_WORDS)
      yield this.words.subarray(at, Math.min(at + CHUNK_WORDS, this.length));
  }
}

class CoreProfile {
  readonly demands: CoreDemands = { cycles: [], memoryS: [] };
  private readonly annotator: Annotator;
  private readonly pipeline: Pipeline;
  private readonly chunk = new Int32Array(CHUNK_WORDS);
  /** The open frame's cycles at either end of the range. */
  private slowCycles = 0;
  private fastCycles = 0;

  constructor(private readonly range: CoreRange) {
    this.annotator = new Annotator(range.machine);
    this.pipeline = new Pipeline(range.machine);
  }

  runSegment(ops: WordBuffer, annotated: WordBuffer): void {
    const { pipeline, chunk } = this;
    const { machine, slowestHz, fastestHz } = this.range;
    const configuration = allResources(machine);
    annotated.length = 0;
    pipeline.startFrame({ configuration, frequencyHz: fastestHz });
    for (const words of ops.chunks()) {
      // Annotation overwrites the operations, which the other cores still need.
      chunk.set(words);
      const own = this.annotator.annotate(chunk.subarray(0, words.length));
      annotated.append(own);
      pipeline.run(own);
    }
    const { cycles, activity } = pipeline.finishFrame();
    this.fastCycles += cycles;
    const leavesChip =
      machine.l2.latencyNs > 0 ||
      activity.some(({ l2Misses, l3Hits, prefetches }) => l2Misses > l3Hits || prefetches > 0);
    if (!leavesChip || slowestHz === fastestHz) {
      this.slowCycles += cycles;
      return;
    }
    pipeline.startFrame({ configuration, frequencyHz: slowestHz });
    for (const words of annotated.chunks()) pipeline.run(words);
    this.slowCycles += pipeline.finishFrame().cycles;
  }

  /** The cycles that a faster clock adds are time in memory, as far as the core does not hide it. */
  endFrame(): void {
    const { slowestHz, fastestHz } = this.range;
    const memoryS =
      this.fastCycles > this.slowCycles ? (this.fastCycles - this.slowCycles) / (fastestHz - slowestHz) : 0;
    this.demands.cycles.push(Math.max(this.fastCycles - memoryS * fastestHz, 0));
    this.demands.memoryS.push(memoryS);
    this.slowCycles = this.fastCycles = 0;
  }
}

export async function profileDemands(
  { workload, cores, cacheDirectory }: DemandRequest,
  onFrameDone: (frames: number) => void,
): Promise<CoreDemands[]> {
  const profiles = cores.map((range) => new CoreProfile(range));
  const [ops, annotated] = [new WordBuffer(), new WordBuffer()];
  const flush = (): void => {
    if (ops.length > 0) for (const profile of profiles) profile.runSegment(ops, annotated);
    ops.length = 0;
  };
  let frames = 0;
  await traceWorkload(workload, {
    cacheDirectory,
    schedulesBlocks: cores[0].machine.scheduledCode,
    onOps(words): void {
      ops.append(words);
      if (ops.length >= SEGMENT_WORDS) flush();
    },
    onFrame(): void {
      flush();
      for (const profile of profiles) profile.endFrame();
      onFrameDone(++frames);
    },
  });
  return profiles.map(({ demands }) => demands);
}
