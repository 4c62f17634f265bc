import type { FramePlan } from '../policy/part.js';
import { type Playback, streamFrames } from './play-frames.js';
import { Processor } from './processor.js';

/** Runs the whole workload under one plan, and returns each interval's time. The last is what was left over. */
export async function timeIntervals(playback: Playback, plan: FramePlan, instructions: number): Promise<number[]> {
  const timesS: number[] = [];
  const processor = new Processor(playback.machine, [], playback.workload.periodS, {
    instructions,
    afterInterval({ timeS }): FramePlan {
      timesS.push(timeS);
      return plan;
    },
  });
  await streamFrames(playback, () => processor.stream(plan, undefined, () => {}));
  return [...timesS, timesS.reduce((leftS, timeS) => leftS - timeS, processor.runningS)];
}
