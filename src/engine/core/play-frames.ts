import type { AnnotatedConsumer, AnnotatedFrame } from '../../core/annotation.js';
import { Annotator } from '../../core/annotator.js';
import type { Machine } from '../../machine/schema.js';
import type { IssueLogic, TrialRun } from '../../policy/part.js';
import { traceWorkload } from '../../workload/trace.js';
import type { PreparedWorkload } from '../../workload/workload.js';
import type { PricedFrames } from '../sampling/estimate.js';
import { FrameTape } from './frame-tape.js';

export interface Playback {
  readonly workload: PreparedWorkload;
  readonly machine: Machine;
  readonly scratchDirectory: string;
  readonly cacheDirectory?: string;
  /** The policy's issue logic, which is set on the worker. */
  readonly issueLogic?: IssueLogic;
  /** With estimates of the frames, the guest is not run. */
  readonly priced?: PricedFrames;
  /** A guest that other runs read too. */
  readonly shared?: {
    read(reader: FrameReader): Promise<void>;
    readonly profiles: Map<string, readonly TrialRun[]>;
  };
}

/** One pass over the first `frames` frames of a shared guest. */
export interface FrameReader {
  readonly frames: number;
  wants(index: number): boolean;
  /** `chunks` are the frame's operations as the guest made them. */
  visit(frame: AnnotatedFrame, index: number, chunks: Iterable<Int32Array>): void;
}

/** Takes one frame's operations as the codec produces them. */
export interface FrameSink {
  readonly consume: AnnotatedConsumer;
  finish(): void;
}

/** Runs the guest from cold caches. A frame for which `open` gives no sink still warms them. */
export async function streamFrames(
  { workload, machine, cacheDirectory, issueLogic, shared }: Playback,
  open: (index: number) => FrameSink | undefined,
  frames: number = workload.frames.length,
): Promise<void> {
  if (shared) {
    const visit: FrameReader['visit'] = (_, frame, chunks) => {
      const sink = open(frame);
      for (const chunk of chunks) sink?.consume(chunk);
      sink?.finish();
    };
    return shared.read({ frames, wants: () => true, visit });
  }
  const annotator = new Annotator(machine);
  let current: { sink: FrameSink | undefined } | undefined;
  let index = 0;
  await traceWorkload(
    workload,
    {
      cacheDirectory,
      hints: issueLogic?.planHints?.(),
      schedulesBlocks: machine.scheduledCode,
      onOps(ops): void {
        current ??= { sink: open(index) };
        const annotated = annotator.annotate(ops);
        current.sink?.consume(annotated);
      },
      onFrame(): void {
        current?.sink?.finish();
        current = undefined;
        index++;
      },
    },
    frames,
  );
}

/** Hands over each chosen frame (by default, every one) whole, for callers that need to run it more than once. */
export async function recordFrames(
  playback: Playback,
  visit: (frame: AnnotatedFrame, index: number) => void,
  chosen?: readonly number[],
): Promise<void> {
  const frames = chosen ? Math.max(...chosen) + 1 : playback.workload.frames.length;
  const wants = (index: number): boolean => chosen?.includes(index) ?? true;
  if (playback.shared) return playback.shared.read({ frames, wants, visit });
  const tape = new FrameTape(playback.scratchDirectory);
  const open = (index: number): FrameSink | undefined => {
    if (!wants(index)) return undefined;
    tape.clear();
    return { consume: (words) => tape.append(words), finish: () => visit(tape, index) };
  };
  try {
    await streamFrames(playback, open, frames);
  } finally {
    tape.close();
  }
}
