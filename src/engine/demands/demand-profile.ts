/** Simulates each frame once for each kind of core, from one trace, and finds its cycles and its memory time there. */

import { range } from 'd3-array';
import { OpWord } from '../../core/ops.js';
import { traceWorkload } from '../../workload/trace.js';
import type { PreparedWorkload } from '../../workload/workload.js';
import { type CoreRange, CoreTimer, demandOf } from './core-timer.js';
import { WordBuffer } from './word-buffer.js';

/** A thread has the tables of one pipeline, so the cores take turns at segments. The pipeline drains after each. */
const SEGMENT_WORDS = (1 << 20) * OpWord.Count;
/** The annotator and the pipeline work in slices that stay in the host's cache. */
const SLICE_WORDS = 1024 * OpWord.Count;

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

export async function profileDemands(
  { workload, cores, cacheDirectory }: DemandRequest,
  onFrameDone: (frames: number) => void,
): Promise<CoreDemands[]> {
  const timers = cores.map((core) => new CoreTimer(core));
  const demands = cores.map((): CoreDemands => ({ cycles: [], memoryS: [] }));
  /** The open frame's cycles on each core. */
  const open = cores.map(() => ({ fast: 0, slow: 0 }));
  const ops = new WordBuffer();
  const flush = (): void => {
    if (ops.length === 0) return;
    const sliceEnds = [...range(SLICE_WORDS, ops.length, SLICE_WORDS), ops.length];
    for (const [core, timer] of timers.entries()) {
      const { fast, slow } = timer.time(ops, sliceEnds);
      open[core].fast += fast[sliceEnds.length];
      open[core].slow += slow[sliceEnds.length];
    }
    ops.length = 0;
  };
  await traceWorkload(workload, {
    cacheDirectory,
    schedulesBlocks: cores[0].machine.scheduledCode,
    onOps(words): void {
      ops.append(words);
      if (ops.length >= SEGMENT_WORDS) flush();
    },
    onFrame(): void {
      flush();
      for (const [core, { fast, slow }] of open.entries()) {
        const { cycles, memoryS } = demandOf(cores[core], fast, slow);
        demands[core].cycles.push(cycles);
        demands[core].memoryS.push(memoryS);
        open[core] = { fast: 0, slow: 0 };
      }
      onFrameDone(demands[0].cycles.length);
    },
  });
  return demands;
}
