import { deviceRuns } from '../../dist/study/device/runs.js';

export const point = (frequencyMhz, activeW, rest) => ({ frequencyMhz, activeW, ...rest });

/** A device of one cluster, which runs at 1 GHz for 400 mW unless it is given other points. */
export const oneCluster = (cluster, rest) => ({
  name: 'board',
  clusters: [{ name: 'only', points: [point(1000, 0.4)], ...cluster }],
  ...rest,
});

/** A million cycles of `big` take 2 ms and 0.2 mJ on `little`; on `big`, 1 ms and 0.4 mJ, or 0.5 ms and 0.8 mJ. */
export const bigLittle = (little, big, rest) => ({
  name: 'phone',
  clusters: [
    { name: 'little', capacity: 0.5, points: [point(1000, 0.1)], ...little },
    { name: 'big', capacity: 1, points: [point(1000, 0.4), point(2000, 1.6)], ...big },
  ],
  ...rest,
});

export const times = (count, value) => Array(count).fill(value);

/** `megacycles` are those of a cluster of capacity 1. */
export function streamOn({ clusters }, { megacycles, memoryMs, periodMs = 10, deadlineMs = periodMs, ...rest }) {
  const { late = 'independent', bufferFrames = 0, warmupFrames = 0 } = rest;
  return {
    timing: { periodS: periodMs / 1000, deadlineS: deadlineMs / 1000, late, bufferFrames },
    warmupFrames,
    demands: clusters.map(({ capacity = 1 }) => ({
      cycles: Float64Array.from(megacycles, (count) => (1e6 * count) / capacity),
      memoryS: memoryMs && Float64Array.from(memoryMs, (ms) => ms / 1000),
    })),
  };
}

/** Returns a run for each stream. A stream is its settings, or just its frames' millions of cycles. */
export async function playAll(device, policy, ...streams) {
  const request = {
    device,
    policy,
    streams: streams.map((stream) => streamOn(device, Array.isArray(stream) ? { megacycles: stream } : stream)),
    partSources: {},
    hasVariants: false,
  };
  const runs = await deviceRuns(request, Object.keys(streams), { framesDone: new Int32Array(1) });
  return runs.map((run) => ({ ...run, frames: [...run.frames] }));
}

export const play = async (device, policy, stream) => (await playAll(device, policy, stream))[0];
export const clustersOf = ({ frames }) => frames.map(({ cluster }) => cluster);
