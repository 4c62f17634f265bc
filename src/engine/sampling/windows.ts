/** Simulates the windows of some stretches, and finds what each block cost in each. */

import type { Activity } from '../../core/activity.js';
import { OpWord } from '../../core/ops.js';
import { buildProgram } from '../../guest/load-program.js';
import type { Program } from '../../guest/program.js';
import { switching } from '../../guest/sampling/switching-splice.js';
import { Detail, type WindowSink, WindowTracer } from '../../guest/sampling/window-tracer.js';
import { guestOf, observeWorkload } from '../../workload/trace.js';
import type { PreparedWorkload } from '../../workload/workload.js';
import { type CoreRange, CoreTimer } from '../demands/core-timer.js';
import { WordBuffer } from '../demands/word-buffer.js';
import type { Stretch } from './stretches.js';

/** A slice's cycles are shared among its blocks by their operations. Shorter ones would take longer to run. */
const LEAST_SLICE_OPERATIONS = 96;

export interface WindowRequest {
  readonly workload: PreparedWorkload;
  /** The cores must agree in `scheduledCode`, since they share the trace. */
  readonly cores: readonly CoreRange[];
  readonly functions: readonly number[];
  readonly stretches: readonly Stretch[];
}

/** What one window took. The arrays have an entry for each block that ran in it. */
export interface Window {
  readonly frame: number;
  readonly blocks: Int32Array;
  readonly counts: Float32Array;
  readonly operations: Float32Array;
  readonly cores: readonly {
    readonly fast: Float32Array;
    readonly slow: Float32Array;
    readonly activity: readonly Activity[];
  }[];
}

class WindowRecorder implements WindowSink {
  readonly windows: Window[] = [];
  frame = 0;
  timers: readonly CoreTimer[] = [];
  private readonly ops = new WordBuffer();
  /** For each run of a block in the open window: its entry, and the operations before it. */
  private readonly entries: number[] = [];
  private readonly starts: number[] = [];
  private readonly blocks: number[] = [];
  /** By block number, its entry plus one. */
  private readonly entryOf: Int32Array;

  constructor({ firstBlocks }: Program) {
    this.entryOf = new Int32Array(firstBlocks[firstBlocks.length - 1]);
  }

  onOps(ops: Int32Array, detail: Detail): void {
    if (detail === Detail.Measure) this.ops.append(ops);
    else for (const timer of this.timers) timer.warm(ops);
  }

  onBlock(number: number, operations: number): void {
    this.entryOf[number] ||= this.blocks.push(number);
    this.entries.push(this.entryOf[number] - 1);
    this.starts.push(operations);
  }

  onWindowEnd(isFrameEnd: boolean): void {
    const { ops, entries, starts, blocks } = this;
    if (ops.length > 0) {
      starts.push(ops.length / OpWord.Count);
      this.windows.push(this.timed(isFrameEnd));
    }
    for (const number of blocks) this.entryOf[number] = 0;
    ops.length = entries.length = starts.length = blocks.length = 0;
  }

  private timed(isFrameEnd: boolean): Window {
    const { entries, starts, blocks } = this;
    const [counts, operations] = [new Float32Array(blocks.length), new Float32Array(blocks.length)];
    /** The run of a block that follows each slice. */
    const cuts: number[] = [];
    let sliceStart = 0;
    for (let run = 0; run < entries.length; run++) {
      counts[entries[run]]++;
      operations[entries[run]] += starts[run + 1] - starts[run];
      const isLast = starts[run + 1] === starts[entries.length];
      if (starts[run + 1] - sliceStart < (isLast ? 1 : LEAST_SLICE_OPERATIONS)) continue;
      cuts.push(run + 1);
      sliceStart = starts[run + 1];
    }
    const sliceEnds = cuts.map((run) => starts[run] * OpWord.Count);
    const cores = this.timers.map((timer) => {
      const { fast, slow, activity } = timer.time(this.ops, sliceEnds);
      return { fast: this.sharedOut(fast, cuts, isFrameEnd), slow: this.sharedOut(slow, cuts, isFrameEnd), activity };
    });
    return { frame: this.frame, blocks: Int32Array.from(blocks), counts, operations, cores };
  }

  /** The pipeline really drains only at the end of a frame, so only there does that count. */
  private sharedOut(retired: readonly number[], cuts: readonly number[], isFrameEnd: boolean): Float32Array {
    const { entries, starts } = this;
    const cycles = new Float64Array(this.blocks.length);
    let [run, earlier] = [0, 0];
    for (let slice = 0; slice < cuts.length; slice++) {
      const until = retired[isFrameEnd && slice === cuts.length - 1 ? slice + 1 : slice];
      const each = (until - earlier) / (starts[cuts[slice]] - starts[run]);
      for (; run < cuts[slice]; run++) cycles[entries[run]] += each * (starts[run + 1] - starts[run]);
      earlier = until;
    }
    return Float32Array.from(cycles);
  }
}

/** The last program that this thread built, since later rounds want it again. */
let latest: { readonly key: string; readonly program: Program } | undefined;

function programFor({ workload, functions }: WindowRequest): Program {
  const guest = guestOf(workload);
  const key = JSON.stringify([guest, functions]);
  if (latest?.key !== key) latest = { key, program: buildProgram(...guest, switching(functions)) };
  return latest.program;
}

/** The stretches must be in order. The guest runs from its start, at full speed between them. */
export async function simulateWindows(
  request: WindowRequest,
  onFrameDone: (frames: number) => void,
): Promise<Window[]> {
  const { workload, cores, stretches } = request;
  const program = programFor(request).compiledWith({ schedulesBlocks: cores[0].machine.scheduledCode });
  const recorder = new WindowRecorder(program);
  const tracer = new WindowTracer(program, recorder);
  const open = (frame: number): void => {
    const stretch = stretches.findLast(({ firstFrame }) => firstFrame <= frame);
    tracer.nextFrame(stretch?.spans[frame - stretch.firstFrame] ?? []);
    recorder.frame = frame;
    if (stretch?.firstFrame !== frame) return;
    recorder.timers = cores.map((core) => new CoreTimer(core));
    tracer.forgetLines();
  };
  const onFrame = (): void => {
    open(recorder.frame + 1);
    onFrameDone(recorder.frame);
  };
  open(0);
  await observeWorkload(workload, tracer, onFrame, framesToRun(stretches));
  return recorder.windows;
}

export function framesToRun(stretches: readonly Stretch[]): number {
  const { firstFrame, spans } = stretches[stretches.length - 1];
  return firstFrame + spans.length;
}
