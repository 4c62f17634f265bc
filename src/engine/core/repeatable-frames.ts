import type { FrameWork } from '../executor.js';
import { PricedFrame } from '../sampling/priced-frame.js';
import { type CoreFrameOptions, recordedStart } from './core-frame.js';
import type { CoreExecution } from './execution.js';
import { type Playback, recordFrames } from './play-frames.js';
import type { Processor } from './processor.js';

/** Gives the way to start a frame any number of times. */
export type Starter = (
  options?: Pick<CoreFrameOptions, 'carriedOver' | 'recordsChanges'>,
) => FrameWork<CoreExecution>['start'];

/** Visits each chosen frame (by default, every one). It is recorded from the guest, unless it has been priced. */
export async function repeatableFrames(
  playback: Playback,
  processor: Processor,
  visit: (starter: Starter, index: number) => void,
  chosen?: readonly number[],
): Promise<void> {
  const { priced } = playback;
  if (!priced)
    return recordFrames(
      playback,
      (recording, index) => visit((options) => recordedStart(processor, recording, options), index),
      chosen,
    );
  for (const index of priced.cycles.keys()) {
    const starter: Starter =
      ({ recordsChanges = false } = {}) =>
      (setting, spanS) =>
        new PricedFrame(processor, priced, index, setting, spanS, recordsChanges);
    if (chosen?.includes(index) ?? true) visit(starter, index);
  }
}
