import type { AnnotatedFrame } from '../core/annotation.js';
import { Annotator } from '../core/annotator.js';
import type { Machine } from '../machine/schema.js';
import type { PreparedWorkload } from '../workload/prepare.js';
import { traceWorkload } from '../workload/trace.js';
import { FrameTape } from './frame-tape.js';

export interface Playback {
  readonly workload: PreparedWorkload;
  readonly machine: Machine;
  readonly scratchDirectory: string;
  readonly cacheDirectory?: string;
}

/** Runs the guest from cold caches, and hands over each frame as soon as the codec has finished it. */
export async function playFrames(
  { workload, machine, scratchDirectory, cacheDirectory }: Playback,
  visit: (frame: AnnotatedFrame, index: number) => void,
  frames?: number,
): Promise<void> {
  const annotator = new Annotator(machine);
  const tape = new FrameTape(scratchDirectory);
  try {
    await traceWorkload(workload, {
      frames,
      cacheDirectory,
      onOps: (chunk) => tape.append(annotator.annotate(chunk)),
      onFrame(index): void {
        visit(tape, index);
        tape.clear();
      },
    });
  } finally {
    tape.close();
  }
}
