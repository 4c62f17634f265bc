/**
 * The stress run plays the searched frames twice. Going forwards, every frame has more work. A policy that follows the
 * load adapts to that, so going backwards the frames above the mean have more, and the others less. The way
 * back also shows what a setting does only after a long time.
 */

import { mean } from 'd3-array';
import type { DeviceStream } from '../../policy/device/system.js';
import type { FrameLog } from '../../workload/logs/frame-log.js';
import { withFrames } from '../device/streams.js';

/** How one workload is stressed. */
export interface Stress {
  readonly searchedFrames: number;
  /** The share that is added to each frame's work. */
  readonly moreWork: number;
}

export function stressedStream(stream: DeviceStream, { searchedFrames, moreWork }: Stress): DeviceStream {
  const order = Int32Array.from({ length: 2 * searchedFrames }, (_, at) => Math.min(at, 2 * searchedFrames - 1 - at));
  const { demands, ...rest } = withFrames(stream, order);
  const [{ cycles: work }] = demands;
  const meanWork = mean(work.subarray(stream.warmupFrames)) as number;
  const turn = stream.warmupFrames + searchedFrames;
  const scaled = (values: Float64Array): Float64Array =>
    values.map((value, at) => (at >= turn && work[at] < meanWork ? value / (1 + moreWork) : value * (1 + moreWork)));
  return {
    ...rest,
    demands: demands.map((own) => ({
      ...own,
      cycles: scaled(own.cycles),
      memoryS: own.memoryS && scaled(own.memoryS),
    })),
  };
}

export function stressedLog(log: FrameLog, stress: Stress): FrameLog {
  const { periodsS, deadlinesS } = log;
  const timing = { periodS: 0, deadlineS: 0, late: 'independent', bufferFrames: 0, periodsS, deadlinesS } as const;
  const stream = stressedStream({ timing, warmupFrames: 0, demands: [log] }, stress);
  const copied = (timesS?: ArrayLike<number>): Float64Array | undefined => timesS && Float64Array.from(timesS);
  return {
    ...log,
    ...stream.demands[0],
    periodsS: copied(stream.timing.periodsS),
    deadlinesS: copied(stream.timing.deadlinesS),
  };
}
