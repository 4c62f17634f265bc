import type { AnnotatedConsumer, AnnotatedFrame } from '../../core/annotation.js';
import { Annotator } from '../../core/annotator.js';
import type { Machine } from '../../machine/schema.js';
import type { IssueLogic } from '../../policy/part.js';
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
}

/** Takes one frame's operations as the codec produces them. */
export interface FrameSink {
  readonly consume: AnnotatedConsumer;
  finish(): void;
}

/** Runs the guest from cold caches. A frame for which `open` gives no sink still warms them. */
export async function streamFrames(
  { workload, machine, cacheDirectory, issueLogic }: Playback,
  open: (index: number) => FrameSink | undefined,
  frames?: number,
): Promise<void> {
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
  const tape = new FrameTape(playback.scratchDirectory);
  const open = (index: number): FrameSink | undefined => {
    if (chosen && !chosen.includes(index)) return undefined;
    tape.clear();
    return { consume: (words) => tape.append(words), finish: () => visit(tape, index) };
  };
  try {
    await streamFrames(playback, open, chosen && Math.max(...chosen) + 1);
  } finally {
    tape.close();
  }
}
