/** From what a clip's frames demand of each cluster, to the streams that a device runs. */

import { max, mean, min, sum } from 'd3-array';
import { InputError } from '../../base/errors.js';
import { counted } from '../../base/format.js';
import { type Deadline, timingOf, type WorkloadTimes } from '../../engine/deadline.js';
import { topMhzOf } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import type { DeviceStream } from '../../policy/device/system.js';
import { type Demands, timeAt } from '../../workload/demands.js';
import { periodAt, type Timing, timingOfFrames } from '../../workload/timing.js';

const MAX_FRAMES_IN_A_STREAM = 10_000_000;

export function scaledDemands(demands: Demands, cycleScale: number, memoryScale = 1): Demands {
  const scaled = (values: Float64Array, scale: number): Float64Array =>
    scale === 1 ? values : values.map((value) => value * scale);
  const { types, bytes, cycles, memoryS } = demands;
  return { types, bytes, cycles: scaled(cycles, cycleScale), memoryS: memoryS && scaled(memoryS, memoryScale) };
}

export function countedFramesOf({ demands, warmupFrames }: DeviceStream): number {
  return demands[0].cycles.length - warmupFrames;
}

/** A deadline that goes by the slowest frame takes it on the cluster where that is quickest, at the top clock. */
export function timingOn(
  { clusters }: Device,
  { demands, warmupFrames }: Omit<DeviceStream, 'timing'>,
  deadline: Deadline,
  own: WorkloadTimes,
  fixedS: number | undefined,
): Timing {
  const slowestS = min(clusters, (cluster, index) => {
    const topHz = 1e6 * topMhzOf(cluster);
    return max(demands[index].cycles, (_, frame) => (frame < warmupFrames ? 0 : timeAt(demands[index], frame, topHz)));
  });
  return timingOf(deadline, own, slowestS as number, fixedS);
}

/** How long a stream's counted frames last. */
export function durationOf(stream: DeviceStream): number {
  const { timing, warmupFrames } = stream;
  return timing.periodsS
    ? sum(Array.from(timing.periodsS).slice(warmupFrames))
    : countedFramesOf(stream) * timing.periodS;
}

/** The number of frames whose periods come nearest to a duration, when the counted frames are repeated. */
function framesToFill(stream: DeviceStream, durationS: number): number {
  const { timing, warmupFrames } = stream;
  if (!timing.periodsS) return Math.round(durationS / timing.periodS);
  const [loop, loopS] = [countedFramesOf(stream), durationOf(stream)];
  const loops = Math.floor(durationS / loopS);
  let leftS = durationS - loops * loopS;
  let frames = 0;
  while (frames < loop && leftS >= periodAt(timing, warmupFrames + frames) / 2)
    leftS -= periodAt(timing, warmupFrames + frames++);
  return loops * loop + frames;
}

/** Other frames have other means. */
function withOwnMeans(timing: Timing, warmupFrames: number): Timing {
  const meanOf = (timesS: ArrayLike<number> | undefined): number | undefined =>
    timesS && mean(Array.from(timesS).slice(warmupFrames));
  return {
    ...timing,
    periodS: meanOf(timing.periodsS) ?? timing.periodS,
    deadlineS: meanOf(timing.deadlinesS) ?? timing.deadlineS,
  };
}

/** The stream's warm-up, and then its counted frames in the order given. */
export function withFrames(stream: DeviceStream, counted: Int32Array): DeviceStream {
  const { timing, warmupFrames } = stream;
  const sources = Int32Array.from({ length: warmupFrames + counted.length }, (_, at) =>
    at < warmupFrames ? at : warmupFrames + counted[at - warmupFrames],
  );
  const chosen = (values: Float64Array): Float64Array => Float64Array.from(sources, (source) => values[source]);
  const [{ types, bytes }] = stream.demands;
  const labels = { types: types && Array.from(sources, (source) => types[source]), bytes: bytes && chosen(bytes) };
  return {
    ...stream,
    timing: withOwnMeans(
      timingOfFrames(timing, () => sources),
      warmupFrames,
    ),
    demands: stream.demands.map(({ cycles, memoryS }) => ({
      ...labels,
      cycles: chosen(cycles),
      memoryS: memoryS && chosen(memoryS),
    })),
  };
}

/** The stream with its counted frames repeated, or cut, to fill a duration. The warm-up comes only once. */
export function lasting(stream: DeviceStream, durationS: number | undefined): DeviceStream {
  const loop = countedFramesOf(stream);
  const frames = durationS === undefined ? loop : Math.max(framesToFill(stream, durationS), 1);
  if (frames === loop) return stream;
  if (frames > MAX_FRAMES_IN_A_STREAM)
    throw new InputError(
      `the duration comes to ${counted(frames)} frames, and the limit is ${counted(MAX_FRAMES_IN_A_STREAM)}; shorten it`,
    );
  return withFrames(
    stream,
    Int32Array.from({ length: frames }, (_, at) => at % loop),
  );
}

/** Unless every cluster states its capacity, all are found from the streams, as a vendor finds them from a benchmark. */
export function withCapacities(device: Device, streams: readonly DeviceStream[]): Device {
  if (device.clusters.every(({ capacity }) => capacity !== undefined)) return device;
  const cycles = device.clusters.map((_, index) => sum(streams, ({ demands }) => sum(demands[index].cycles)));
  return {
    ...device,
    clusters: device.clusters.map((cluster, index) => ({
      ...cluster,
      capacity: Math.min(...cycles) / cycles[index] || 1,
    })),
  };
}
